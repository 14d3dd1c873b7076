import { asList, getOrCreate, isRecord, unique } from '../../support/collections';
import { isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { maskLiterals, normalizeRequest, QUERY_LIMIT } from './mask';
import { BoundedCache } from './memory';
import { SUMMARY_KIND, SUMMARY_VERSION } from './summary';
import type { CountedOperation, Tally } from './tally';

type Json = Record<string, unknown>;
/** A record's operation in the tally, or nothing if the record does not give one. */
type Counted = CountedOperation | undefined;

const MILLISECONDS_PER_DAY = 86_400_000;
/**
 * The range of timestamps read as milliseconds. Smaller numbers are seconds, which would land in 1970; larger are
 * microseconds.
 */
const EPOCH_MILLISECONDS = { least: 1e11, most: 1e13 };
/** Limits each cache of texts, which would otherwise grow with each request that has different literals. */
const MAX_CACHED_CHARACTERS = 8_000_000;
const MAX_CACHED_DAYS = 10_000;
const COORDINATE = /^@?\w+(\.\w+){0,2}!?$/;

const isText = (value: unknown): value is string => typeof value === 'string';
const textOrEmpty = (value: unknown): string =>
  isText(value) ? value : typeof value === 'number' ? String(value) : '';

const noVariants = (): Map<string, Counted> => new Map();
const isPastLimit = (query: unknown): boolean => isText(query) && maskLiterals(query) === undefined;

/**
 * A persisted document names its app only in its hash: `name~version~id`. The parts are copied, since a slice would keep
 * a long hash in memory.
 */
function appOf(hash: string): string[] {
  const parts = hash.split('~', 3).slice(0, -1);
  return hash.length > 200 ? structuredClone(parts) : parts;
}

function parseCount(value: unknown): number | undefined {
  if (value === undefined || value === null) return 1;
  const amount = typeof value === 'number' ? value : isText(value) && /^\d+$/.test(value) ? Number(value) : -1;
  return amount >= 0 && amount <= Number.MAX_SAFE_INTEGER ? amount : undefined;
}

/** Adds traffic records to a tally. It recognizes a logged request, a Hive report or a summary by its keys. */
export class RecordReader {
  private readonly days = new Map<number | string, string | undefined>();
  private readonly byText = new BoundedCache<Map<string, Counted>>(MAX_CACHED_CHARACTERS);
  private readonly plain = new BoundedCache<string | undefined>(MAX_CACHED_CHARACTERS);
  line = 0;
  private readonly place = (): string => `${this.source}:${this.line}`;

  constructor(
    private readonly tally: Tally,
    private readonly source: string,
  ) {}

  read(record: unknown): void {
    if (Array.isArray(record) && record.every(isRecord)) return record.forEach((item) => this.read(item));
    this.tally.lines++;
    if (!isRecord(record)) return this.skip('is no JSON object');
    if (record.time !== undefined || record.query !== undefined) return this.readRequest(record);
    if (record.kind === SUMMARY_KIND) return this.readSummary(record);
    if (isRecord(record.map)) return this.readHiveReport(record, record.map);
    this.skip('is no Hive report, request or summary');
  }

  unparsable(): void {
    this.tally.lines++;
    this.skip('is not JSON');
  }

  damagedSummary(): InputError {
    return new InputError(`${this.place()} is a damaged summary. Write it again with \`graphql-changelog usage\`.`);
  }

  /** Counts a line as unreadable. `cause` must not quote the line, which may contain personal data. */
  private skip(cause: string, requests = 1): void {
    this.tally.addUnreadable([`${this.place()} ${cause}`], 1, requests);
  }

  private dayOf(time: unknown): string | undefined {
    if (this.days.size > MAX_CACHED_DAYS) this.days.clear();
    if (isText(time) && /^\d{12,13}$/.test(time)) return this.dayOf(Number(time));
    if (typeof time === 'number') {
      if (!(time >= EPOCH_MILLISECONDS.least && time <= EPOCH_MILLISECONDS.most)) return undefined;
      const index = Math.floor(time / MILLISECONDS_PER_DAY);
      return this.days.get(index) ?? getOrCreate(this.days, index, () => new Date(time).toISOString().slice(0, 10));
    }
    if (!isText(time)) return undefined;
    const written = time.slice(0, 10);
    const day = this.days.get(written) ?? (isDay(written) ? getOrCreate(this.days, written, () => written) : undefined);
    if (day === undefined || time.length === 10 || time.endsWith('Z')) return day;
    if (!/[+-]\d\d(:?\d\d)?$/.test(time)) return /^[T ]\d/.test(time.slice(10)) ? day : undefined;
    return this.dayOf(Date.parse(time.replace(/(?<=:\d\d)[.,]\d+/, '').replace(/[+-]\d\d$/, '$&:00')));
  }

  private cachedOperation(text: string, variant: string, make: () => Counted): Counted {
    const variants = this.byText.get(text, noVariants);
    const known = variants.get(variant);
    if (known || variants.has(variant)) return known;
    this.byText.grow(variant.length);
    return getOrCreate(variants, variant, make);
  }

  private operation(text: unknown, name: unknown, fields?: readonly string[]): Counted {
    const query = this.plain.get((isText(text) && maskLiterals(text)) || '', normalizeRequest);
    if (query === undefined && !fields?.length) return undefined;
    const operationName = isText(name) && /^\w+$/.test(name) && name !== 'anonymous' ? name : undefined;
    return this.tally.operation({ query, operationName, fields }, this.place);
  }

  private readRequest({ query, id, operationName, client, clientVersion, time, count }: Json): void {
    const day = this.dayOf(time);
    const requests = parseCount(count);
    if (day === undefined)
      return this.skip('has no `time` as an ISO day or moment, or in epoch milliseconds', requests);
    if (requests === undefined) return this.skip('has a `count` that is no number');
    if (isRecord(client)) return this.skip('has a `client` that is no text', requests);
    if (!this.tally.noteDay(day)) return;
    const counted =
      isText(query) && query !== ''
        ? this.cachedOperation(query, textOrEmpty(operationName), () => this.operation(query, operationName))
        : textOrEmpty(id) && this.tally.operation({ id: textOrEmpty(id) }, this.place);
    if (counted) this.tally.count(counted, day, textOrEmpty(client), textOrEmpty(clientVersion), requests);
    else if (isPastLimit(query)) this.skip(`has a \`query\` past ${QUERY_LIMIT}`, requests);
    else this.skip(isText(query) ? 'has a `query` that does not parse' : 'has neither `query` nor `id`', requests);
  }

  private hiveOperation(entry: unknown): Counted {
    if (!isRecord(entry) || !Array.isArray(entry.fields) || !entry.fields.every(isText)) return undefined;
    const { operation, operationName, fields } = entry;
    return this.cachedOperation(textOrEmpty(operation), `${textOrEmpty(operationName)} ${fields.join()}`, () => {
      const areCoordinates = fields.every((field) => COORDINATE.test(field));
      // Hive lists `Type.field.arg!` beside `Type.field.arg` if a value was passed. Its client caches that list across
      // requests, so the `!` is unreliable and is dropped.
      const plain = (): string[] => unique(fields.map((field) => field.replace('!', ''))).sort();
      return areCoordinates ? this.operation(operation, operationName, plain()) : undefined;
    });
  }

  private readHiveReport({ operations, subscriptionOperations }: Json, map: Json): void {
    const byKey = new Map<string, Counted>();
    let lost = 0;
    for (const request of [operations ?? [], subscriptionOperations ?? []].flat()) {
      const { operationMapKey, timestamp, metadata, persistedDocumentHash } = isRecord(request)
        ? request
        : ({} as Json);
      const day = this.dayOf(timestamp);
      if (day !== undefined && !this.tally.noteDay(day)) continue;
      const key = textOrEmpty(operationMapKey);
      const counted = byKey.get(key) ?? getOrCreate(byKey, key, () => this.hiveOperation(map[key]));
      if (day === undefined || !counted) {
        lost++;
        continue;
      }
      const client = isRecord(metadata) && isRecord(metadata.client) ? metadata.client : undefined;
      const app = client ? [] : appOf(textOrEmpty(persistedDocumentHash));
      this.tally.count(counted, day, textOrEmpty(client?.name ?? app[0]), textOrEmpty(client?.version ?? app[1]), 1);
    }
    if (lost > 0) this.skip('is a Hive report with requests that lack their time or their operation', lost);
  }

  private readSummary({ formatVersion, lines, unreadable, operations }: Json): void {
    if (typeof formatVersion === 'number' && formatVersion > SUMMARY_VERSION)
      throw new InputError(
        `${this.source} is a summary of format ${formatVersion}. Upgrade graphql-codegen-changelog to read it.`,
      );
    const damaged = this.damagedSummary();
    if (!Array.isArray(operations) || !operations.every(isRecord) || typeof lines !== 'number' || !isRecord(unreadable))
      throw damaged;
    if (typeof unreadable.lines !== 'number' || typeof unreadable.requests !== 'number') throw damaged;
    this.tally.lines += lines - 1;
    const place = `${this.place()} sums up lines that could not be read`;
    if (unreadable.lines) this.tally.addUnreadable([place], unreadable.lines, unreadable.requests);
    for (const { query, operationName, id, fields, counts } of operations) {
      const coordinates = Array.isArray(fields) ? fields.filter(isText) : undefined;
      const counted = isText(id)
        ? this.tally.operation({ id }, this.place)
        : this.operation(query, operationName, coordinates);
      if (!counted && isPastLimit(query))
        throw new InputError(`${this.place()} sums up an operation past ${QUERY_LIMIT}. Write the summary again.`);
      if (!counted || !Array.isArray(counts)) throw damaged;
      for (const row of counts) {
        const [time, client, version, requests] = asList<unknown>(row);
        const day = this.dayOf(time);
        if (day === undefined || typeof requests !== 'number' || requests < 0) throw damaged;
        if (this.tally.noteDay(day))
          this.tally.count(counted, day, textOrEmpty(client), textOrEmpty(version), requests);
      }
    }
  }
}
