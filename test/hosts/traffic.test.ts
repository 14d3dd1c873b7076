import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createProject, onDay } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { serve, yoga } from '../helpers/server';
import { mentions, query } from '../helpers/text';
import { lines, request } from '../helpers/traffic';

const require = createRequire(import.meta.url);
const logOf = (project) => ({ write: (line) => appendFileSync(project.path('traffic.jsonl'), line) });

function send(url: string, body, client: string, version: string) {
  const headers = {
    'content-type': 'application/json',
    'apollographql-client-name': client,
    'apollographql-client-version': version,
  };
  return fetch(url, { method: 'POST', headers, body: JSON.stringify(body) }).then((response) => response.json());
}

test('a field is retired, from the first request to the changelog', async () => {
  const project = createProject({ 'schema.graphql': query('title', 'name') });
  const { useTrafficLog } = require(`${ROOT}/fixtures/traffic/yoga.cjs`);
  const url = `${await serve(yoga(query('title', 'name'), { plugins: [useTrafficLog(logOf(project))] }))}/graphql`;
  onTestFinished(() => void vi.useRealTimers());
  async function callOn(day: string, iosField: string, iosVersion: string) {
    vi.setSystemTime(day);
    await send(url, { query: '{ title }' }, 'web', '9');
    await send(url, { query: `query Home { ${iosField} }` }, 'ios', iosVersion);
    await send(url, { query: '{ not valid' }, 'scanner', '1');
  }
  const statusOn = async (day) =>
    JSON.parse((await project.cli(['deprecations', '--format', 'json'], onDay(day))).stdout).deprecations[0].status;
  const deprecated = ['title', 'name: Int @deprecated(reason: "Use `title`. Removal on 2030-02-01.")'];

  project.configure('preset', {
    usage: { from: 'traffic.jsonl' },
    deprecation: { allowRemoval: true, minDays: 14, keepPromises: true, whenUnused: true },
  });
  await project.codegen([], onDay('2030-01-01'));
  project.git('init', '-q', '-b', 'main');
  project.write({ '.gitignore': 'node_modules\ntraffic.jsonl\n' });
  project.commit('Start', '2030-01-01');
  project.publish();
  await callOn('2030-01-01', 'name', '1.0');
  project.schema(...deprecated);
  expect((await project.codegen([], onDay('2030-01-02'))).code).toBe(0);
  project.commit('Deprecate', '2030-01-02');
  project.publish();

  await callOn('2030-02-10', 'name', '1.0');
  project.schema('title');
  const refused = await project.codegen([], onDay('2030-02-11'));
  expect([refused.code, refused.output.match(/Sent by.*/)?.[0]]).toEqual([
    1,
    'Sent by: ios 1.0 (1 request, last on 2030-02-10)',
  ]);

  project.schema(...deprecated);
  await callOn('2030-03-01', 'title', '2.0');
  expect([await statusOn('2030-03-12'), await statusOn('2030-03-13')]).toEqual(['in-use', 'removable']);
  project.schema('title');
  expect((await project.codegen([], onDay('2030-03-13'))).code).toBe(0);
  expect(project.read()).toMatch(/## 2030-03-13[^]*`Query.name`.*removed[^]*## 2030-01-02/);
  expect(project.read()).not.toContain('ios');
});

test("Apollo Server's recipe records requests, the persisted ones too", async () => {
  const { ApolloServer } = require('@apollo/server');
  const disabled = require('@apollo/server/plugin/disabled');
  const { trafficLogPlugin } = require(`${ROOT}/fixtures/traffic/apollo.cjs`);
  const project = createProject({ 'old.graphql': query('a', 'b'), 'new.graphql': query('a') });
  const server = new ApolloServer({
    typeDefs: query('a', 'b'),
    stopOnTerminationSignals: false,
    plugins: [
      trafficLogPlugin(logOf(project)),
      disabled.ApolloServerPluginUsageReportingDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  const listen = { host: '127.0.0.1', port: 0 };
  const { url } = await require('@apollo/server/standalone').startStandaloneServer(server, { listen });
  onTestFinished(() => server.stop());

  const extensions = { persistedQuery: { version: 1, sha256Hash: createHash('sha256').update('{ b }').digest('hex') } };
  await send(url, { query: '{ b }', extensions }, 'ios', '4.2');
  await send(url, { extensions }, 'ios', '4.2');
  await send(url, { query: '{ a }' }, 'web', '9');
  await send(url, { query: '{ not valid' }, 'scanner', '1');
  const gate = ['diff', 'old.graphql', 'new.graphql', '--fail-on', 'used', '--usage', 'traffic.jsonl'];
  const { code, output } = await project.cli(gate);
  expect([code, output]).toEqual([1, expect.stringMatching(/Sent by: ios 4\.2 \(2 requests, last on [\d-]+\)$/m)]);
});

test('--watch reads traffic again only when it has changed', async () => {
  const used = (field) => lines(request(`{ ${field} }`, { time: Date.now() }));
  const project = createProject({
    'schema.graphql': query('a', 'b', 'c', 'd'),
    'traffic.jsonl': used('a'),
    'spy.cjs': `const fs = require('node:fs');
      const { createReadStream } = fs;
      fs.createReadStream = (path, ...rest) => {
        if (String(path).endsWith('traffic.jsonl')) console.error('Traffic is read.');
        return createReadStream(path, ...rest);
      };
      exports.plugin = () => '';`,
  });
  const spy = { generates: { 'spy.txt': { plugins: ['./spy.cjs'] } } };
  project.configure('preset', { failOn: 'used', usage: { from: 'traffic.jsonl' } }, spy);
  await project.cli(['write']);
  const watcher = project.watch();
  const reads = () => watcher.output.split('Traffic is read.').length - 1;
  // The watcher starts a moment after it says so, and would miss a single early save.
  const saving = (fields, read) =>
    expect.poll(() => (project.schema(...fields), read()), { timeout: 60_000, interval: 1000 });
  await expect.poll(() => watcher.output, { timeout: 60_000 }).toContain('Watching for changes');
  await saving(['a', 'b', 'c'], () => mentions(project.read(), 'Query.d')).toBe(1);
  await saving(['a', 'b'], () => mentions(project.read(), 'Query.c')).toBe(1);
  expect(reads()).toBe(1);
  logOf(project).write(used('b'));
  await saving(['a'], () => watcher.output).toContain('Sent by: web');
});
