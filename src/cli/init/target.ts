import { posix } from 'node:path';
import { outputEntry } from '../../codegen/codegen-api';
import { OUR_NAMES } from '../../codegen/find-outputs';
import { asList } from '../../support/collections';
import { InputError } from '../../support/errors';
import { didYouMean, listWords } from '../../support/strings';
import { isMapping, valueAt } from './config-text';
import type { ConfigFile } from './locate-config';

/** What `init` needs to know of a changelog, whether the config has it or is to get it. */
export interface ChangelogSetup {
  readonly output: string;
  readonly role: 'owner' | 'client';
  readonly writeOn: 'change' | 'release';
}

export interface InitArguments extends Partial<ChangelogSetup> {
  readonly schema?: string;
  readonly project?: string;
}

/** The part of a config that gets the changelog. */
export interface Target {
  /** The graphql-config project, if the file has `projects`. */
  readonly project: string | undefined;
  /** The keys that lead to the project, or to the config's root. */
  readonly path: readonly string[];
  /** The keys that lead to codegen's settings. Without them, the changelog goes under `extensions.changelog`. */
  readonly codegenPath: readonly string[] | undefined;
  /** The changelogs that it has already. */
  readonly changelogs: readonly ChangelogSetup[];
}

export const namesSchema = (pointers: unknown, schema: string): boolean =>
  asList(pointers)
    .map((pointer) => (isMapping(pointer) ? Object.keys(pointer)[0] : pointer))
    .some((pointer) => typeof pointer === 'string' && posix.normalize(pointer) === posix.normalize(schema));

function chooseProject(projects: Record<string, unknown>, file: string, { project, schema }: InitArguments): string {
  const names = Object.keys(projects);
  if (project !== undefined && !names.includes(project))
    throw new InputError(`${file} has no project "${project}". ${didYouMean(project, names)}`);
  const sole = (isWanted: (config: unknown) => boolean): string | undefined => {
    const found = names.filter((name) => isWanted(projects[name]));
    return found.length === 1 ? found[0] : undefined;
  };
  const chosen =
    project ??
    sole((config) => schema !== undefined && namesSchema(valueAt(config, ['schema']), schema)) ??
    names.find((name) => name === 'default') ??
    sole((config) => valueAt(config, ['extensions', 'changelog']) !== undefined) ??
    sole((config) => valueAt(config, ['extensions', 'codegen']) !== undefined) ??
    sole(() => true);
  if (chosen !== undefined) return chosen;
  throw new InputError(
    `${file} has the projects ${listWords(names)}. Run \`init --project NAME\` for each whose schema you want to gate.`,
  );
}

/** Each option comes from the first of `layers` that sets it. */
function setupOf(output: unknown, ...layers: unknown[]): ChangelogSetup {
  const option = (key: string): unknown => layers.map((layer) => valueAt(layer, [key])).find(Boolean);
  return {
    output: typeof output === 'string' ? output : 'CHANGELOG.md',
    role: option('role') === 'client' ? 'client' : 'owner',
    writeOn: option('writeOn') === 'release' ? 'release' : 'change',
  };
}

function changelogsIn({ text }: ConfigFile, generates: unknown, extension: unknown): Target['changelogs'] {
  const isOurPlugin = (plugin: unknown): boolean =>
    OUR_NAMES.some((name) => plugin === name || valueAt(plugin, [name]) !== undefined);
  const outputs = Object.entries(isMapping(generates) ? generates : {})
    .map(([output, written]) => ({ output, entry: outputEntry(written) }))
    .filter(({ entry }) => text.isOurPreset(entry.preset) || asList(entry.plugins).some(isOurPlugin))
    .map(({ output, entry }) =>
      setupOf(output, entry.presetConfig, { role: valueAt(entry.config, ['role']) }, extension),
    );
  if (outputs.length > 0 || extension === undefined) return outputs;
  return asList(extension).map((options) => setupOf(valueAt(options, ['output']), options));
}

export function findTarget(config: ConfigFile, file: string, given: InitArguments): Target {
  const at = (...path: string[]): unknown => valueAt(config.text.data, path);
  const projects = config.kind === 'graphql-config' ? at(...config.root, 'projects') : undefined;
  if (given.project !== undefined && projects === undefined)
    throw new InputError(`${file} has no projects. Leave out --project.`);
  const project = isMapping(projects) ? chooseProject(projects, file, given) : undefined;
  const path = project === undefined ? config.root : [...config.root, 'projects', project];
  const extension = at(...path, 'extensions', 'changelog');
  if (extension === false)
    throw new InputError(`${file} turns us off with \`extensions.changelog: false\`. Remove that, then run again.`);
  const inExtension = [...path, 'extensions', 'codegen'];
  const codegenPath = config.kind === 'codegen' ? path : at(...inExtension) ? inExtension : undefined;
  const changelogs = changelogsIn(config, codegenPath && at(...codegenPath, 'generates'), extension);
  return { project, path, codegenPath, changelogs };
}
