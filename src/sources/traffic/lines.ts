import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { getHeapStatistics } from 'node:v8';
import { createGunzip } from 'node:zlib';
import { memoryLimitFor, pastMemoryLimit } from '../../diff/usage/memory';
import { RecordReader } from '../../diff/usage/records';
import { SUMMARY_KIND } from '../../diff/usage/summary';
import { Tally } from '../../diff/usage/tally';
import { codeOf, InputError } from '../../support/errors';
import { tryParseJson } from '../../support/json';
import type { Warn } from '../../support/logging';
import { assertWithinSizeLimit, MAX_BYTES, utf16Order } from '../files/decode';

type Chunks = AsyncIterable<Uint8Array>;

/** Reads the first bytes of a stream, and returns them with a stream that still has all the bytes. */
async function peek(chunks: Chunks): Promise<{ start: Buffer; whole: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  for (let next; start.length < 2 && !(next = await iterator.next()).done;) start = Buffer.concat([start, next.value]);
  async function* whole(): Chunks {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { start, whole: whole() };
}

/** Decodes a stream of UTF-8 or UTF-16, which may be gzipped. */
async function* decodeText(chunks: Chunks): AsyncIterable<string, void> {
  const { start, whole } = await peek(chunks);
  if (start[0] === 0x1f && start[1] === 0x8b) {
    // The callback can ignore a gunzip error, since reading the stream throws it too.
    return yield* decodeText(pipeline(Readable.from(whole), createGunzip({ chunkSize: 1 << 18 }), () => undefined));
  }
  const order = utf16Order(start);
  const [plain, wide] = [new StringDecoder(), order && new TextDecoder(`utf-16${order}`)];
  for await (const chunk of whole) yield wide ? wide.decode(chunk, { stream: true }) : plain.write(chunk);
}

const STARTS_MULTILINE_JSON = /^\s*(\[|\{\s*$|\{.*[,{[]\s*$)/;

export const memoryLimit = (): number => memoryLimitFor(getHeapStatistics().heap_size_limit);

/** About the bytes that a JSON text and its value take together. */
function weightOfJson(text: string): number {
  let weight = 2 * text.length;
  for (const [mark, bytes] of Object.entries({ '{': 64, '[': 48, ',': 16 }))
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) weight += bytes;
  return weight;
}

/**
 * Tallies a stream of JSON lines, one line in memory at a time. It also accepts one JSON document that spans many
 * lines.
 */
export async function tallyStream(
  chunks: Chunks,
  name: string,
  firstDay: string,
  warn: Warn,
  maxBytes = memoryLimit(),
): Promise<Tally> {
  const tally = new Tally(firstDay, name, maxBytes);
  const reader = new RecordReader(tally, name);
  let document: string[] | undefined;
  let size = 0;

  const tooLarge = (): InputError =>
    pastMemoryLimit(`${name} has a very large JSON value`, maxBytes, 'Write one request on each line.');

  function parse(text: string): unknown {
    // A parsed value is dropped at once, so it may take more than the tally, which stays.
    if (text.length > maxBytes / 32 && weightOfJson(text) > 2.5 * maxBytes) throw tooLarge();
    return tryParseJson(text);
  }

  function readLine(line: string, isLast = false, mayOpen = true): void {
    reader.line++;
    const record = parse(line.charCodeAt(0) === 0xfeff ? line.slice(1) : line);
    if (record !== undefined) return reader.read(record);
    if (!/\S/.test(line)) return;
    // A damaged summary is an error rather than one unreadable line, since it stands for a whole log.
    if (line.startsWith(`{"kind":"${SUMMARY_KIND}"`)) throw reader.damagedSummary();
    if (mayOpen && tally.lines === 0 && !isLast && STARTS_MULTILINE_JSON.test(line.slice(0, 1000))) document = [line];
    else if (isLast && /^\s*\{[^\r]*\r?$/.test(line))
      warn(`${name}:${reader.line} is cut short, as in a log that is being written, and is skipped.`);
    else reader.unparsable();
  }

  /**
   * Reads the buffered text line by line: it began like a multi-line document, but may be a log with a damaged first
   * line.
   */
  function readAsLines(lines: readonly string[]): void {
    document = undefined;
    reader.line--;
    for (const line of lines) readLine(line, false, false);
  }

  let rest = '';
  try {
    for await (const text of decodeText(chunks)) {
      const lines = text.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      assertWithinSizeLimit(rest.length, `A line of ${name}`);
      if (2 * rest.length > maxBytes) throw tooLarge();
      for (const line of lines) {
        if (!document) readLine(line);
        else if (
          document.push(line) &&
          ((size += line.length) > MAX_BYTES || 2 * size + 40 * document.length > maxBytes)
        ) {
          warn(`${name} is past the size limit for one JSON value, so it is read line by line.`);
          readAsLines(document);
        }
      }
    }
  } catch (error) {
    if (!String(codeOf(error)).startsWith('Z_')) throw error;
    // A damaged gzip stream may have lost any number of requests, so `usage.maxUnreadable` cannot excuse it.
    throw new InputError(`${name} is cut short or damaged after line ${reader.line}. Fetch it again, or leave it out.`);
  }
  const whole = document && parse([...document, rest].join('\n').trim());
  if (whole !== undefined) reader.read(whole);
  else {
    if (document) readAsLines(document);
    readLine(rest, true);
  }
  return tally;
}
