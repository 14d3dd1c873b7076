import { basename, resolve } from 'node:path';
import type { GraphQLConfig, GraphQLProjectConfig } from 'graphql-config';
import { installedCodegen } from '../../codegen/codegen-api';
import { findOutputs } from '../../codegen/find-outputs';
import { optionsForOutput, readExtension } from '../../project/options/extension';
import { restoreYamlSpelling } from '../../project/options/restore-yaml-spelling';
import type { FlagOptions } from '../../project/options/settings';
import { displayPath, realPath } from '../../sources/files/paths';
import { allInOrder, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { didYouMean, listWords } from '../../support/strings';
import { optionsFromFlags } from '../flag-options';
import type { Flags } from '../flags';
import { codegenJobs } from './codegen-jobs';
import { extensionJob, outputWithoutCodegen } from './extension-jobs';
import { findCodegenConfig, findGraphqlConfig } from './find-config';
import type { ChangelogJob, FoundProject } from './job';

interface FoundProjects {
  /** The folder that messages take paths from. */
  readonly base: string;
  readonly projects: FoundProject[];
  readonly skipped: string[];
}

function outputsOfProject({ extensions, dirpath }: GraphQLProjectConfig): ReturnType<typeof findOutputs> {
  const codegen: unknown = extensions.codegen;
  return findOutputs(isRecord(codegen) && codegen.generates, dirpath);
}

async function jobsOf(
  config: GraphQLConfig,
  project: GraphQLProjectConfig,
  flags: FlagOptions,
): Promise<ChangelogJob[]> {
  const declared = readExtension(restoreYamlSpelling<unknown>(project.extensions.changelog, project.filepath));
  const outputs = await outputsOfProject(project);
  const inherited = [...outputs.keys()].map((output) => optionsForOutput(declared, project.dirpath, output));
  const own = declared.length + outputs.size === 0 ? [{}] : declared.filter((options) => !inherited.includes(options));
  const jobs = own.map((extension) =>
    extensionJob(project, { extension, flags }, Object.keys(config.projects).length === 1),
  );
  if (outputs.size === 0) return jobs;

  const codegen = await installedCodegen(project.dirpath);
  const graphqlConfig = await codegen?.findAndLoadGraphQLConfig(config.filepath);
  if (!codegen || !graphqlConfig)
    return [
      ...[...outputs].map(([output, kind], index) =>
        outputWithoutCodegen(project, output, kind, inherited[index] ?? {}, flags),
      ),
      ...jobs,
    ];
  const context = new codegen.CodegenContext({ graphqlConfig });
  context.useProject(project.name);
  return [...(await codegenJobs(codegen, context, project.extensions.changelog, flags)), ...jobs];
}

/**
 * The projects in `names`, or else those that configure a changelog. If no config has one, all that have not opted out.
 */
async function chooseProjects(
  config: GraphQLConfig,
  names: readonly string[] | undefined,
  hasOthers: boolean,
): Promise<GraphQLProjectConfig[]> {
  const all = Object.values(config.projects);
  const known = all.map(({ name }) => name);
  if (all.length === 0 && !hasOthers)
    throw new InputError(`${config.filepath} has neither \`schema\` nor \`projects\`. Add one of them.`);
  for (const name of names?.filter((given) => !known.includes(given)) ?? []) {
    throw new InputError(`${config.filepath} has no project "${name}". ${didYouMean(name, known)}`);
  }
  if (names) return all.filter(({ name }) => names.includes(name));
  const on = all.filter(({ extensions }) => extensions.changelog !== false);
  const usesUs = async (project: GraphQLProjectConfig): Promise<boolean> =>
    project.extensions.changelog !== undefined ||
    outputsOfProject(project).then(
      ({ size }) => size > 0,
      () => true,
    );
  const optedIn = await Promise.all(on.map(usesUs));
  return optedIn.includes(true) || hasOthers ? on.filter((_, index) => optedIn[index]) : on;
}

/**
 * Finds the changelogs of the graphql-config file, and of a separate codegen config unless graphql-config has
 * `extensions.codegen`.
 */
async function findInConfigs(
  configPath: string | undefined,
  names: readonly string[] | undefined,
  flags: FlagOptions,
): Promise<FoundProjects> {
  const config = await findGraphqlConfig(configPath);
  const all = Object.values(config?.projects ?? {});
  const hasCodegenExtension = all.some((project) => project.hasExtension('codegen'));
  const codegenConfig = hasCodegenExtension ? undefined : await findCodegenConfig(configPath, config);
  // A codegen config is one project, which graphql-config would call "default".
  const isWanted = !names || names.includes('default');
  const outputs =
    codegenConfig && isWanted ? await codegenJobs(codegenConfig.codegen, codegenConfig.context, undefined, flags) : [];
  const fromCodegen = outputs.map((job) => ({ name: job.name, jobs: () => Promise.resolve([job]) }));

  if (codegenConfig && (configPath !== undefined || !config)) {
    if (outputs.length > 0) return { base: realPath(codegenConfig.context.cwd), projects: fromCodegen, skipped: [] };
    throw new InputError(
      isWanted
        ? `${basename(codegenConfig.context.filepath ?? 'The codegen config')} has no changelog. Add an output with \`preset: graphql-codegen-changelog\` to it.`
        : 'A codegen config has no projects. Leave out --project.',
    );
  }
  if (!config) {
    throw new InputError(
      `${configPath ? `${configPath} is neither a codegen nor a graphql-config file` : 'There is no codegen config and no graphql-config file here or above'}. ` +
        'Create codegen.yml with our preset, or .graphqlrc.yml with `schema` and `extensions.changelog`, or use `graphql-changelog diff`.',
    );
  }
  const chosen = await chooseProjects(config, names, outputs.length > 0);
  // If both configs name the same changelog, the codegen config wins.
  const isNew = (job: ChangelogJob): boolean => !outputs.some(({ output }) => output === job.output);
  const projects = chosen.map((project) => ({
    name: project.name,
    jobs: async () => (await jobsOf(config, project, flags)).filter(isNew),
  }));
  const skipped =
    names || (outputs.length > 0 && all.length === 1) ? [] : all.filter((project) => !chosen.includes(project));
  return {
    base: realPath(config.dirpath),
    projects: [...fromCodegen, ...projects],
    skipped: skipped.map(({ name }) => name),
  };
}

/**
 * The changelogs that the flags choose. `--output` chooses one of the config's. Where it names none of them, it takes
 * the place of their path, if `mayReplace` allows that for its absolute path.
 */
export async function findProjects(
  flags: Flags,
  mayReplace: (path: string) => boolean = () => true,
): Promise<FoundProjects> {
  const { output, ...options } = optionsFromFlags(flags);
  const find = (given: FlagOptions): Promise<FoundProjects> =>
    findInConfigs(flags.one('config'), flags.names('project'), given);
  const found = await find(options);
  if (output === undefined) return found;

  const paths = [found.base, '.'].map((from) => realPath(resolve(from, output)));
  // A project whose options are wrong cannot be the one that is meant, and reports its error if none is.
  const jobs = await Promise.all(found.projects.map((project) => project.jobs().catch((): ChangelogJob[] => [])));
  const projects = found.projects.flatMap(({ name }, index) => {
    const named = jobs[index]?.filter((job) => paths.includes(job.output)) ?? [];
    return named.length > 0 ? { name, jobs: () => Promise.resolve(named) } : [];
  });
  if (projects.length > 0) return { ...found, projects, skipped: [] };
  if (paths.some(mayReplace)) return find({ ...options, output });
  const all = (await allInOrder(found.projects.map((project) => project.jobs()))).flat();
  throw new InputError(
    `${output} is none of the changelogs. It has: ${listWords(all.map((job) => displayPath(found.base, job.output))) || 'none'}.`,
  );
}
