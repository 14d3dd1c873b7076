import { expect, test } from 'vitest';
import { createRepository, graphqlrc } from '../helpers/team';
import { query } from '../helpers/text';

/** A client of the fields a to d that selects a and b, with its first run on the trunk. */
async function createClient(options = {}) {
  const team = createRepository({
    ...graphqlrc({ role: 'client', operations: 'app/*.graphql', ...options }),
    'app/page.graphql': 'query Page {\n  a\n  b\n}\n',
  });
  await team.ok('write');
  team.push();
  return team;
}

test('a branch that mends a query keeps the cause in its entry, and rewrites one draft', async () => {
  const team = await createClient();
  team.branch('upgrade');
  team.schema('a', 'c');
  expect(await team.run('write')).toMatchObject({ code: 1, stderr: expect.stringContaining('app/page.graphql:3') });
  team.write({ 'app/page.graphql': 'query Page { a }' });
  expect((await team.ok('write')).stderr).toBe('');
  team.commit();
  await team.ok('check', '--fail-on-stale');

  team.schema('a: Int @deprecated', 'c');
  await team.ok('write');
  expect(team.read().match(/^(###|- |This project).*/gm)).toEqual([
    'This project meets 1 breaking change and 1 deprecation. 1 more does not concern it.',
    '### Breaking',
    '- Field `Query.b` was removed. It was used by `Page`.',
    '### Deprecated',
    '- `Query.a`. Used by `Page`.',
  ]);
});

test('under writeOn: release a run stores nothing, and the release tells what was mended or is broken', async () => {
  const team = await createClient({ writeOn: 'release' });
  team.write({ 'app/page.graphql': 'query Page { a }', 'app/more.graphql': 'query More { c }' });
  team.schema('a', 'c');
  const before = team.files();
  expect((await team.ok('write')).stdout).toContain('This project meets 1 breaking change.');
  expect(team.files()).toEqual(before);
  team.push();

  team.schema('a');
  expect((await team.run('check')).code).toBe(1);
  const { stdout, stderr } = await team.ok('release');
  expect(stdout).toMatch(/`Query.b`.*It was used by `Page`/);
  expect(stdout).toMatch(/`Query.c`.*It breaks `More`/);
  expect(stderr).toContain('no longer accepts More');
  expect(stderr).not.toContain('approved');
});

test('--fail-within fails only for what is written out and due', async () => {
  const day = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  const goes = (days: number) => `@deprecated(reason: "Removal on ${day(days)}.")`;
  const team = await createClient();
  team.write({
    'schema.graphql': `${query(`a: Int ${goes(20)}`, 'b: Rig', `c: Int ${goes(-1)}`)} enum Rig { OLD ${goes(-1)} NEW }`,
  });
  const codeWithin = async (days: string) => (await team.run('deprecations', '--fail-within', days)).code;
  expect([await codeWithin('19'), await codeWithin('20')]).toEqual([0, 1]);
  expect((await team.run('deprecations', '--role', 'owner', '--fail-within', '20')).code).toBe(2);
});

test('an owner under failOn: broken hears when only an edit to a query lets a break pass', async () => {
  const team = await createClient({ role: 'owner', failOn: 'broken' });
  team.branch('work');
  team.schema('a', 'b');
  expect((await team.ok('check')).stderr).toBe('');
  team.schema('a');
  expect((await team.run('check')).code).toBe(1);
  team.write({ 'app/page.graphql': 'query Page { a }' });
  expect((await team.ok('check')).stderr).toContain('also edits the operations');
});
