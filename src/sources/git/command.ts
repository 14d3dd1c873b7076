import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { codeOf, UnavailableError } from '../../support/errors';

// Starts every git process, so that no setting, variable or language of the user's changes an answer. What git needs
// to reach a remote, such as credentials, proxies and `safe.directory`, is left as it is.

type ChildProcesses = typeof import('node:child_process');
// eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without git spares the import
const childProcess = (): ChildProcesses => require('node:child_process') as ChildProcesses;

export const SKIP_REMEDY =
  "For a build that needs only codegen's other outputs, set GRAPHQL_CHANGELOG=off to skip the changelog.";

/** A hook gets the first few, and they would name the wrong place for a submodule or from a subfolder. */
const IGNORED_VARIABLES =
  /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|PREFIX|NAMESPACE|\w+_PATHSPECS|TRACE\w*|REDIRECT_\w+|FLUSH|DIFF_OPTS|EXTERNAL_DIFF|ATTR_SOURCE|LFS_SKIP_\w+)$/i;

/** English tells an error from a warning. The zeros overrule `trace2.*`, which can print among the answer. */
const FIXED_VARIABLES = { LC_ALL: 'C', LANGUAGE: 'C', GIT_TRACE2: '0', GIT_TRACE2_EVENT: '0', GIT_TRACE2_PERF: '0' };

/** Rename detection is off, since it reads files, which a partial clone would download. */
const DIFF_FLAGS = ['--no-renames', '--no-ext-diff', '--no-textconv', '--ignore-submodules=none', '-O/dev/null'];

/** How to start the commands that read settings for display. The others in use are plumbing, and read none. */
const COMMANDS: Partial<Record<string, readonly string[]>> = {
  log: [
    ...['showSignature=false', 'follow=false', 'diffMerges=separate'].flatMap((setting) => ['-c', `log.${setting}`]),
    ...['log', '--no-color', '--no-notes', '--encoding=UTF-8', '--root', ...DIFF_FLAGS],
  ],
  'diff-tree': ['diff-tree', ...DIFF_FLAGS, '-l1000'],
};

function environment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !IGNORED_VARIABLES.test(name));
  return { ...Object.fromEntries(kept), ...FIXED_VARIABLES };
}

export function gitFailure(root: string, error: Error, stderr = ''): UnavailableError {
  if (codeOf(error) === 'ENOENT')
    return new UnavailableError(`git is not on the PATH. Install it, or give a file as the baseline. ${SKIP_REMEDY}`);
  const remedy = stderr.includes('promisor remote')
    ? 'This is a partial clone, which downloads old files as they are needed. Run again where its remote can be reached. '
    : '';
  return new UnavailableError(`git failed in ${root}: ${stderr.trim() || error.message}\n${remedy}${SKIP_REMEDY}`);
}

/** Git's output. Exit code 1 without an error message is its way of saying "none", whatever it warns of besides. */
export function runGit(root: string, [command = '', ...rest]: readonly string[]): Promise<Buffer> {
  const args = [...(COMMANDS[command] ?? [command]), ...rest];
  const options = { cwd: root, env: environment(), maxBuffer: 2 ** 29, encoding: 'buffer' } as const;
  return new Promise((resolve, reject) => {
    childProcess().execFile('git', args, options, (error, stdout, stderr) => {
      if (!error || (codeOf(error) === 1 && !/^(error|fatal):/m.test(String(stderr)))) resolve(stdout);
      else reject(gitFailure(root, error, String(stderr)));
    });
  });
}

export function startGit(root: string, args: readonly string[]): ChildProcessWithoutNullStreams {
  return childProcess().spawn('git', args, { cwd: root, env: environment() });
}
