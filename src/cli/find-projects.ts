import { resolve } from 'node:path';
import { type GraphQLProjectConfig, loadConfig } from 'graphql-config';
import { realPath } from '../files/paths';
import { type ParsedPointer, parsePointers, type Pointer } from '../load/pointers';
import { optionsForOutput, readExtension } from '../options/extension';
import type { ChangelogExtensionConfig } from '../options/types';
import { OPTION_KEYS, validateOptions } from '../options/validate';
import { asList, isRecord } from '../support/collections';
import { InputError, messageOf } from '../support/errors';
import { didYouMean } from '../support/words';

/** One changelog of one graphql-config project. */
export interface Job {
  readonly options: ChangelogExtensionConfig & { readonly output: string };
  readonly keepsSnapshot: boolean;
  readonly schema: readonly ParsedPointer[];
  readonly documents: readonly ParsedPointer[];
}

export interface FoundProject {
  readonly name: string;
  /** Throws if the project's options are wrong, which must not keep the other projects from running. */
  readonly jobs: () => Job[];
}

const PACKAGE = 'graphql-codegen-changelog';
const isOurPlugin = (name: unknown): boolean => name === 'changelog' || name === PACKAGE;

interface CodegenOutput {
  readonly output: string;
  readonly isPreset: boolean;
  readonly given: unknown;
  readonly schema: unknown;
  readonly documents: unknown;
}

/** The project's codegen outputs that are ours, so that `write` and codegen write the same. */
function codegenOutputs({ extensions }: GraphQLProjectConfig): CodegenOutput[] {
  const codegen: unknown = extensions.codegen;
  if (!isRecord(codegen) || !isRecord(codegen.generates)) return [];
  return Object.entries(codegen.generates).flatMap(([output, written]): CodegenOutput[] => {
    const entry = isRecord(written) ? written : { plugins: written };
    const { schema, documents } = entry;
    if (entry.preset === PACKAGE) return [{ output, isPreset: true, given: entry.presetConfig, schema, documents }];
    const plugin = asList(entry.plugins).find((item) => isOurPlugin(isRecord(item) ? Object.keys(item)[0] : item));
    const layers = [codegen.config, entry.config, isRecord(plugin) && Object.values(plugin)[0]].filter(isRecord);
    const known: readonly string[] = OPTION_KEYS.plugin;
    const given = Object.fromEntries(
      layers.flatMap((layer) => Object.entries(layer)).filter(([key]) => known.includes(key)),
    );
    return plugin ? [{ output, isPreset: false, given, schema, documents }] : [];
  });
}

const pointersIn = (...given: unknown[]): ParsedPointer[] =>
  given.flatMap((pointers) => parsePointers((pointers ?? []) as Pointer[]));

function jobsOf(project: GraphQLProjectConfig, isOnly: boolean, flags: ChangelogExtensionConfig): Job[] {
  const declared = readExtension(project.extensions.changelog);
  const excluded = asList(project.exclude).map((pattern) => `!${pattern}`);
  const job = (own: ChangelogExtensionConfig, codegen?: CodegenOutput): Job => {
    // Codegen writes relative to the config, whatever `rootDir` says.
    const generated =
      codegen && (own.rootDir === undefined ? codegen.output : resolve(project.dirpath, codegen.output));
    const output =
      flags.output ??
      generated ??
      own.output ??
      (isOnly ? 'CHANGELOG.md' : `CHANGELOG.${project.name.replace(/[^\w.-]+/g, '-')}.md`);
    // Lists of approvals and rules add up. Any other flag replaces its option.
    const allow = [...(own.allow ?? []), ...(flags.allow ?? [])];
    const cache =
      isRecord(own.cache) && isRecord(flags.cache) ? { ...own.cache, ...flags.cache } : (flags.cache ?? own.cache);
    const options = {
      ...own,
      ...flags,
      allow,
      cache,
      rules: { ...own.rules, ...flags.rules },
      reports: { ...own.reports, ...flags.reports },
      output,
    };
    const documents = pointersIn(project.documents, codegen?.documents);
    return {
      options,
      keepsSnapshot: codegen?.isPreset === true || options.baseline === undefined || options.snapshot !== undefined,
      schema: pointersIn(project.schema, codegen?.schema),
      documents: documents.length === 0 ? [] : [...documents, ...pointersIn(excluded)],
    };
  };

  const outputs = codegenOutputs(project);
  const inherited = outputs.map(({ output }) => optionsForOutput(declared, project.dirpath, output));
  const jobs = [
    ...outputs.map((codegen, index) => {
      const given = validateOptions(codegen.given, 'preset', `the codegen options of ${codegen.output}`);
      return job({ ...inherited[index], ...given }, codegen);
    }),
    ...declared.filter((options) => !inherited.includes(options)).map((options) => job(options)),
  ];
  return jobs.length > 0 ? jobs : [job({})];
}

/** The projects that use the changelog, or all of them if none says so. Paths are relative to `base`. */
export async function findProjects(
  configPath: string | undefined,
  names: readonly string[] | undefined,
  flags: ChangelogExtensionConfig,
): Promise<{ base: string; projects: FoundProject[]; skipped: string[] }> {
  const config = await loadConfig({
    filepath: configPath && resolve(configPath),
    rootDir: process.cwd(),
    throwOnMissing: false,
  }).catch((error: unknown) => {
    throw new InputError(
      `The graphql-config file ${configPath ?? 'of this folder'} cannot be loaded: ${messageOf(error).trim().split('\n')[0]}`,
    );
  });
  if (!config) {
    throw new InputError(
      `${configPath ? `${configPath} is no graphql-config file` : 'There is no graphql-config file here or above'}. ` +
        'Create .graphqlrc.yml with `schema` and `extensions.changelog`, or use `graphql-changelog diff`.',
    );
  }
  const all = Object.values(config.projects);
  const known = all.map(({ name }) => name);
  if (all.length === 0)
    throw new InputError(`${config.filepath} has neither \`schema\` nor \`projects\`. Add one of them.`);
  for (const name of names?.filter((given) => !known.includes(given)) ?? []) {
    throw new InputError(`${config.filepath} has no project "${name}". ${didYouMean(name, known)}`);
  }
  const isOn = (project: GraphQLProjectConfig): boolean => project.extensions.changelog !== false;
  const optedIn = all.filter(
    (project) => isOn(project) && (project.extensions.changelog !== undefined || codegenOutputs(project).length > 0),
  );
  const chosen = names
    ? all.filter(({ name }) => names.includes(name))
    : optedIn.length > 0
      ? optedIn
      : all.filter(isOn);
  return {
    base: realPath(config.dirpath),
    projects: chosen.map((project) => ({ name: project.name, jobs: () => jobsOf(project, all.length === 1, flags) })),
    skipped: names ? [] : all.filter((project) => !chosen.includes(project)).map(({ name }) => name),
  };
}
