import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createProject, onDay, STACK_TRACE } from '../helpers/project';
import { reply, serve } from '../helpers/server';
import { query } from '../helpers/text';
import { everyDay, lines, request, TODAY } from '../helpers/traffic';

const IOS = { client: 'ios', clientVersion: '4.2', time: '2030-03-20', count: 1200, variables: { key: 'hunter2' } };
const LOG = lines(...everyDay('{ a }'), request('{ b(key: "hunter2") }', IOS));
const B = 'b(key: ID): Int';
const SENT = 'ios 4.2 (1,200 requests, last on 2030-03-20)';

function setUp(files = {}) {
  const project = createProject({
    'old.graphql': query('a', B, 'c'),
    'schema.graphql': query('a', B, 'c'),
    'no-b.graphql': query('a', 'c'),
    'no-c.graphql': query('a', B),
    'log.jsonl': LOG,
    ...files,
  });
  const cli = (...args) => project.cli(args, onDay(TODAY));
  const diff = (after, usage, ...flags) =>
    cli('diff', 'old.graphql', after, '--fail-on', 'used', '--usage', usage, ...flags);
  return { project, cli, diff };
}

describe('failOn: used', () => {
  test.each(['text', 'html', 'github', 'json', 'markdown'])(
    'fails a used break as %s, and prints no literal',
    async (format) => {
      const { code, output } = await setUp().diff('no-b.graphql', 'log.jsonl', '--format', format);
      expect(code).toBe(1);
      expect(output).not.toContain('hunter2');
      if (['text', 'html', 'github'].includes(format)) expect(output).toContain(SENT);
    },
  );

  test('passes an unused break, and says what that rests on', async () => {
    const { code, output } = await setUp().diff('no-c.graphql', 'log.jsonl');
    expect([code, output]).toEqual([0, expect.stringContaining('1,231 requests from 2030-03-01 to 2030-03-31')]);
  });

  test('follows the flags on traffic', async () => {
    const { diff } = setUp();
    for (const flag of ['--usage-days=5', '--min-requests=1201', '--ignore-clients=ios'])
      expect((await diff('no-b.graphql', 'log.jsonl', flag)).code, flag).toBe(0);
  });

  test("a client's name cannot write to the terminal or the page", async () => {
    const { diff } = setUp({ 'log.jsonl': lines(request('{ b }', { client: '\u001b[2J<img src=x>\n::error::' })) });
    expect((await diff('no-b.graphql', 'log.jsonl')).output).not.toContain('\u001b');
    expect((await diff('no-b.graphql', 'log.jsonl', '--format', 'html')).stdout).not.toContain('<img src=x>');
  });

  test('finds an id in a manifest', async () => {
    const { diff } = setUp({
      'manifest.json': { abc: 'query Till { b }' },
      'log.jsonl': lines({ ...IOS, id: 'sha256:abc' }),
    });
    expect((await diff('no-b.graphql', 'log.jsonl', '--operations', 'manifest.json')).output).toContain(SENT);
  });

  test.each(['missing.jsonl', 'missing/*.jsonl', 'bad.jsonl'])('cannot pass on %s', async (usage) => {
    const { code, output } = await setUp({ 'bad.jsonl': `oops\n${LOG}` }).diff('no-c.graphql', usage);
    expect([code, output]).toEqual([2, expect.stringContaining(usage)]);
    expect(output).not.toMatch(STACK_TRACE);
  });
});

