import { basename, resolve } from 'node:path';
import type { GraphQLConfig, GraphQLProjectConfig } from 'graphql-config';
import { findOutputs, isChangelogFile } from '../../codegen/find-outputs';
import { optionsForOutput, readExtension } from '../../project/options/extension';
import type { FlagOptions } from '../../project/options/settings';
import { displayPath, realPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { didYouMean, listWords } from '../../support/strings';
import { optionsFromFlags } from '../flag-options';
import type { Flags } from '../flags';
import { type ChangelogJob, codegenJobs, extensionJob } from './jobs';
import { hostOfProject, readConfigs } from './read-config';

export interface FoundProject {
  readonly name: string;
  readonly jobs: readonly ChangelogJob[];
  /** Why it has no jobs. Wrong options in one project must not keep `check` from running the others. */
  readonly error?: unknown;
}

interface FoundProjects {
  /** The folder that messages take paths from. */
  readonly base: string;
  readonly projects: FoundProject[];
  readonly skipped: string[];
}

async function jobsOf(project: GraphQLProjectConfig, isOnly: boolean, flags: FlagOptions): Promise<ChangelogJob[]> {
  const host = hostOfProject(project);
  const declared = readExtension(host.extension, host.configFile);
  const outputs = await codegenJobs(host, flags);
  const inherited = outputs.map(({ name }) => optionsForOutput(declared, host.base, name));
  const own = declared.length + outputs.length === 0 ? [{}] : declared.filter((each) => !inherited.includes(each));
  const defaultName = isOnly ? 'CHANGELOG.md' : `CHANGELOG.${project.name.replace(/[^\w.-]+/g, '-')}.md`;
  return [...outputs, ...own.map((extension) => extensionJob(host, extension, flags, defaultName))];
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
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${config.filepath} has no project "${unknown}". ${didYouMean(unknown, known)}`);
  if (names) return all.filter(({ name }) => names.includes(name));
  const on = all.filter(({ extensions }) => extensions.changelog !== false);
  const usesUs = async (project: GraphQLProjectConfig): Promise<boolean> =>
    project.extensions.changelog !== undefined ||
    findOutputs(hostOfProject(project).config.generates, project.dirpath).then(
      ({ size }) => size > 0,
      () => true,
    );
  const optedIn = await Promise.all(on.map(usesUs));
  return optedIn.includes(true) || hasOthers ? on.filter((_, index) => optedIn[index]) : on;
}

/** Finds the changelogs of the graphql-config file and of the codegen config. */
async function findInConfigs(flags: Flags, options: FlagOptions): Promise<FoundProjects> {
  const [configPath, names] = [flags.one('config'), flags.names('project')];
  const { graphql: config, codegen: codegenConfig } = await readConfigs(configPath);
  const all = Object.values(config?.projects ?? {});
  // A codegen config is one project, which graphql-config would call "default".
  const isWanted = !names || names.includes('default');
  const outputs = codegenConfig && isWanted ? await codegenJobs(codegenConfig, options) : [];
  const fromCodegen = outputs.map((job) => ({ name: job.name, jobs: [job] }));

  if (codegenConfig && (configPath !== undefined || !config)) {
    if (outputs.length > 0) return { base: realPath(codegenConfig.base), projects: fromCodegen, skipped: [] };
    throw new InputError(
      isWanted
        ? `${basename(codegenConfig.configFile)} has no changelog. Add an output with \`preset: graphql-codegen-changelog\` to it.`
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
  const projects = chosen.map((project) =>
    jobsOf(project, all.length === 1, options).then(
      (jobs) => ({ name: project.name, jobs: jobs.filter(isNew) }),
      (error: unknown) => ({ name: project.name, jobs: [], error }),
    ),
  );
  const isChoiceClear = names !== undefined || (outputs.length > 0 && all.length === 1);
  const skipped = isChoiceClear ? [] : all.filter((project) => !chosen.includes(project)).map(({ name }) => name);
  return { base: realPath(config.dirpath), projects: [...fromCodegen, ...(await Promise.all(projects))], skipped };
}

/**
 * The changelogs that the flags choose. `--output` chooses one of the config's. Where it names none of them, it takes
 * the place of their path, if `mayBeNew` is set or it is a changelog already.
 */
export async function findProjects(flags: Flags, mayBeNew = true): Promise<FoundProjects> {
  const { output, ...options } = optionsFromFlags(flags);
  const found = await findInConfigs(flags, options);
  if (output === undefined) return found;

  const paths = [found.base, '.'].map((from) => realPath(resolve(from, output)));
  // A project whose options are wrong cannot be the one that is meant, and reports its error if none is.
  const projects = found.projects
    .map(({ name, jobs }) => ({ name, jobs: jobs.filter((job) => paths.includes(job.output)) }))
    .filter(({ jobs }) => jobs.length > 0);
  if (projects.length > 0) return { ...found, projects, skipped: [] };
  // A slip in `--output` must not put a note beside a file that is no changelog.
  if (mayBeNew || paths.some((path) => isChangelogFile('.', path))) return findInConfigs(flags, { ...options, output });
  const known = allJobs(found).map((job) => displayPath(found.base, job.output));
  throw new InputError(`${output} is none of the changelogs. It has: ${listWords(known) || 'none'}.`);
}

/** For a command that a fault in any project stops. */
export function allJobs({ projects }: FoundProjects): ChangelogJob[] {
  for (const project of projects) if ('error' in project) throw project.error;
  return projects.flatMap(({ jobs }) => jobs);
}
