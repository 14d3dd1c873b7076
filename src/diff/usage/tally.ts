import { getOrCreate } from '../../support/collections';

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

/** Request counts. Memory grows with the number of operations, clients and days, not with the number of log lines. */
export class Tally {
  readonly operations = new Map<string, CountedOperation>();
  lines = 0;
  readonly unreadable = { lines: 0, requests: 0, places: [] as string[] };
  /** The last day of any request, also outside the window. */
  latestDay = '';

  /** Requests before `firstDay` are not kept. */
  constructor(readonly firstDay = '') {}

  operation(sent: LoggedOperation, place: () => string): CountedOperation {
    const key = JSON.stringify([sent.query, sent.operationName, sent.id, sent.fields]);
    return getOrCreate(this.operations, key, () => ({ sent, place: place(), counts: new Map() }));
  }

  count({ counts }: CountedOperation, day: string, client: string, version: string, requests: number): void {
    let versions = counts.get(client);
    if (!versions) counts.set(client, (versions = new Map<string, Map<string, number>>()));
    let days = versions.get(version);
    if (!days) versions.set(version, (days = new Map<string, number>()));
    days.set(day, (days.get(day) ?? 0) + requests);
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

export function rowsOf({ counts }: CountedOperation): CountRow[] {
  return [...counts].flatMap(([client, versions]) =>
    [...versions].flatMap(([version, days]) =>
      [...days].map(([day, requests]): CountRow => [day, client, version, requests]),
    ),
  );
}