describe('URLs', () => {
  test('are read with their headers, gzipped or not', async () => {
    const origin = await serve((incoming, response) =>
      incoming.headers['x-key'] === 'k' ? response.end(gzipSync(LOG)) : response.writeHead(401).end(),
    );
    const { diff } = setUp();
    expect((await diff('no-b.graphql', `${origin}/log.gz`, '--header', 'x-key: k')).output).toContain(SENT);
    const { code, output } = await diff('no-c.graphql', `${origin}/log.gz?password=hunter2`);
    expect([code, output.includes('401'), output.includes('hunter2')]).toEqual([2, true, false]);
  });

  test('a reply that breaks off is neither trusted nor counted twice', async () => {
    let calls = 0;
    const origin = await serve((_, response) =>
      calls++ > 0 ? response.end(LOG) : response.write(LOG, () => response.destroy()),
    );
    expect((await setUp().diff('no-b.graphql', origin)).output).toContain(SENT);
  });

  test('the body of an error is not printed, as it may quote a request', async () => {
    const origin = await serve(reply(400, 'Cannot parse { b(key: "hunter2") }'));
    const { code, output } = await setUp().diff('no-c.graphql', origin);
    expect([code, output.includes('hunter2')]).toEqual([2, false]);
  });
});

describe('a project', () => {
  test('reads no traffic without a break to judge', async () => {
    let calls = 0;
    const from = await serve((_, response) => (calls++, response.end(LOG)));
    const { project, cli } = setUp();
    project.configure('preset', { failOn: 'used', usage: { from } });
    await cli('write');
    project.schema('a', B, 'c', 'd');
    expect([(await cli('write')).code, (await cli('check')).code, calls]).toEqual([0, 0, 0]);
    project.schema('a', B);
    expect([(await cli('write')).code, calls]).toEqual([0, 1]);
  });

  test('stores the same bytes whatever the traffic', async () => {
    const reports = { json: 'r.json', html: 'r.html', upcoming: 'UPCOMING.md', changeset: { package: 'api' } };
    const allow = [{ change: 'field-removed:Query.b', reason: 'Agreed' }];
    const stored = async (log) => {
      const { project, cli } = setUp({ 'log.jsonl': log });
      project.configure('preset', { failOn: 'used', usage: { from: 'log.jsonl' }, reports, allow });
      await cli('write');
      project.schema('a: Int @deprecated(reason: "Removal on 2030-04-01.")');
      expect((await cli('write')).code).toBe(0);
      const files = project.files();
      await project.cli(['write'], onDay('2030-04-02'));
      expect(project.read('UPCOMING.md')).toBe(files['UPCOMING.md']);
      return { ...files, 'log.jsonl': '' };
    };
    expect(await stored(LOG)).toEqual(await stored(lines(request('{ a }'))));
  });

  test('whenUnused fails where nothing tells of use, and an early removal warns', async () => {
    const { cli } = setUp({ 'old.graphql': query('a', B, 'c: Int @deprecated(reason: "Removal on 2031-01-01.")') });
    const remove = (...flags) => cli('diff', 'old.graphql', 'no-c.graphql', '--allow-removal', ...flags);
    expect(await remove('--when-unused')).toMatchObject({ code: 1, output: expect.stringContaining('cannot tell') });
    expect(await remove('--when-unused', '--usage', 'log.jsonl')).toMatchObject({
      code: 0,
      output: expect.stringMatching(/That rests on 1,231 requests[^]*removed too early/),
    });
    expect((await remove('--keep-promises')).code).toBe(1);
  });
});

describe('the usage command', () => {
  test('writes a summary that gives the same verdict', async () => {
    const { project, cli, diff } = setUp();
    expect((await cli('usage', 'log.jsonl', '--out', 'sum.json.gz')).code).toBe(0);
    expect(gunzipSync(Buffer.from(project.files()['sum.json.gz'], 'latin1')).toString()).not.toContain('hunter2');
    expect(await diff('no-b.graphql', 'sum.json.gz')).toEqual(await diff('no-b.graphql', 'log.jsonl'));
  });

  test('overwrites no other file, and counts no summary twice', async () => {
    const { project, cli } = setUp({ 'broken.gz': Buffer.from([0x1f, 1, 2, 3]) });
    for (const out of ['log.jsonl', 'broken.gz'])
      expect((await cli('usage', 'log.jsonl', '--out', out)).output).toContain('is no summary');
    expect(project.read('log.jsonl')).toBe(LOG);
    await cli('usage', '*.jsonl', '--out', 'sum.jsonl');
    expect((await cli('usage', '*.jsonl', '--out', 'sum.jsonl')).output).toContain('could count twice');
  });
});
