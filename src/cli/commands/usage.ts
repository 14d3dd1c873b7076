import { resolve } from 'node:path';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { printSummary, SUMMARY_KIND } from '../../diff/usage/summary';
import { rowsOf } from '../../diff/usage/tally';
import { describeUnreadable } from '../../diff/usage/traffic';
import { withWorkspace } from '../../project/run/workspace';
import { writeFiles } from '../../project/store/write-files';
import { inOneLine } from '../../report/terminal-text';
import { assertWithinSizeLimit } from '../../sources/files/decode';
import { readDiskFile } from '../../sources/files/file-tree';
import { realPath } from '../../sources/files/paths';
import { showPointers } from '../../sources/load/pointers';
import { readTraffic, trafficFiles } from '../../sources/traffic/sources';
import { addDays, currentDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { pluralize } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { requestOptions, splitPointers } from '../flag-options';
import { createWarner, print } from '../terminal';

function isSummary(bytes: Buffer): boolean {
  try {
    const text =
      bytes[0] === 0x1f ? gunzipSync(bytes.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH }) : bytes;
    return text.toString('utf8', 0, 200).includes(SUMMARY_KIND);
  } catch {
    return false;
  }
}

function assertSafeToOverwrite(path: string, name: string): void {
  const bytes = readDiskFile(path, name);
  if (bytes?.length && !isSummary(bytes))
    throw new InputError(`${name} exists and is no summary, so it was not overwritten. Give another --out.`);
}

export const runUsage: RunCommand = (given, flags) =>
  withWorkspace(async (workspace) => {
    const out = flags.one('out');
    if (out === undefined) throw new InputError('--out is missing. Name the file for the summary.');
    const base = realPath(resolve(flags.one('root-dir') ?? '.'));
    const access = workspace.fileAccess(base, createWarner());
    const pointers = given.flatMap((argument) => splitPointers(argument, base, requestOptions(flags)));
    const path = realPath(resolve(base, out));
    assertSafeToOverwrite(path, out);
    if ((await trafficFiles(access, pointers)).some((file) => !file.isNamed && realPath(file.path) === path))
      throw new InputError(
        `A glob matches ${out} too, so its requests could count twice. Exclude it with "!${out}", or name it itself to add to it.`,
      );

    const days = flags.number('usage-days');
    const firstDay = days === undefined ? '' : addDays(currentDay(), -Math.min(days, 36_500));
    const tally = await readTraffic(access, pointers, firstDay);
    const daysSeen = new Set<string>();
    let requests = 0;
    for (const counted of tally.operations.values())
      for (const [day, , , amount] of rowsOf(counted)) {
        daysSeen.add(day);
        requests += amount;
      }
    if (daysSeen.size === 0)
      throw new InputError(
        `${showPointers(pointers)} has no request to sum up. ${tally.unreadable.lines > 0 ? describeUnreadable(tally) : 'Check the path and the days.'}`,
      );
    if (tally.unreadable.lines > 0) access.warn(`${describeUnreadable(tally)} The summary keeps count of them.`);
    const summary = printSummary(tally);
    assertWithinSizeLimit(summary.length, 'The summary, which --usage-days would make smaller,');
    await writeFiles(base, [{ path, content: out.endsWith('.gz') ? gzipSync(summary) : summary }]);
    const seen = [...daysSeen].sort();
    await print(
      `Wrote ${inOneLine(out)}: ${pluralize(requests, 'request')} of ${pluralize(tally.operations.size, 'operation')}, from ${seen[0]} to ${seen.at(-1)}.\n`,
    );
    return PASSED;
  });
