import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readStored } from '../../project/store/stored-files';
import { ancestors, displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import { trunkName } from '../../sources/git/trunk';
import type { WorkflowSetup } from '../workflows/setup';

// What `init` learns from the repository around a config.

type PackageManager = WorkflowSetup['packageManager'];

export interface RepositoryFacts extends Pick<WorkflowSetup, 'trunk' | 'packageManager' | 'node'> {
  readonly repository: Repository | undefined;
  readonly hasRemote: boolean;
  readonly releaseTool: string | undefined;
  /** The folder of the lockfile. */
  readonly installFolder: string;
}

/** Tools that write CHANGELOG.md, each with the names of its own files. */
const RELEASE_TOOLS: Record<string, RegExp> = {
  'release-please': /^\.?release-please/,
  'semantic-release': /^(\.releaserc|release\.config\.)/,
  changesets: /^\.changeset$/,
  'standard-version': /^\.versionrc/,
  'commit-and-tag-version': /^\.versionrc/,
  'release-it': /^\.release-it\./,
  'conventional-changelog': /^\.conventional-changelog/,
  'auto-changelog': /^\.auto-changelog$/,
  changelogen: /^changelog\.config\./,
  'git-cliff': /^cliff\.toml$/,
  changie: /^\.changie\./,
  lerna: /^lerna\.json$/,
};

const LOCKFILES: Record<string, PackageManager> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
  'npm-shrinkwrap.json': 'npm',
};

/** `engines.node`, unless it has no upper end: `>=18` does not say which version is in use. */
const ENGINE = /"engines"\s*:\s*\{[^}]*"node"\s*:\s*"(?!\*"|>[^"<]*")([^"]+)/;

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
const readOrEmpty = (folder: string, name: string): string => readStored(folder, join(folder, name)) ?? '';

function releaseToolIn(folder: string): string | undefined {
  const names = [...namesIn(folder), ...namesIn(join(folder, '.github'))];
  const workflows = namesIn(join(folder, '.github/workflows'))
    .filter((name) => /\.ya?ml$/.test(name))
    .map((name) => `.github/workflows/${name}`);
  const text = ['package.json', '.gitlab-ci.yml', ...workflows].map((name) => readOrEmpty(folder, name)).join('\n');
  // A name that only ends in the tool's, such as `cz-conventional-changelog`, is another program.
  const isNamed = (tool: string): boolean => new RegExp(`(?<![\\w-])${tool}\\b`).test(text);
  return Object.entries(RELEASE_TOOLS).find(
    ([tool, files]) => names.some((name) => files.test(name)) || isNamed(tool),
  )?.[0];
}

function installation(
  folders: readonly string[],
): Pick<RepositoryFacts, 'packageManager' | 'installFolder'> | undefined {
  for (const folder of folders) {
    const declared = /"packageManager"\s*:\s*"(\w+)@/.exec(readOrEmpty(folder, 'package.json'))?.[1];
    const found = Object.entries(LOCKFILES).filter(([name]) => existsSync(join(folder, name)));
    const [lockfile, manager] = found.find(([, name]) => name === declared) ?? found[0] ?? [];
    if (!lockfile || !manager) continue;
    const isBerry = manager === 'yarn' && /^__metadata:/m.test(readOrEmpty(folder, lockfile));
    return { packageManager: isBerry ? 'yarn-berry' : manager, installFolder: folder };
  }
  return undefined;
}

/** An install can refuse a Node.js other than the project's. `folders` ends with the repository's root. */
function nodeOf(folders: readonly string[]): RepositoryFacts['node'] {
  const root = folders.at(-1) ?? '';
  const places = [
    ...folders.flatMap((folder) =>
      ['.nvmrc', '.node-version'].map((name) => ({ folder, name, pattern: /^([^#\s].*)/m })),
    ),
    ...folders.map((folder) => ({ folder, name: 'package.json', pattern: ENGINE })),
  ];
  for (const { folder, name, pattern } of places) {
    const [, wanted] = pattern.exec(readOrEmpty(folder, name)) ?? [];
    if (wanted === undefined) continue;
    const [, exact, major] = /^(?:v?(\d+(?:\.\d+){0,2})(?:\.x)*|\^(\d+)[\d.]*)$/.exec(wanted.trim()) ?? [];
    return { file: displayPath(root, join(folder, name)), version: exact ?? major };
  }
  return undefined;
}

export async function readRepositoryFacts(
  folder: string,
  repository: Repository | undefined,
): Promise<RepositoryFacts> {
  const folders = [...ancestors(folder)].filter((above) => above.startsWith(repository?.root ?? folder));
  const nearestPackage = folders.find((above) => existsSync(join(above, 'package.json'))) ?? folder;
  return {
    repository,
    hasRemote: ((await repository?.remotes()) ?? []).length > 0,
    trunk: (repository && (await trunkName(repository))) ?? 'main',
    node: nodeOf(folders),
    releaseTool: folders.map(releaseToolIn).find(Boolean),
    ...(installation(folders) ?? { packageManager: 'npm', installFolder: nearestPackage }),
  };
}

/** How each package manager adds a development dependency, and runs a package's command. */
export const COMMANDS_OF: Record<PackageManager, { readonly add: string; readonly run: string }> = {
  npm: { add: 'npm install --save-dev', run: 'npx' },
  pnpm: { add: 'pnpm add --save-dev', run: 'pnpm exec' },
  yarn: { add: 'yarn add --dev', run: 'yarn' },
  'yarn-berry': { add: 'yarn add --dev', run: 'yarn' },
  bun: { add: 'bun add --dev', run: 'bunx' },
};
