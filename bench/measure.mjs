import { spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

const ENV = { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function runOnce({ args, cwd, expect, prepare }, folder) {
  const [log, peak] = [join(folder, 'output.log'), join(folder, 'peak.log')];
  prepare?.();
  const output = openSync(log, 'w');
  const start = performance.now();
  spawnSync(process.execPath, ['--require', PEAK_MEMORY, ...args], {
    cwd: cwd ?? folder,
    env: { ...ENV, PEAK_MEMORY_FILE: peak },
    stdio: ['ignore', output, output],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  // A process that fails early would look fast.
  const printed = readFileSync(log, 'utf8');
  if (!expect.test(printed)) throw new Error(`${args.join(' ')} did not print ${expect}:\n${printed.slice(-1500)}`);
  return { seconds, megabytes: Number(readFileSync(peak, 'utf8')) / 1024 };
}

/** A process that stays, and is timed from each save to the end of the run that the save starts. */
async function startWatching({ args, cwd, expect, save }) {
  const child = spawn(process.execPath, args, { cwd, env: ENV });
  let printed = '';
  let heard;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => ((printed += chunk), heard()));
  child.on('exit', () => heard(new Error(`${args.join(' ')} has stopped:\n${printed.slice(-1500)}`)));
  const idle = () =>
    new Promise((resolve, reject) => {
      heard = (error) => (error ? reject(error) : printed.includes('Watching for changes') && resolve());
    });
  const settle = () => new Promise((resolve) => setTimeout(resolve, 500));
  await idle();
  await settle();
  return {
    stop: () => child.removeAllListeners('exit').kill('SIGKILL'),
    async sample(turn) {
      printed = '';
      const start = performance.now();
      save(turn);
      await idle();
      const seconds = (performance.now() - start) / 1000;
      if (!expect.test(printed)) throw new Error(`A save did not print ${expect}:\n${printed.slice(-1500)}`);
      await settle();
      return { seconds, megabytes: NaN };
    },
  };
}

/** The commands take turns, so that a slow spell of the machine hits them alike. The first turn only warms it up. */
export async function measure(commands, runs, folder) {
  const samples = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  const watchers = new Map();
  try {
    for (const command of Object.values(commands))
      if (command.save) watchers.set(command, await startWatching(command));
    for (let turn = runs > 1 ? -1 : 0; turn < runs; turn++) {
      for (const [name, command] of Object.entries(commands)) {
        if (command.runsOnce && turn !== 0) continue;
        const sample = (await watchers.get(command)?.sample(turn + 1)) ?? runOnce(command, folder);
        if (turn >= 0) samples[name].push(sample);
      }
    }
  } finally {
    for (const watcher of watchers.values()) watcher.stop();
  }
  const medians = (all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
  });
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, medians(all)]));
}
