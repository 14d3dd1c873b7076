import { getOrCreate } from '../../support/collections';
import { pluralize } from '../../support/strings';
import { pastMemoryLimit, weightOfText } from './memory';

/** An operation as a traffic record describes it, with its literals masked. */
export interface LoggedOperation {
  readonly query?: string;
  readonly operationName?: string;
  /** In place of `query`: its id in a manifest. */
  readonly id?: string;
  /** Hive's list of the coordinates that it uses. */
  readonly fields?: readonly string[];
}

export interface CountedOperation {
  readonly sent: LoggedOperation;
  /** The source and line where the operation was first read. */
  readonly place: string;
  /** Requests by client, its version and the day. */
  readonly counts: Map<string, Map<string, Map<string, number>>>;
}

export type CountRow = readonly [day: string, client: string, version: string, requests: number];

const MAX_PLACES = 5;
/** About the bytes that each entry takes beside its texts, in the tally and in what is made of it. */
const WEIGHT = { operation: 1000, coordinate: 40, client: 250, version: 250, day: 70 };

/** Request counts. Memory grows with the number of operations, clients and days, not with the number of log lines. */
export class Tally {
  readonly operations = new Map<string, CountedOperation>();
  lines = 0;
  readonly unreadable = { lines: 0, requests: 0, places: [] as string[] };
  /** The last day of any request, also outside the window. */
  latestDay = '';

  private bytes = 0;

  /** Requests before `firstDay` are not kept. `name` names the traffic when it outgrows `maxBytes`. */
  constructor(
    readonly firstDay = '',
    private readonly name = '',
    private readonly maxBytes = Infinity,
  ) {}

  private grow(bytes: number): void {
    if ((this.bytes += bytes) <= this.maxBytes) return;
    let clients = 0;
    for (const { counts } of this.operations.values()) for (const versions of counts.values()) clients += versions.size;
    throw pastMemoryLimit(
      `${this.name} has at least ${pluralize(this.operations.size, 'distinct operation')}, and ${pluralize(clients, 'pair')} of an operation and a client's version`,
      this.maxBytes,
      'Read fewer days, or leave out of the log the names and versions that callers make up.',
    );
  }

  operation(sent: LoggedOperation, place: () => string): CountedOperation {
    const key = JSON.stringify([sent.query, sent.operationName, sent.id, sent.fields]);
    return getOrCreate(this.operations, key, () => {
      this.grow(WEIGHT.operation + WEIGHT.coordinate * (sent.fields?.length ?? 0) + 2 * weightOfText(key));
      return { sent, place: place(), counts: new Map() };
    });
  }

  count({ counts }: CountedOperation, day: string, client: string, version: string, requests: number): void {
    let versions = counts.get(client);
    if (!versions) {
      this.grow(WEIGHT.client);
      counts.set(client, (versions = new Map<string, Map<string, number>>()));
    }
    let days = versions.get(version);
    if (!days) {
      this.grow(WEIGHT.version);
      versions.set(version, (days = new Map<string, number>()));
    }
    const known = days.get(day);
    // A summary repeats the client and its version for each day.
    if (known === undefined) this.grow(WEIGHT.day + weightOfText(client) + weightOfText(version));
    days.set(day, (known ?? 0) + requests);
  }

  /** Records the day in `latest`, and returns whether it is recent enough for its requests to be kept. */
  noteDay(day: string): boolean {
    if (day > this.latestDay) this.latestDay = day;
    return day >= this.firstDay;
  }

  addUnreadable(places: readonly string[], lines: number, requests: number): void {
    this.unreadable.lines += lines;
    this.unreadable.requests += requests;
    this.unreadable.places.push(...places.slice(0, MAX_PLACES - this.unreadable.places.length));
  }

  add(other: Tally): void {
    for (const counted of other.operations.values()) {
      const own = this.operation(counted.sent, () => counted.place);
      for (const row of rowsOf(counted)) this.count(own, ...row);
    }
    this.lines += other.lines;
    this.noteDay(other.latestDay);
    this.addUnreadable(other.unreadable.places, other.unreadable.lines, other.unreadable.requests);
  }
}

export function* rowsOf({ counts }: CountedOperation): Generator<CountRow> {
  for (const [client, versions] of counts)
    for (const [version, days] of versions) for (const [day, requests] of days) yield [day, client, version, requests];
}
