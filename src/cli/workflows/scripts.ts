import type { WorkflowSetup } from './setup';

// The shell that the jobs of both services share. Values of the set-up reach it only through `word`.

const PACKAGE_MANAGERS: Record<WorkflowSetup['packageManager'], { install: string[]; exec: string }> = {
  npm: { install: ['npm ci'], exec: 'npx' },
  pnpm: { install: ['corepack enable', 'pnpm install --frozen-lockfile'], exec: 'pnpm exec' },
  // Yarn 1 would change the folder, and print lines of its own among ours.
  yarn: { install: ['yarn install --frozen-lockfile'], exec: 'npx' },
  'yarn-berry': { install: ['corepack enable', 'yarn install --immutable'], exec: 'yarn' },
  bun: { install: ['npm install --global bun', 'bun install --frozen-lockfile'], exec: 'npx' },
};

/** One word of a POSIX shell. `${{` is split, since GitHub would evaluate it before the shell starts. */
export function word(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text)
    ? text
    : `'${text.replaceAll("'", `'\\''`).replace(/\$(?=\{\{|\[\[)/g, "$$''")}'`;
}

const enter = (folder: string): string[] => (folder === '.' ? [] : [`cd ${word(`./${folder}`)}`]);

export const remoteTrunk = ({ trunk }: WorkflowSetup): string => word(`origin/${trunk}`);

export const fetchTrunk = ({ trunk }: WorkflowSetup): string =>
  `git fetch origin ${word(`+refs/heads/${trunk}:refs/remotes/origin/${trunk}`)}`;

/** Leaves the shell in the folder that it was in. */
export function install({ packageManager, installFolder }: WorkflowSetup): string {
  const commands = PACKAGE_MANAGERS[packageManager].install;
  return installFolder === '.' ? commands.join('\n') : `(${[...enter(installFolder), ...commands].join(' && ')})`;
}

export const inProject = ({ folder }: WorkflowSetup, ...lines: string[]): string =>
  [...enter(folder), ...lines].join('\n');

export const command = ({ packageManager, flags }: WorkflowSetup, name: string, ...rest: string[]): string =>
  [PACKAGE_MANAGERS[packageManager].exec, 'graphql-changelog', name, ...flags.map(word), ...rest].join(' ');

/** Gates a push to the trunk as a pull request would have been. `before` names the variable with the old commit. */
export const gatePush = (setup: WorkflowSetup, before: string, ...flags: string[]): string => `\
# Compare with the trunk as it was. All zeros mean that this push has made the branch.
case $${before} in *[!0]*)
  git cat-file -e "$${before}" || git fetch origin "$${before}"
  git update-ref ${word(`refs/remotes/origin/${setup.trunk}`)} "$${before}"
esac
${command(setup, 'check', ...flags)}`;

/** The commit to release: that of `$TAG`, or without a tag the newest of the trunk. */
export const chooseCommit = (setup: WorkflowSetup): string => `\
if ! git merge-base --is-ancestor HEAD ${remoteTrunk(setup)}; then
  echo 'This commit is not on the trunk, so it is not released.' >&2
  exit 1
fi
if [ -z "$TAG" ]; then git checkout --detach ${remoteTrunk(setup)}; fi`;

/** The shell's pattern for the tag of a release candidate. */
export const CANDIDATE = '*[0-9]-[A-Za-z]*';

/** How a job commits, and where it keeps the entry. */
export interface Committer {
  readonly name: string;
  /** These three are shell words. */
  readonly email: string;
  readonly pushUrl: string;
  readonly entryFile: string;
}

/** Writes the release of `$TAG`, keeps its entry in a file, and pushes it to the trunk. */
export function release(setup: WorkflowSetup, { name, email, pushUrl, entryFile }: Committer): string {
  const trunk = remoteTrunk(setup);
  return `\
release() { ${command(setup, 'release', '--allow-existing', '${TAG:+"$TAG"}', '"$@"')} > ${entryFile}; }
git config user.name ${word(name)}
git config user.email ${email}
released=$(git rev-parse HEAD)

# A tag may lack the commits of earlier releases, which reach the trunk after their own tags.
git log --reverse --grep '^Schema-Of: ' --format='%H %(trailers:key=Schema-Of,valueonly,separator=)' HEAD..${trunk} |
  while read -r commit schema; do
    if git merge-base --is-ancestor "$schema" "$released"; then git cherry-pick "$commit"; fi
  done

# A candidate, such as v1.0.0-rc.1, leaves its changes to the version that follows it.
case $TAG in ${CANDIDATE})
  release --dry-run
  exit 0
esac

release
git add -A
if git diff --cached --quiet; then exit 0; fi
git commit -m "Release \${TAG:-the schema}" -m "Schema-Of: $released"
for _ in 1 2 3 4 5; do
  ${fetchTrunk(setup)}
  ours=$(git rev-parse HEAD)
  git checkout --detach ${trunk}
  if ! git cherry-pick --no-commit "$ours"; then
    # That is no fault if the trunk has this version already.
    git reset --hard
    release
    git add -A
    if git diff --cached --quiet; then exit 0; fi
    echo 'The changelog on the trunk has changed since this commit. Release by hand, or tag a newer commit.' >&2
    exit 1
  fi
  if git diff --cached --quiet; then exit 0; fi
  git commit --reuse-message "$ours"
  if git push ${pushUrl} ${word(`HEAD:refs/heads/${setup.trunk}`)}; then exit 0; fi
done
exit 1`;
}
