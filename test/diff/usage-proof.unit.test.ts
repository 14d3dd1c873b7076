import { describe, expect, test } from 'vitest';
import { printSummary } from '../../src/diff/usage/summary';
import { listDeprecations } from '../../src/gate/list-deprecations';
import { resolvePolicy } from '../../src/gate/options';
import { failingBy, hiveReports, judge, lines, modelOf, readLog, request, TODAY } from '../helpers/traffic';

const logOf = (...queries: string[]) => lines(...queries.map((query) => request(query)));
const WHEN_UNUSED = { usage: {}, deprecation: { allowRemoval: true, whenUnused: true } };

async function statuses(log: string, sdl: string, policy = WHEN_UNUSED) {
  const context = {
    documents: [],
    today: TODAY,
    options: resolvePolicy(policy),
    traffic: (await readLog(log)).traffic,
  };
  return listDeprecations(modelOf(sdl), modelOf(sdl), context).map(({ status }) => status);
}

describe('a log of another API', () => {
  const sdl = 'type Query { me: User  old: Int @deprecated } type User { id: ID }';
  const after = sdl.replace('old: Int @deprecated', '');

  test.each(['{ invoices { id } }', '{ me { id salary } }', '{ __typename }', '{ __schema { types { name } } }'])(
    'proves nothing by %s',
    async (query) => {
      expect(await failingBy(logOf(query), sdl, after)).toEqual(['Query.old']);
      expect(await statuses(logOf(query), sdl)).toEqual(['unknown']);
      expect(await statuses(logOf(query), sdl, { usage: {}, failOn: 'used' })).toEqual(['unknown']);
      expect(await statuses(logOf(query, '{ me { id } }'), sdl)).toEqual(['removable']);
    },
  );

  test('is named once as the cause', async () => {
    const { traffic } = await readLog(logOf('{ invoices }'));
    const [{ objection }] = judge(sdl, after, { options: { ...WHEN_UNUSED, failOn: 'used' }, traffic });
    expect(objection.match(/No request in the traffic fits/g)).toHaveLength(1);
  });

  test.each([
    ['{ shelf { title stars } }', 'removable'],
    ['query($r: [_Any!]!) { _entities(representations: $r) { ... on Book { stars } } }', 'removable'],
    ['query($r: [_Any!]!) { _entities(representations: $r) { ... on Invoice { id total } } }', 'unknown'],
    ['{ invoices { __typename id } }', 'unknown'],
  ])('for a subgraph, %s makes a field %s', async (query, status) => {
    const subgraph =
      'type Query { top: Int } type Book @key(fields: "id") { id: ID!  stars: Int  old: Int @deprecated }';
    expect(await statuses(logOf(query), subgraph)).toEqual([status]);
  });
});

describe('a log without subscriptions', () => {
  const sdl = `
    type Query { book: Book }
    type Subscription { lent(kind: Kind): Loan  spare: Int  other: Int }
    interface Node { id: ID }
    type Book implements Node { id: ID  pages: Int }
    type Loan implements Node { id: ID  book: Book  due: Int }
    enum Kind { LONG SHORT }`;

  test.each([
    ['spare: Int', ['Subscription.spare']],
    ['due: Int', ['Loan.due']],
    ['SHORT', ['Kind.SHORT']],
    ['pages: Int', []],
  ])('and the removal of %s', async (removed, failing) => {
    const after = sdl.replace(removed, '');
    const unrun = request('query A { book { id } } subscription B { other }', { operationName: 'A' });
    const hive = await hiveReports(sdl, [{ query: 'subscription { other }' }]);
    for (const log of [logOf('{ book { id } }', 'subscription { foreign }'), lines(unrun)])
      expect(await failingBy(log, sdl, after)).toEqual(failing);
    for (const log of [logOf('subscription { other }'), lines(...hive)])
      expect(await failingBy(log, sdl, after)).toEqual([]);
  });

  test('offers no such field for removal', async () => {
    const deprecated = sdl.replace(/(pages|due): Int/g, '$& @deprecated');
    expect(await statuses(logOf('{ book { id } }'), deprecated)).toEqual(['removable', 'unknown']);
  });
});

describe("Hive's input fields", () => {
  const sdl = `type Query { ships(search: Search): Int }
    input Search { port: String  flag: String  size: Range  kind: Kind }
    input Range { low: Int  high: Int }
    enum Kind { TUG FERRY }`;
  const query = 'query Ships($s: Search) { ships(search: $s) }';
  const record = async (processVariables: boolean, ...values) =>
    lines(
      ...(await hiveReports(
        sdl,
        values.map((s) => ({ query, variables: { s } })),
        { processVariables },
      )),
    );

  test.each([
    ['flag: String', '', [{ port: 'a' }], false],
    ['flag: String', '', [{}], false],
    ['flag: String', '', [{ port: 'a' }, { flag: null }], true],
    ['flag: String', 'flag: String!', [{ port: 'a' }], true],
    ['flag: String', 'flag: String  owner: ID!', [{}], true],
    ['low: Int', '', [{ size: { high: 1 } }], false],
    ['low: Int', '', [{ size: { low: 1 } }], true],
    ['low: Int', 'low: Int!', [{ port: 'a' }], false],
    ['low: Int', 'low: Int!', [{ size: {} }], true],
    ['TUG', '', [{ port: 'a' }], false],
    ['TUG', '', [{ kind: 'FERRY' }], true],
  ])('from "%s" to "%s" with %j is used: %s', async (was, now, values, isUsed) => {
    const fails = async (log) => (await failingBy(log, sdl, sdl.replace(was, now))).length > 0;
    const log = await record(true, ...values);
    const summary = printSummary((await readLog(log)).tally);
    const withoutText = log.replace(/"operation":"[^"]*"/g, '"operation":""');
    for (const form of [log, summary, withoutText]) expect(await fails(form)).toBe(isUsed);
    expect(await fails(await record(false, ...values))).toBe(true);
  });

  test('a summary without the list proves nothing of them', async () => {
    const summary = printSummary((await readLog(logOf(query))).tally);
    expect(await failingBy(summary, sdl, sdl.replace('flag: String', ''))).toEqual(['Search.flag']);
  });
});

test('a change names its busiest clients, and counts them all', async () => {
  const log = lines(...Array.from({ length: 1500 }, (_, index) => request('{ b }', { client: `c${index}` })));
  const { traffic } = await readLog(log);
  const [{ clients }] = judge('type Query { a: Int  b: Int }', 'type Query { a: Int }', { traffic });
  expect([clients.length, clients.at(-1)]).toEqual([
    1001,
    { name: '500 other clients', requests: 500, lastSeen: TODAY },
  ]);
});
