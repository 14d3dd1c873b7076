import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { printSummary } from '../../src/diff/usage/summary';
import { tallyStream } from '../../src/sources/traffic/lines';
import { addDays } from '../../src/support/dates';
import { everyDay, hiveReports, lines, readLog, request, TODAY } from '../helpers/traffic';

const A = request('{ a }');
const summaryOf = async (log: string): Promise<string> =>
  printSummary((await readLog(log, { maxUnreadable: 1 })).tally);

describe('formats', () => {
  const records = [request('{ a }', { client: 'café', clientVersion: 2, count: '3' }), request('{ b }')];
  const log = lines(...records);

  test.each([
    ['lines', log],
    ['gzip', gzipSync(log)],
    ['gzips that were joined', Buffer.concat(records.map((record) => gzipSync(lines(record))))],
    ['a byte-order mark, CRLF and empty lines', `\ufeff${log.replaceAll('\n', '\r\n\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${log}`, 'utf16le')],
    ['no last line break', log.trim()],
    ['an array', JSON.stringify(records)],
    ['an indented array', JSON.stringify(records, null, 2)],
  ])('%s, in chunks of any size', async (_, bytes) => {
    for (const size of [1, 7, Infinity])
      expect((await readLog(bytes, {}, size)).clients).toEqual([
        { name: 'café', version: '2', requests: 3, lastSeen: TODAY },
        { name: 'web', requests: 1, lastSeen: TODAY },
      ]);
  });

  test.each([
    '2030-03-20',
    '2030-03-20T23:59:59.999Z',
    '2030-03-20 08:00:00',
    '2030-03-21T01:00:00+02:00',
    '2030-03-21 01:00:00+02',
    '2030-03-21T01:00:01,168361452+02:00',
    '2030-03-21 01:00:00 +0200',
    Date.parse('2030-03-20'),
    String(Date.parse('2030-03-20')),
  ])('the time %s is of its day in UTC', async (time) => {
    expect((await readLog(lines({ ...A, time }))).clients[0].lastSeen).toBe('2030-03-20');
  });

  test("Hive's clients, subscriptions and persisted documents", async () => {
    const [report] = await hiveReports('type Query { a: Int } type Subscription { b: Int }', [
      { query: '{ a }', client: { name: 'web', version: '1' } },
      { query: 'subscription { b }', client: { name: 'web', version: '1' } },
      { query: '{ a }' },
    ]);
    report.operations.find(({ metadata }) => !metadata.client).persistedDocumentHash = 'till~2.1~abc';
    expect((await readLog(lines(report))).clients).toMatchObject([
      { name: 'web', version: '1', requests: 2 },
      { name: 'till', version: '2.1', requests: 1 },
    ]);
  });
});

describe('the window', () => {
  test('leaves out what is older', async () => {
    const { traffic, warnings } = await readLog(lines(...everyDay('{ a }'), { ...A, time: '2030-02-28' }));
    expect([traffic.basis, warnings]).toEqual(['31 requests from 2030-03-01 to 2030-03-31', []]);
  });

  test('gets a warning if it is covered in part', async () => {
    const { warnings } = await readLog(lines({ ...A, time: '2030-03-01' }, A));
    expect(warnings).toEqual([expect.stringContaining('covers only 2 of the last 30 days')]);
  });

  test.each([
    ['empty', '', {}, 'no request in the last 30 days'],
    ['old', lines({ ...A, time: '2029-01-01' }), {}, 'the last is of 2029-01-01'],
    ['ignored', lines(A), { ignoreClients: ['web'] }, 'none of a client that counts'],
    ['counted as zero', lines({ ...A, count: 0 }), {}, 'no request'],
  ])('is an error if the log is %s', async (_, log, usage, message) => {
    await expect(readLog(log, usage)).rejects.toThrow(message);
  });
});

