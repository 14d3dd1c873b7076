import { createReadStream, statSync } from 'node:fs';
import { Tally } from '../../diff/usage/tally';
import { inOrder } from '../../support/collections';
import { codeOf, InputError, messageOf } from '../../support/errors';
import type { Warn } from '../../support/messages';
import { DISK } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { realPath } from '../files/paths';
import { type FileSearch, findFiles } from '../load/find-files';
import { isExclusion, type ParsedPointer } from '../load/pointers';
import { isUrl } from '../network/address';
import { HttpClient } from '../network/http';
import { tallyStream } from './lines';

/** Under `--watch`: what each source gave, and the state that it was in. */
export type TrafficMemory = Map<
  string,
  { readonly state: string; readonly tally: Tally; readonly warnings: readonly string[] }
>;

/** A write within the same tick of the file system's clock would leave a file's state as it is. */
const TICK_MS = 50;
/** The tick of a file system that keeps only whole seconds, or pairs of them. */
const COARSE_TICK_MS = 2050;

async function remembering(
  memory: TrafficMemory | undefined,
  key: string,
  state: string | undefined,
  warn: Warn,
  read: (warn: Warn) => Promise<Tally>,
): Promise<Tally> {
  const known = memory?.get(key);
  if (known && known.state === state) {
    known.warnings.forEach(warn);
    return known.tally;
  }
  const warnings: string[] = [];
  const tally = await read((message) => (warnings.push(message), warn(message)));
  if (state !== undefined) memory?.set(key, { state, tally, warnings });
  return tally;
}

/** The time of a file's last change is set by the system alone: no tool can put it back, as it can the time of writing. */
function stateOf(path: string, firstDay: string): string | undefined {
  const stats = statSync(path, { bigint: true });
  const tick = stats.ctimeNs % 1_000_000_000n === 0n ? COARSE_TICK_MS : TICK_MS;
  const isSettled = stats.isFile() && performance.timeOrigin + performance.now() - Number(stats.ctimeMs) > tick;
  return isSettled ? [firstDay, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : undefined;
}

async function tallyFile(
  { tree, path, name }: FoundFile,
  firstDay: string,
  warn: Warn,
  memory?: TrafficMemory,
): Promise<Tally> {
  async function* whole(): AsyncIterable<Uint8Array> {
    yield await tree.read(path);
  }
  if (tree !== DISK) return tallyStream(whole(), name, firstDay, warn);
  try {
    return await remembering(memory, path, stateOf(path, firstDay), warn, (say) =>
      tallyStream(createReadStream(path, { highWaterMark: 1 << 18 }), name, firstDay, say),
    );
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new InputError(
      `${name} cannot be read (${messageOf(error)}). Check that it is a file and that you may read it.`,
    );
  }
}

async function tallyUrl(
  { text, options }: ParsedPointer,
  firstDay: string,
  warn: Warn,
  memory?: TrafficMemory,
): Promise<Tally> {
  const client = new HttpClient(text, options);
  let tally: Tally | undefined;
  const reply = await client.request(text, { accept: 'application/x-ndjson, application/json, */*' }, undefined, {
    async consume(body, headers) {
      const tag = headers.get('etag');
      tally = await remembering(memory, text, tag ? firstDay + tag : undefined, warn, (say) =>
        tallyStream(body, client.name, firstDay, say),
      );
    },
  });
  // A store's error may quote a row, with its literals.
  if (!tally) throw client.statusError({ ...reply, body: Buffer.alloc(0) });
  return tally;
}

/** The files of these pointers, each once however many name it. */
export async function trafficFiles(search: FileSearch, pointers: readonly ParsedPointer[]): Promise<FoundFile[]> {
  const local = pointers.filter((pointer) => !isExclusion(pointer) && !isUrl(pointer.text));
  const found = await inOrder(local.map((pointer) => findFiles(search, pointer, pointers, () => true)));
  return [...new Map(found.flat().map((file) => [file.tree.id + realPath(file.path), file])).values()];
}

export async function readTraffic(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  firstDay: string,
  memory?: TrafficMemory,
): Promise<Tally> {
  const total = new Tally(firstDay);
  for (const file of await trafficFiles(search, pointers))
    total.add(await tallyFile(file, firstDay, search.warn, memory));
  for (const pointer of pointers.filter(({ text }) => isUrl(text)))
    total.add(await tallyUrl(pointer, firstDay, search.warn, memory));
  return total;
}
