import childProcess from 'node:child_process';
import { onTestFinished, vi } from 'vitest';

/** Runs git from one small shell, since to fork the test's own process takes longer than most commands do. */
export function quickGit(cwd) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_EDITOR: 'true' };
  const shell = childProcess.spawn('sh', { cwd, env });
  onTestFinished(() => void shell.stdin.end());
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
      shell.stdin.write(`git '${args.join("' '")}' </dev/null 2>&1; echo exit=$?\n`);
    });
  let last = Promise.resolve();
  return (...args) => (last = last.catch(() => undefined).then(() => ask(args)));
}

/** Sends the product's own calls of git through that shell too, while `action` runs. */
export async function throughQuickGit(git, action) {
  const spy = vi.spyOn(childProcess, 'execFile').mockImplementation((command, words, options, done) =>
    git(...words).then(
      (stdout) => done(null, stdout, ''),
      (error) => done(error, '', error.output),
    ),
  );
  try {
    return await action();
  } finally {
    spy.mockRestore();
  }
}