describe('what cannot be read', () => {
  const good = lines(...everyDay('{ a }'));

  test('a last line that is cut short is skipped with a warning', async () => {
    const { warnings } = await readLog(`${good}{"query":"{ a(x: \\"hunter2`);
    expect(warnings).toEqual(['log:32 is cut short, as in a log that is being written, and is skipped.']);
  });

  test.each([
    ['{"query":"hunter2', 'is not JSON'],
    ['"hunter2"', 'is no JSON object'],
    [{ hunter2: 1 }, 'is no Hive report'],
    [request('{ a(x: "hunter2" }'), 'has a `query` that does not parse'],
    [request('type hunter2 { a: Int }'), 'has a `query` that does not parse'],
    [request('{ a '.repeat(20_000) + '}'.repeat(20_000)), 'has a `query` that does not parse'],
    [{ ...A, time: 'hunter2' }, 'has no `time`'],
    [{ ...A, time: Date.parse(TODAY) / 1000 }, 'has no `time`'],
    [{ ...A, time: '2030-02-30' }, 'has no `time`'],
    [{ ...A, time: '2030-03-20T99:00:00+02:00' }, 'has no `time`'],
    [request(`{ ${'a '.repeat(100_001)}}`), 'has a `query` past the limit'],
    [{ ...A, count: 1e308 }, 'has a `count`'],
    [{ ...A, count: -1 }, 'has a `count`'],
    [{ time: TODAY, id: 'hunter2' }, 'has an `id` that no manifest'],
    [{ time: TODAY }, 'has neither'],
    [{ map: {}, operations: [{ operationMapKey: 'k', timestamp: Date.parse(TODAY) }] }, 'is a Hive report with'],
  ])('line %# is located and not quoted, and an error unless its share is allowed', async (bad, cause) => {
    const log = lines(A, bad) + good;
    const { message } = await readLog(log).catch((error) => error);
    expect(message).toContain(`1 of 33 lines of traffic cannot be read: log:2 ${cause}`);
    expect(message).not.toContain('hunter2');
    await expect(readLog(log, { maxUnreadable: 0.02 })).rejects.toThrow('such as 0.031');
    expect((await readLog(log, { maxUnreadable: 0.031 })).warnings).toEqual([expect.stringContaining('log:2')]);
  });

  test('lines that end in CR alone are not taken for one that is cut short', async () => {
    await expect(readLog(good + good.replaceAll('\n', '\r'))).rejects.toThrow('log:32 is not JSON');
  });

  test('a line weighs as much as the requests that it counts', async () => {
    await expect(readLog(good + lines(request('{', { count: 1000 })), { maxUnreadable: 0.5 })).rejects.toThrow();
  });

  test('no share allows a gzip that is cut short or damaged, since the rest may be of any size', async () => {
    const bytes = gzipSync(good.repeat(2000));
    for (const bad of [bytes.subarray(0, bytes.length / 2), Buffer.from(bytes).fill(255, bytes.length - 8)])
      await expect(readLog(bad, { maxUnreadable: 0.01 }, 512)).rejects.toThrow('log is cut short or damaged');
  });
});

describe('the memory limit', () => {
  function read(log: string) {
    async function* chunks() {
      yield await Promise.resolve(Buffer.from(log));
    }
    return tallyStream(chunks(), 'log', '', () => undefined, 100_000);
  }
  const many = (make) => lines(...Array.from({ length: 2000 }, (_, index) => ({ ...A, ...make(index) })));

  test.each([
    ['clients', many((index) => ({ client: `c${index}` }))],
    ['versions', many((index) => ({ clientVersion: index }))],
    ['days', many((index) => ({ time: addDays(TODAY, index) }))],
    ['operations', many((index) => ({ query: `{ a${index} }` }))],
    ['operation names', many((index) => ({ operationName: `A${index}` }))],
    ['a long name', lines({ ...A, client: 'c'.repeat(60_000) })],
    ['a long line', lines(Array(10_000).fill({}))],
  ])('refuses endless %s', async (_, log) => {
    await expect(read(log)).rejects.toThrow(/^log has .*past the limit/);
  });

  test('does not count requests', async () => {
    expect((await read(many((index) => ({ query: `{ a(id: ${index}) }` })))).lines).toBe(2000);
  });
});

describe('summaries', () => {
  test('hold no literal, alias, comment or variable', async () => {
    const query = `query Q($v: String = "hunter2") { hunter2: a(s: "a\\"hunter2", b: """x\\"""hunter2""", n: -4711.5e3,
      l: [4711], o: { k: "#hunter2" }) # "hunter2
    }`;
    const summary = await summaryOf(lines(request(query, { variables: { v: 'hunter2' } })));
    expect(summary).toContain('query Q(');
    expect(summary).not.toMatch(/hunter2|4711/);
  });

  test('have one operation for requests that differ in their literals', async () => {
    const log = lines(...[1, 2, 3].map((id) => request(`{ x${id}: a(id: ${id}, name: "n${id}") }`)));
    expect(JSON.parse(await summaryOf(log)).operations).toHaveLength(1);
  });

  test('add up to the summary of the whole', async () => {
    const shards = [lines(...everyDay('{ a(x: ?) }')), lines(A, ...everyDay('{ a(x: ?) }', { client: 'ios' }))];
    const joined = (await Promise.all(shards.map(summaryOf))).join('');
    expect(await summaryOf(joined)).toBe(await summaryOf(shards.toReversed().join('')));
  });

  test('do not hide lines that could not be read', async () => {
    await expect(readLog(await summaryOf(lines('oops', A)))).rejects.toThrow('1 of 2 lines');
  });

  test.each([
    ['is cut short', (text) => text.slice(0, -20), 'damaged summary'],
    ['lacks a count', (text) => text.replace(/"unreadable":{.*?}/, '"unreadable":{"lines":5}'), 'damaged summary'],
    ['is of a later format', (text) => text.replace('"formatVersion":1', '"formatVersion":2'), 'Upgrade'],
  ])('one that %s is an error', async (_, change, message) => {
    await expect(readLog(lines(A) + change(await summaryOf(lines(A))))).rejects.toThrow(message);
  });
});
