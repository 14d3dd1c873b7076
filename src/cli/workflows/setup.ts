import { hash } from '../../support/hash';

/** The changelog in which a client records an API. */
export interface FollowedApi {
  /** From the config's folder. */
  readonly output: string;
  readonly project: string | undefined;
  /** The environment variables that the config reads, such as a token for the API. */
  readonly secrets: readonly string[];
}

export interface WorkflowSetup {
  /** For a client under `writeOn: release`, which gets a scheduled job in place of the others. */
  follows?: FollowedApi;
  writeOn: 'change' | 'release';
  trunk: string;
  packageManager: 'npm' | 'pnpm' | 'yarn' | 'yarn-berry' | 'bun';
  /** Of the config, from the repository's root, `.` at the root. */
  folder: string;
  /** Of the lockfile, likewise. */
  installFolder: string;
  /** Flags that each command needs, such as `--config`. */
  flags: readonly string[];
  /** The file that names the project's Node.js, from the repository's root, and the version if it is a plain one. */
  node?: { readonly file: string; readonly version: string | undefined };
}

/** For a project that names none. */
export const DEFAULT_NODE = '22';

export interface WorkflowFile {
  /** From the repository's root. */
  path: string;
  content: string;
}

export interface Job {
  readonly name: string;
  readonly yaml: string;
}

/** What differs between GitHub Actions and GitLab CI. The first three give the YAML of the job that is called `name`. */
export interface CiService {
  readonly gate: (setup: WorkflowSetup, name: string) => string;
  readonly release: (setup: WorkflowSetup, name: string) => string;
  readonly follow: (setup: WorkflowSetup, name: string, api: FollowedApi) => string;
  readonly files: (jobs: readonly Job[], setup: WorkflowSetup) => WorkflowFile[];
  /** What to do with our text where a file of its name exists. */
  readonly ifFileExists: string;
  /** What a client's scheduled job needs, and no file can set. */
  readonly stepsToFollow: readonly string[];
  /** The service's word for what it keeps secret. */
  readonly secretsNoun: string;
}

export const isAtRoot = ({ folder }: WorkflowSetup): boolean => folder === '.';

/** The name of a file or job. It differs between any two packages of a repository. */
export function jobName(job: string, setup: WorkflowSetup): string {
  if (isAtRoot(setup)) return job;
  const { folder } = setup;
  const words = folder.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const isWhole = words.join('/') === folder && folder.length <= 40;
  return isWhole ? [job, ...words].join('-') : `${[job, ...words].join('-').slice(0, 60)}_${hash(folder, 6)}`;
}
