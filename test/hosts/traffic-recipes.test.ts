import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../helpers/root';
import { failingBy, readLog, TODAY } from '../helpers/traffic';

const require = createRequire(import.meta.url);
const { parse } = require('graphql');
const { createSchema, createYoga } = require('graphql-yoga');
const { createClient } = require('graphql-ws');
const { useServer } = require('graphql-ws/use/ws');
const { WebSocket, WebSocketServer } = require('ws');

const SDL = 'type Query { tide: Int  moon: Int } type Subscription { swell: Int  foam: Int }';
const schema = createSchema({
  typeDefs: SDL,
  resolvers: {
    Query: { tide: () => 2 },
    Subscription: {
      swell: {
        async *subscribe() {
          yield await Promise.resolve({ swell: 3 });
        },
      },
    },
  },
});
/** A persisted document, as a store of parsed documents has it. */
const stored = (query: string) => parse(query, { noLocation: true });

/** Serves graphql-ws on loopback, and returns a function that subscribes. */
async function serveSockets(options) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const sockets = useServer(options, new WebSocketServer({ server }));
  onTestFinished(async () => void (await sockets.dispose(), server.close()));
  return async (query: string, connectionParams) => {
    const url = `ws://127.0.0.1:${server.address().port}`;
    const client = createClient({ url, webSocketImpl: WebSocket, connectionParams, retryAttempts: 0 });
    const replies = [];
    for await (const { data } of client.iterate({ query })) replies.push(data);
    return replies;
  };
}

async function yogaServer(log, isPersisted: boolean) {
  const store = { onParse: ({ params, setParsedDocument }) => setParsedDocument(stored(params.source)) };
  const { useTrafficLog } = require(`${ROOT}/fixtures/traffic/yoga.cjs`);
  const yoga = createYoga({ schema, logging: false, plugins: [...(isPersisted ? [store] : []), useTrafficLog(log)] });
  const subscribe = await serveSockets({
    subscribe: (args) => args.rootValue.subscribe(args),
    async onSubscribe(context, _, params) {
      const enveloped = yoga.getEnveloped({ ...context, req: context.extra.request, params });
      const contextValue = await enveloped.contextFactory();
      return { schema, document: enveloped.parse(params.query), contextValue, rootValue: enveloped };
    },
  });
  const ask = async (query) => (await (await yoga.fetch(`http://127.0.0.1/graphql?query=${query}`)).json()).data;
  return { ask, subscribe };
}

async function apolloServer(log, isPersisted: boolean) {
  const { trafficLogHooks, trafficLogPlugin } = require(`${ROOT}/fixtures/traffic/apollo.cjs`);
  const disabled = require('@apollo/server/plugin/disabled');
  const apollo = new (require('@apollo/server').ApolloServer)({
    schema,
    stopOnTerminationSignals: false,
    parseOptions: { noLocation: isPersisted },
    plugins: [
      trafficLogPlugin(log),
      disabled.ApolloServerPluginUsageReportingDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  onTestFinished(() => apollo.stop());
  const onSubscribe = (_, __, { query }) => (isPersisted ? { schema, document: stored(query) } : undefined);
  const subscribe = await serveSockets({ schema, onSubscribe, ...trafficLogHooks(log) });
  const ask = async (query) => (await apollo.executeOperation({ query })).body.singleResult.data;
  return { ask, subscribe };
}

describe.each([
  ['Yoga', yogaServer],
  ['Apollo', apolloServer],
])('the recipe for %s', (_, start) => {
  async function play(log, isPersisted = false, name: unknown = 'buoy') {
    const { ask, subscribe } = await start(log, isPersisted);
    expect(await ask('{tide}')).toEqual({ tide: 2 });
    expect(await subscribe('subscription { swell }', { 'graphql-client-name': name })).toEqual([{ swell: 3 }]);
  }
  async function record(...how) {
    let text = '';
    await play({ write: (line) => (text += line) }, ...how);
    return text.replace(/"time":\d{13}/g, `"time":"${TODAY}"`);
  }

  test.each([false, true])('records queries and subscriptions (persisted: %s)', async (isPersisted) => {
    const log = await record(isPersisted);
    expect((await readLog(log)).clients.map(({ name }) => name)).toEqual(['buoy', 'unknown']);
    const after = 'type Query { a: Int } type Subscription { b: Int }';
    expect((await failingBy(log, SDL, after)).sort()).toEqual(['Query.tide', 'Subscription.swell']);
  });

  test('writes a readable line whatever a client calls itself', async () => {
    expect((await readLog(await record(false, { odd: 1 }))).clients).toMatchObject([{ name: 'unknown', requests: 2 }]);
  });

  const full = new Error('The disk is full.');
  test.each([
    [
      'throws',
      () => ({
        write() {
          throw full;
        },
      }),
    ],
    ['rejects', () => ({ write: () => Promise.reject(full) })],
    ['emits an error', () => new Writable({ write: (_, __, done) => done(full) })],
  ])('fails no request if the log %s', async (_, createLog) => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    onTestFinished(() => printed.mockRestore());
    await play(createLog());
    expect(printed).toHaveBeenCalledWith('Traffic was not recorded:', full);
  });
});

test("the guide's config reads the file that its recipes write", () => {
  const guide = readFileSync(`${ROOT}/docs/retire-a-field.md`, 'utf8');
  const written = [...guide.matchAll(/(?:createWriteStream|appendFileSync)\('(.*?)'/g)].map(([, file]) => file);
  expect(written).toEqual(Array(3).fill(/^usage:\n {2}from: \[(.*)\]/m.exec(guide)[1]));
});
