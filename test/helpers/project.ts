import { execFile, execFileSync, spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ROOT } from './root';
import { query } from './text';

/**
 * Codegen's CommonJS command starts in half the time of its ES module, and a larger young generation saves more. The
 * tests that are about the host run the ES module, which `graphql-codegen` is.
 */
function codegenCommand(): string[] {
  const build = /test.(codegen|hosts)\b/.test(expect.getState().testPath) ? 'esm' : 'cjs';
  return ['--max-semi-space-size=32', `${ROOT}/node_modules/@graphql-codegen/cli/${build}/bin.js`];
}
export const CLI = `${ROOT}/dist/bin.js`;
export const SNAPSHOT = '.graphql-changelog/CHANGELOG.graphql';

/** As in a user's shell: `NODE_ENV=test` would make codegen hide its errors. */
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(NODE_ENV|GIT_|GITHUB_|FORCE_COLOR|NO_COLOR|VITEST|DEBUG|npm_config_(local_)?prefix)/.test(name),
);
const ENV = {
  ...Object.fromEntries(inherited),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_EDITOR: 'true',
  ...Object.fromEntries(
    ['AUTHOR', 'COMMITTER'].flatMap((role) => [
      [`GIT_${role}_NAME`, 'test'],
      [`GIT_${role}_EMAIL`, 'test@example.com'],
    ]),
  ),
};

export function run(command, args, cwd, env = {}) {
  return new Promise((resolve) => {
    execFile(command, args, { cwd, env: { ...ENV, ...env }, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr, output: stdout + stderr }),
    );
  });
}

/** The environment of a process for which it is that day. */
export const onDay = (day) => ({ NODE_OPTIONS: `--require "${ROOT}/test/helpers/clock.cjs"`, TEST_DAY: day });

/** A folder in which the package is installed, removed when the test ends. */
export function createProject(files = {}, { isLinked = true } = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'changelog-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const project = {
    dir,
    path: (file) => join(dir, file),
    exists: (file) => existsSync(join(dir, file)),
    read: (file = 'CHANGELOG.md') => readFileSync(join(dir, file), 'utf8'),
    remove: (file) => rmSync(join(dir, file), { recursive: true }),
    write(contents) {
      for (const [file, content] of Object.entries(contents)) {
        mkdirSync(dirname(join(dir, file)), { recursive: true });
        writeFileSync(
          join(dir, file),
          typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
        );
      }
    },
    edit: (file, change) => project.write({ [file]: change(project.read(file)) }),
    schema: (...fields) => project.write({ 'schema.graphql': query(...fields) }),
    /** Every file of the user's, with its content. */
    files: (folder = '') =>
      Object.fromEntries(
        readdirSync(join(dir, folder), { withFileTypes: true })
          .filter(({ name }) => !['.git', 'node_modules'].includes(name))
          .flatMap((entry) => {
            const file = join(folder, entry.name);
            return entry.isDirectory()
              ? Object.entries(project.files(file))
              : [[file, readFileSync(join(dir, file), 'latin1')]];
          }),
      ),
    git: (...args) => execFileSync('git', args, { cwd: dir, env: ENV, encoding: 'utf8', stdio: 'pipe' }).trim(),
    /** For commands that are meant to stop at a conflict. */
    tryGit: (...args) => run('git', args, dir),
    init() {
      project.git('init', '-q', '-b', 'main');
      project.write({ '.gitignore': 'node_modules\n' });
      project.commit();
    },
    commit(message = 'Change', day = undefined) {
      project.git('add', '-A');
      const dates = day ? { GIT_AUTHOR_DATE: `${day}T12:00:00Z`, GIT_COMMITTER_DATE: `${day}T12:00:00Z` } : {};
      execFileSync('git', ['commit', '-q', '--allow-empty', '-m', message], { cwd: dir, env: { ...ENV, ...dates } });
    },
    /** As if the branch had been pushed to main and fetched. */
    publish: (branch = 'HEAD') => project.git('update-ref', 'refs/remotes/origin/main', branch),
    configure(entry, options = {}, root = {}) {
      const output =
        entry === 'plugin'
          ? { plugins: ['changelog'], config: options }
          : { preset: 'graphql-codegen-changelog', presetConfig: options };
      project.write({
        'codegen.json': { schema: 'schema.graphql', ...root, generates: { 'CHANGELOG.md': output, ...root.generates } },
      });
    },
    codegen: (args = [], env = {}, folder = '') =>
      run(process.execPath, [...codegenCommand(), ...args], join(dir, folder), env),
    cli: (args, env = {}, folder = '') => run(process.execPath, [CLI, ...args], join(dir, folder), env),
    prettier: (...targets) =>
      run(process.execPath, [`${ROOT}/node_modules/prettier/bin/prettier.cjs`, '--write', ...targets], dir),
    watch(args = []) {
      const child = spawn(process.execPath, [...codegenCommand(), ...args, '--watch'], { cwd: dir, env: ENV });
      const watcher = { output: '' };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (watcher.output += chunk));
      onTestFinished(() => void child.kill('SIGKILL'));
      return watcher;
    },
  };
  if (isLinked) {
    mkdirSync(join(dir, 'node_modules'));
    symlinkSync(ROOT, join(dir, 'node_modules/graphql-codegen-changelog'));
    symlinkSync(`${ROOT}/node_modules/graphql`, join(dir, 'node_modules/graphql'));
  }
  project.write(files);
  return project;
}

export const STACK_TRACE = /^\s+at .*:\d+:\d+/m;
