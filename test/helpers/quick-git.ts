import childProcess from 'node:child_process';
import { EventEmitter } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { onTestFinished, vi } from 'vitest';

/** Runs git from one small shell, since to fork the test's own process takes longer than most commands do. */
export function quickGit(cwd) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_EDITOR: 'true' };
  const shell = childProcess.spawn('sh', { cwd, env });
  onTestFinished(() => void shell.stdin.end());
  // Git picks among merge bases by date, so the same commands must give the same dates.
  let second = 1_600_000_000;
  const ask = (args) =>
    new Promise((resolve, reject) => {
      let text = '';
      shell.stdout.on('data', (chunk) => {
        const [, output, code] = /^([^]*)exit=(\d+)\n$/.exec((text += chunk)) ?? [];
        if (code === undefined) return;
        shell.stdout.removeAllListeners('data');
        if (code === '0') resolve(output.trim());
        else reject(Object.assign(new Error(`git ${args.join(' ')}: ${output}`), { code: Number(code), output }));
      });
      const dates = ['AUTHOR', 'COMMITTER'].map((role) => `GIT_${role}_DATE='${second} +0000'`).join(' ');
      if (/^(commit|merge|rebase)$/.test(args[0])) second++;
      shell.stdin.write(`${dates} git '${args.join("' '")}' </dev/null 2>&1; echo exit=$?\n`);
    });
  let last = Promise.resolve();
  return (...args) => (last = last.catch(() => undefined).then(() => ask(args)));
}

/** Stands in for `spawn`, and lends each run the same `git cat-file --batch`. */
function sharedReader() {
  const { spawn } = childProcess;
  let reader;
  const discard = () => {
    reader?.stdin.end();
    reader = undefined;
  };
  onTestFinished(discard);
  function lend(command, words, options) {
    if (words.join(' ') !== 'cat-file --batch') return spawn(command, words, options);
    const { stdin, stdout } = (reader ??= spawn(command, words, options));
    // Git reads the index only once.
    let hasReadIndex = false;
    const write = (name) => {
      hasReadIndex ||= name.startsWith(':');
      stdin.write(name);
    };
    return Object.assign(new EventEmitter(), {
      stdin: Object.assign(new EventEmitter(), { write, end: () => hasReadIndex && discard() }),
      stdout: stdout.removeAllListeners('data'),
      stderr: new EventEmitter(),
    });
  }
  return { lend, discard };
}

/** Asks git once for what depends only on the commits that are named, or on which remote branches exist. */
function remembering(git, cwd) {
  const answers = new Map();
  return (...words) => {
    const line = words.join(' ');
    if (!/^(remote|rev-parse --is-shallow.* --remotes|merge-base( --\w+| [\da-f]{40})+)$/.test(line))
      return git(...words);
    // A remote branch here is a link to a local one, which the first commit creates.
    const key = [
      line,
      existsSync(`${cwd}/.git/refs/heads/main`),
      ...readdirSync(`${cwd}/.git/refs/remotes`, { recursive: true }),
    ].join();
    if (!answers.has(key)) answers.set(key, git(...words));
    return answers.get(key);
  };
}

/** Returns a function that runs the product with its own calls of git sent through that shell too. */
export function throughQuickGit(git, cwd) {
  const ask = remembering(git, cwd);
  const { lend, discard } = sharedReader();
  return async (run) => {
    const spies = [
      vi.spyOn(childProcess, 'spawn').mockImplementation(lend),
      vi.spyOn(childProcess, 'execFile').mockImplementation((command, words, options, done) =>
        ask(...words).then(
          (stdout) => done(null, stdout, ''),
          (error) => done(error, '', error.output),
        ),
      ),
    ];
    try {
      const result = await run();
      // An error can leave answers unread.
      if (result.code === 2) discard();
      return result;
    } finally {
      for (const spy of spies) spy.mockRestore();
    }
  };
}
