import type { DocumentNode } from 'graphql';
import { compareText, getOrCreate } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { collapseWhitespace, pluralize, shorten } from '../../support/strings';
import type { OperationDocument } from '../operations/executable-unit';
import type { UsageSettings } from './options';
import { type LoggedOperation, rowsOf, Tally } from './tally';

export interface ClientUse {
  name: string;
  version?: string;
  requests: number;
  lastSeen: string;
}

/** The requests of the last `usage.days` days, by operation and client. */
export interface Traffic {
  readonly operations: readonly { readonly sent: LoggedOperation; readonly clients: readonly ClientUse[] }[];
  /** The evidence for calling something unused, such as `1,200 requests from 2030-01-01 to 2030-01-30`. */
  readonly basis: string;
  /** The operations of the manifests, by id. */
  readonly persisted: ReadonlyMap<string, DocumentNode>;
}

const UNKNOWN_CLIENT = 'unknown';

const describeRequestCount = (amount: number): string =>
  `${amount.toLocaleString('en')} ${amount === 1 ? 'request' : 'requests'}`;

export const totalRequests = (clients: readonly ClientUse[]): number =>
  clients.reduce((sum, { requests }) => sum + requests, 0);

/** Sums the uses into one for each client and version, the busiest first. */
export function sumByClient(uses: Iterable<ClientUse>): ClientUse[] {
  const sums = new Map<string, ClientUse>();
  for (const use of uses) {
    const sum = getOrCreate(sums, `${use.name}\0${use.version}`, () => ({ ...use, requests: 0 }));
    sum.requests += use.requests;
    if (use.lastSeen > sum.lastSeen) sum.lastSeen = use.lastSeen;
  }
  return [...sums].sort(([a, x], [b, y]) => y.requests - x.requests || compareText(a, b)).map(([, sum]) => sum);
}

const MAX_NAMED_CLIENTS = 1000;

/** Sums the end of a long list into one item, since every change has a list of its own. */
export function withRareClientsJoined(clients: ClientUse[]): ClientUse[] {
  if (clients.length <= MAX_NAMED_CLIENTS + 1) return clients;
  const rare = clients.slice(MAX_NAMED_CLIENTS);
  const name = pluralize(rare.length, 'other client');
  const joined = sumByClient(rare.map(({ requests, lastSeen }) => ({ name, requests, lastSeen })));
  return [...clients.slice(0, MAX_NAMED_CLIENTS), ...joined];
}

/** A client chooses its own name, so it is shortened here and escaped by each format. */
export function describeClient({ name, version, requests, lastSeen }: ClientUse): string {
  return `${shorten(collapseWhitespace([name, version].filter(Boolean).join(' ')), 80)} (${describeRequestCount(requests)}, last on ${lastSeen})`;
}

export function describeUnreadable({ unreadable, lines }: Tally): string {
  const more = unreadable.lines - unreadable.places.length;
  return `${unreadable.lines} of ${pluralize(lines, 'line')} of traffic cannot be read: ${[...unreadable.places, ...(more > 0 ? ['and more'] : [])].join('; ')}.`;
}

/**
 * Turns a tally into the traffic that the gate uses. Throws if too much is unreadable, or no request is recent enough,
 * since an element could then look unused when it is not. `names` names the sources in messages.
 */
export function trafficFromTally(
  given: Tally,
  names: string,
  { days, ignoreClients, maxUnreadable }: UsageSettings,
  documents: readonly OperationDocument[],
  today: string,
  warn: Warn,
): Traffic {
  const persisted = new Map(
    documents.flatMap(({ label, document }) =>
      label === undefined ? [] : [[label.replace(/^sha256:/, ''), document] as const],
    ),
  );
  const unusable = new Tally();
  unusable.lines = given.lines;
  unusable.addUnreadable(given.unreadable.places, given.unreadable.lines, given.unreadable.requests);
  const daysSeen = new Set<string>();
  const operations = [...given.operations.values()].flatMap((counted) => {
    const sent = { ...counted.sent, id: counted.sent.id?.replace(/^sha256:/, '') };
    const isUnknown = sent.id !== undefined && !persisted.has(sent.id);
    let rows = 0;
    function* uses(): Generator<ClientUse> {
      for (const [lastSeen, client, version, requests] of rowsOf(counted)) {
        const name = client || UNKNOWN_CLIENT;
        if (requests === 0 || ignoreClients.includes(name)) continue;
        rows++;
        if (!isUnknown) daysSeen.add(lastSeen);
        yield version ? { name, version, requests, lastSeen } : { name, requests, lastSeen };
      }
    }
    const clients = sumByClient(uses());
    if (rows === 0) return [];
    if (!isUnknown) return { sent, clients };
    const place = `${counted.place} has an \`id\` that no manifest under \`operations\` has`;
    unusable.addUnreadable([place], rows, totalRequests(clients));
    return [];
  });
  const requests = totalRequests(operations.flatMap(({ clients }) => clients));

  const { unreadable } = unusable;
  // Check the share of requests as well as of lines: one row exported from a database can count most of the requests.
  const share = Math.max(
    unreadable.lines / Math.max(unusable.lines, 1),
    unreadable.requests / Math.max(requests + unreadable.requests, 1),
  );
  if (share > maxUnreadable) {
    throw new InputError(
      `${describeUnreadable(unusable)} What they use is not known. Mend them, or allow a share with \`usage.maxUnreadable\`, such as ${Math.ceil(share * 1000) / 1000}.`,
    );
  }
  if (unreadable.lines > 0) warn(describeUnreadable(unusable));
  if (requests === 0) {
    const isTooOld = given.latestDay !== '' && given.latestDay < given.firstDay;
    const last = isTooOld ? `the last is of ${given.latestDay}` : 'none of a client that counts';
    throw new InputError(
      `${names} has no request in the last ${pluralize(days, 'day')} (${last}), so it cannot show that anything is unused. Give newer traffic, or raise \`usage.days\`.`,
    );
  }

  const covered = [...daysSeen].sort();
  const period = covered.length === 1 ? `on ${covered[0]}` : `from ${covered[0]} to ${covered.at(-1)}`;
  const amount = covered.filter((day) => day <= today).length;
  // The first day of the window and today are only partly in it.
  if (amount < days - 1)
    warn(
      `The traffic covers only ${amount} of the last ${pluralize(days, 'day')}, ${period}. A client that calls seldom may be missing.`,
    );
  return { operations, persisted, basis: `${describeRequestCount(requests)} ${period}` };
}
