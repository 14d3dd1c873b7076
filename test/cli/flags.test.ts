import { describe, expect, test } from 'vitest';
import { createProject, run } from '../helpers/project';
import { serve } from '../helpers/server';
import { createTeam, type Team } from '../helpers/team';
import { query } from '../helpers/text';

/** The words that bash makes of the printed `approve` command. */
async function printedApprove(team: Team, output: string): Promise<string[]> {
  const line = /npx graphql-changelog (approve .*)/.exec(output)[1];
  expect(line).not.toContain("'");
  return (await run('bash', ['-c', `printf '%s\\n' ${line}`], team.dir)).stdout.trimEnd().split('\n');
}

describe('the printed approve command', () => {
  const SCHEMA = `${query('a', 'hue(x: Int): Hue', 'b: Int @deprecated')} enum Hue { RED }`;
  test.each([
    ['a raised rule', ['--rules', 'enum-value-added=breaking,field-added=safe'], SCHEMA.replace('RED', 'RED TAN')],
    ['a switch', ['--allow-removal', '--min-days', '30'], SCHEMA.replace(/ {2}b:.*/, '')],
    ['an argument', ['--ignore-coordinates', 'Beta*'], SCHEMA.replace('(x: Int)', '')],
    [
      'another changelog',
      ['--output', 'My API.md', '--baseline', 'git:HEAD:schema.graphql'],
      SCHEMA.replace('a: Int', ''),
    ],
  ])('works when pasted, after a failure with %s', async (_, flags, changed) => {
    const team = await createTeam({}, { 'schema.graphql': SCHEMA });
    team.write({ 'schema.graphql': changed });
    const failed = await team.run('check', ...flags);
    expect(failed.code).toBe(1);
    const words = await printedApprove(team, failed.output);

    expect(await team.run(...words)).toMatchObject({ code: 2, stderr: expect.stringContaining('only stands in') });
    await team.ok(...words.with(-1, 'Every app copes.'));
    await team.ok('check', ...flags);
  });
});

test('--output chooses one of several changelogs in check, as in the other commands', async () => {
  const team = await createTeam(
    {},
    {
      '.graphqlrc.json': {
        schema: 'schema.graphql',
        extensions: { changelog: [{ output: 'A.md' }, { output: 'B.md', failOn: 'never' }] },
      },
    },
  );
  team.schema('a');
  expect([
    (await team.run('check', '--output', 'A.md')).code,
    (await team.run('check', '--output', 'B.md')).code,
  ]).toEqual([1, 0]);
});

test('commas separate pointers in the flags of check, as in those of diff', async () => {
  const team = await createTeam({}, { 'one.gql': 'query One { a }', 'two.gql': 'query Two { b }' });
  team.schema('a');
  const { code, output } = await team.run('check', '--fail-on', 'used', '--operations', 'one.gql,two.gql');
  expect([code, output]).toEqual([1, expect.stringContaining('Two')]);
});

test.each(['codegen', 'graphql-config'])(
  '--header reaches each URL of a %s file, beside its own headers',
  async (kind) => {
    const today = new Date().toISOString().slice(0, 10);
    const bodies = {
      '/new.graphql': query('a'),
      '/old.graphql': query('a', 'b'),
      '/app.graphql': 'query App { a }',
      '/more.graphql': 'query More { a }',
      '/log': `${JSON.stringify({ time: today, query: '{ b }', client: 'kiosk' })}\n`,
    };
    const served = new Set();
    const origin = await serve(({ url, headers }, response) => {
      const isAllowed = headers.authorization === 'Key' && (url !== '/new.graphql' || headers['x-tenant'] === 'acme');
      if (isAllowed) served.add(url);
      response.writeHead(isAllowed ? 200 : 401).end(isAllowed ? bodies[url] : '');
    });
    const schema = [{ [`${origin}/new.graphql`]: { headers: { 'X-Tenant': 'acme', Authorization: 'Stale' } } }];
    const options = {
      baseline: `${origin}/old.graphql`,
      operations: `${origin}/more.graphql`,
      usage: { from: `${origin}/log` },
      failOn: 'used',
    };
    const project = createProject(
      kind === 'codegen'
        ? {
            'codegen.json': {
              generates: { 'API.md': { schema, preset: 'graphql-codegen-changelog', presetConfig: options } },
            },
          }
        : { '.graphqlrc.json': { schema, documents: `${origin}/app.graphql`, extensions: { changelog: options } } },
    );
    const { code, output } = await project.cli(['check', '--header', 'authorization: Key']);
    expect([code, output]).toEqual([1, expect.stringContaining('kiosk')]);
    expect(served.size).toBe(kind === 'codegen' ? 4 : 5);
  },
);

test('check --format json prints one document for all changelogs, whatever became of each', async () => {
  const projectOf = (schema: string, baseline: string) => ({ schema, extensions: { changelog: { baseline } } });
  const project = createProject({
    'small.graphql': query('a'),
    'large.graphql': query('a', 'b'),
    '.graphqlrc.json': {
      projects: {
        grows: projectOf('large.graphql', 'small.graphql'),
        shrinks: projectOf('small.graphql', 'large.graphql'),
        lost: projectOf('gone.graphql', 'large.graphql'),
      },
    },
  });
  const reportOf = async (...sides: string[]) =>
    JSON.parse((await project.cli(['diff', ...sides, '-f', 'json'])).stdout);
  const { code, stdout, stderr } = await project.cli(['check', '--format', 'json']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('1 passed, 1 failed, 1 error.')]);
  expect(JSON.parse(stdout)).toEqual({
    formatVersion: 1,
    changelogs: [
      {
        name: 'grows',
        status: 'passed',
        output: 'CHANGELOG.grows.md',
        staleFiles: ['CHANGELOG.grows.md'],
        report: await reportOf('small.graphql', 'large.graphql'),
      },
      {
        name: 'shrinks',
        status: 'failed',
        output: 'CHANGELOG.shrinks.md',
        report: await reportOf('large.graphql', 'small.graphql'),
      },
      { name: 'lost', status: 'error', error: expect.stringContaining('gone.graphql does not exist') },
    ],
  });
  expect((await project.cli(['check', '--format', 'html'])).stderr).toContain('must be text, json, github or gitlab');
});
