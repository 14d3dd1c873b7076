import { createRequire } from 'node:module';
import { resolveUsage } from '../../src/diff/usage/options';
import { sumByClient, trafficFromTally } from '../../src/diff/usage/traffic';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { tallyStream } from '../../src/sources/traffic/lines';
import { addDays } from '../../src/support/dates';
import { graphql } from './product';

export const TODAY = '2030-03-31';

/** A plain request of today. */
export const request = (query: string, rest = {}) => ({ query, client: 'web', time: TODAY, ...rest });
export const lines = (...records: unknown[]): string =>
  records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');
export const everyDay = (query: string, rest = {}) =>
  Array.from({ length: 31 }, (_, back) => request(query, { time: addDays(TODAY, -back), ...rest }));

/** Reads a log within this process, as a gate does on `TODAY`. */
export async function readLog(log: string | Buffer, usage = {}, chunkSize = Infinity) {
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const bytes = Buffer.from(log);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const tally = await tallyStream(chunks(), 'log', '2030-03-01', warn);
  const traffic = trafficFromTally(tally, 'log', resolveUsage(usage), [], TODAY, warn);
  return { tally, traffic, warnings, clients: sumByClient(traffic.operations.flatMap(({ clients }) => clients)) };
}

export const modelOf = (sdl: string) => schemaFromInput(sdl, 'schema');

/** The changes as the gate decides them. */
export function judge(before: string, after: string, circumstances = {}) {
  return assess(diff(modelOf(before), modelOf(after)), {
    documents: [],
    today: TODAY,
    ...circumstances,
    options: resolvePolicy(circumstances.options),
  }).changes;
}

/** The coordinates of the breaks that a log makes fail. */
export async function failingBy(log: string, before: string, after: string, usage = {}): Promise<string[]> {
  const { traffic } = await readLog(log, usage);
  return judge(before, after, { options: { failOn: 'used', usage }, traffic })
    .filter(({ fails }) => fails)
    .map(({ coordinate }) => coordinate);
}

/** What Hive's own client reports of these requests, dated `TODAY`. Its `fetch` is ours, so nothing is sent. */
export async function hiveReports(sdl: string, requests, usage = {}) {
  const { createHive } = createRequire(import.meta.url)('@graphql-hive/core');
  const reports = [];
  const hive = createHive({
    token: 'local',
    logger: 'error',
    usage: { endpoint: 'http://127.0.0.1/usage', clientInfo: ({ client }) => client, ...usage },
    agent: { fetch: async (_, { body }) => (reports.push(JSON.parse(body)), new Response('{}')) },
  });
  const schema = graphql.buildSchema(sdl, { assumeValid: true });
  for (const { query, operationName, variables = {}, client } of requests) {
    const document = graphql.parse(query);
    const args = { schema, document, operationName, variableValues: variables, contextValue: { client } };
    if (query.startsWith('subscription')) hive.collectSubscriptionUsage({ args });
    else await hive.collectUsage().finish(args, {});
  }
  await hive.dispose();
  for (const { operations = [], subscriptionOperations = [] } of reports)
    for (const sent of [...operations, ...subscriptionOperations]) sent.timestamp = Date.parse(TODAY);
  return reports;
}
