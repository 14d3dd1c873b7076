import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Tally } from '../../diff/usage/tally';
import { allInOrder } from '../../support/collections';
import type { Warn } from '../../support/logging';
import { DISK, readFailure } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { realPath } from '../files/paths';
import { type FileAccess, findFiles } from '../load/find-files';
import { isExclusion, type ParsedPointer, showPointers } from '../load/pointers';
import { isUrl } from '../network/address';
import { HttpClient } from '../network/http';
import { memoryLimit, tallyStream } from './lines';

/** For `--watch`: the tally of each file or URL, reused while its `state` (file stats or ETag) stays the same. */
export type TrafficCache = Map<
  string,
  { readonly state: string; readonly tally: Tally; readonly warnings: readonly string[] }
>;

/**
 * The resolution of file timestamps. A file changed more recently is not cached: another write could leave the same
 * stats.
 */
const TICK_MS = 50;
/** The tick of a file system that keeps only whole seconds, or pairs of them. */
const COARSE_TICK_MS = 2050;

async function readUnlessCached(
  cache: TrafficCache | undefined,
  key: string,
  state: string | undefined,
  warn: Warn,
  read: (warn: Warn) => Promise<Tally>,
): Promise<Tally> {
  const cached = cache?.get(key);
  if (cached && cached.state === state) {
    cached.warnings.forEach(warn);
    return cached.tally;
  }
  const warnings: string[] = [];
  const tally = await read((message) => (warnings.push(message), warn(message)));
  if (state !== undefined) cache?.set(key, { state, tally, warnings });
  return tally;
}

/**
 * A text that changes whenever the file does, or `undefined` if the file cannot be cached. It includes `ctime`, since
 * tools can set `mtime` back but not `ctime`.
 */
function fileState(path: string, firstDay: string): string | undefined {
  const stats = statSync(path, { bigint: true });
  const tick = stats.ctimeNs % 1_000_000_000n === 0n ? COARSE_TICK_MS : TICK_MS;
  const isSettled = stats.isFile() && performance.timeOrigin + performance.now() - Number(stats.ctimeMs) > tick;
  return isSettled ? [firstDay, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : undefined;
}

async function tallyFile(
  { tree, path, name }: FoundFile,
  firstDay: string,
  warn: Warn,
  cache?: TrafficCache,
): Promise<Tally> {
  if (tree !== DISK) return tallyStream(Readable.from(await tree.read(path)), name, firstDay, warn);
  try {
    return await readUnlessCached(cache, path, fileState(path, firstDay), warn, (say) =>
      tallyStream(createReadStream(path, { highWaterMark: 1 << 18 }), name, firstDay, say),
    );
  } catch (error) {
    throw readFailure(name, error);
  }
}

async function tallyUrl(
  { text, options }: ParsedPointer,
  firstDay: string,
  warn: Warn,
  cache?: TrafficCache,
): Promise<Tally> {
  const client = new HttpClient(text, options);
  let tally: Tally | undefined;
  const reply = await client.request(text, {
    headers: { accept: 'application/x-ndjson, application/json, */*' },
    async consume(body, headers) {
      const tag = headers.get('etag');
      tally = await readUnlessCached(cache, text, tag ? firstDay + tag : undefined, warn, (say) =>
        tallyStream(body, client.name, firstDay, say),
      );
    },
  });
  // The response body is left out of the error, since a database's message may quote a row with personal data.
  if (!tally) throw client.statusError({ ...reply, body: Buffer.alloc(0) });
  return tally;
}

/** The traffic files that the pointers match, without duplicates. */
export async function trafficFiles(access: FileAccess, pointers: readonly ParsedPointer[]): Promise<FoundFile[]> {
  const local = pointers.filter((pointer) => !isExclusion(pointer) && !isUrl(pointer.text));
  const found = await allInOrder(local.map((pointer) => findFiles(access, pointer, pointers, () => true)));
  return [...new Map(found.flat().map((file) => [file.tree.id + realPath(file.path), file])).values()];
}

export async function readTraffic(
  access: FileAccess,
  pointers: readonly ParsedPointer[],
  firstDay: string,
  cache?: TrafficCache,
): Promise<Tally> {
  const total = new Tally(firstDay, showPointers(pointers), memoryLimit());
  for (const file of await trafficFiles(access, pointers))
    total.add(await tallyFile(file, firstDay, access.warn, cache));
  for (const pointer of pointers.filter(({ text }) => isUrl(text)))
    total.add(await tallyUrl(pointer, firstDay, access.warn, cache));
  return total;
}
