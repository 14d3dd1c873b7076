import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function runOnce({ args, cwd, expect, removes = [] }, folder) {
  const [log, peak] = [join(folder, 'output.log'), join(folder, 'peak.log')];
  for (const file of removes) rmSync(join(cwd ?? folder, file), { force: true });
  const output = openSync(log, 'w');
  const start = performance.now();
  spawnSync(process.execPath, ['--require', PEAK_MEMORY, ...args], {
    cwd: cwd ?? folder,
    env: { ...process.env, PEAK_MEMORY_FILE: peak, NO_COLOR: '1', FORCE_COLOR: '0' },
    stdio: ['ignore', output, output],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  // A process that fails early would look fast.
  const printed = readFileSync(log, 'utf8');
  if (!expect.test(printed)) throw new Error(`${args.join(' ')} did not print ${expect}:\n${printed.slice(-1500)}`);
  return { seconds, megabytes: Number(readFileSync(peak, 'utf8')) / 1024 };
}

/** The commands take turns, so that a slow spell of the machine hits them alike. The first turn only warms it up. */
export function measure(commands, runs, folder) {
  const samples = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  for (let turn = runs > 1 ? -1 : 0; turn < runs; turn++) {
    for (const [name, command] of Object.entries(commands)) {
      const sample = runOnce(command, folder);
      if (turn >= 0) samples[name].push(sample);
    }
  }
  const medians = (all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
  });
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, medians(all)]));
}
