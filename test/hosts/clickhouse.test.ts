import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { createProject } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { query } from '../helpers/text';

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A server of the test's own, on loopback, with its data in the project's folder. */
async function startClickHouse(project): Promise<string> {
  const port = await freePort();
  project.write({
    'store/config.xml': `<yandex>
      <logger><level>information</level><console>1</console></logger>
      <listen_host>127.0.0.1</listen_host><http_port>${port}</http_port>
      <path>${project.path('store/data')}/</path><mark_cache_size>10000000</mark_cache_size>
      <users_config>${project.path('store/users.xml')}</users_config>
    </yandex>`,
    'store/users.xml': `<yandex>
      <profiles><default/></profiles><quotas><default/></quotas>
      <users><default>
        <password>open-sesame</password><networks><ip>127.0.0.1</ip></networks>
        <profile>default</profile><quota>default</quota>
      </default></users>
    </yandex>`,
  });
  const server = spawn('clickhouse-server', [`--config-file=${project.path('store/config.xml')}`], {
    cwd: project.path('store'),
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(server, 'spawn');
  const closed = once(server, 'close');
  onTestFinished(async () => void (server.kill('SIGKILL'), await closed));
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  await expect.poll(() => log, { timeout: 30_000 }).toContain('Ready for connections');
  return `http://127.0.0.1:${port}`;
}

test('the query of the guide is a pointer to traffic', async () => {
  const project = createProject({ 'old.graphql': query('a', 'b(id: ID): Int', 'c') });
  const origin = await startClickHouse(project);
  const headers = { 'X-ClickHouse-User': 'default', 'X-ClickHouse-Key': 'open-sesame' };
  async function execute(body: string) {
    const response = await fetch(origin, { method: 'POST', headers, body });
    expect([await response.text(), response.status]).toEqual(['', 200]);
  }
  await execute(`CREATE TABLE graphql_requests (timestamp DateTime, document String, operation_name String,
    client_name String, client_version String) ENGINE = MergeTree() ORDER BY timestamp`);
  const insert = (time, values, amount) =>
    execute(`INSERT INTO graphql_requests SELECT ${time}, ${values} FROM numbers(${amount})`);
  await insert('now() - (number % 30) * 86400', `'{ a }', '', 'web', ''`, 90_000);
  await insert('now() - 86400', `'query Till { b(id: ?) }', 'Till', 'ios', '4.2'`, 1200);
  await insert('now() - 40 * 86400', `'{ c }', '', 'ios', '1.0'`, 5);

  const sql = readFileSync(`${ROOT}/fixtures/traffic/clickhouse.sql`, 'utf8');
  function check(fields: string[], text = sql) {
    project.schema(...fields);
    const from = [{ [`${origin}/?query=${encodeURIComponent(text)}`]: { headers, retries: 0 } }];
    project.configure('preset', { baseline: 'old.graphql', failOn: 'used', usage: { from } });
    return project.cli(['write']);
  }
  const withoutC = ['a', 'b(id: ID): Int'];
  expect(await check(['a', 'c'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('ios 4.2 (1,200 requests'),
  });
  expect((await check(withoutC, sql.replace('graphql_requests', 'missing'))).code).toBe(2);
  expect(await check(withoutC)).toMatchObject({ code: 0, output: expect.stringContaining('rests on 91,200 requests') });
});
