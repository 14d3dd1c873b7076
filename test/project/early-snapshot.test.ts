import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { graphql } from '../helpers/product';
import { ROOT } from '../helpers/root';
import { serve, yoga } from '../helpers/server';
import { createRepository, graphqlrc } from '../helpers/team';

// The samples were written by a release that read neither `__Berth` nor the deprecation of `Tug`.

const sample = (name) => readFileSync(`${ROOT}/fixtures/early-snapshot/${name}`, 'utf8');
const SNAPSHOT = '.graphql-changelog/CHANGELOG.graphql';
const deprecateFerry = (text) => text.replace('type Ferry', 'type Ferry @deprecated(reason: "Swim.")');
const removeWidth = (text) => text.replace('  width: Int\n', '');

function upgraded(options = {}, files = {}) {
  const team = createRepository({
    ...graphqlrc(options),
    'schema.graphql': sample('schema.graphql'),
    'CHANGELOG.md': sample('CHANGELOG.md'),
    [SNAPSHOT]: sample('snapshot.graphql'),
    ...files,
  });
  team.push();
  return team;
}

describe('a snapshot that lacks details which git has', () => {
  test('stays as it is, and a break in such a detail is seen at once', async () => {
    const team = upgraded();
    expect((await team.ok('check', '--fail-on-stale')).output).not.toMatch(/gap|Berth|Tug/);
    await team.ok('write');
    expect([team.read('CHANGELOG.md'), team.read(SNAPSHOT)]).toEqual([
      sample('CHANGELOG.md'),
      sample('snapshot.graphql'),
    ]);
    team.edit('schema.graphql', removeWidth);
    expect(await team.run('check')).toMatchObject({ code: 1, output: expect.stringContaining('__Berth.width') });
  });

  test.each([
    ['merged', (text) => text, true],
    ['taken back', () => sample('schema.graphql'), false],
  ])('leaves no gap after a new deprecation that is %s', async (_, then, isListed) => {
    const team = upgraded();
    team.branch('swim');
    for (const edit of [deprecateFerry, then]) {
      team.edit('schema.graphql', edit);
      await team.ok('write');
    }
    team.commit();
    await team.merge('swim');
    expect((await team.ok('check', '--fail-on-stale')).output).not.toContain('gap');
    expect(team.read('CHANGELOG.md').includes('Swim.')).toBe(isListed);
    expect(team.read('CHANGELOG.md')).not.toMatch(/Berth|Tug/);
  });

  test('gives a release only what has changed since', async () => {
    const team = upgraded({ writeOn: 'release' });
    await team.ok('write');
    team.push();
    team.edit('schema.graphql', deprecateFerry);
    team.push();
    await team.ok('release', '1.0.0');
    expect(team.read('CHANGELOG.md')).toContain('Swim.');
    expect(team.read('CHANGELOG.md')).not.toMatch(/Berth|Tug/);
  });
});

test('details that git lacks are stored by the first run, with no change and no gap', async () => {
  const team = upgraded({}, { '.gitignore': 'node_modules\nschema.graphql\n' });
  expect((await team.ok('write')).output).not.toMatch(/gap|Berth|Tug/);
  expect(team.read('CHANGELOG.md')).not.toMatch(/Berth|Tug|^## /m);
  team.push();
  expect((await team.ok('check', '--fail-on-stale')).output).not.toContain('gap');
  team.edit('schema.graphql', removeWidth);
  expect((await team.run('check')).code).toBe(1);
});

test('a marker that was written without the details still knows a baseline that has them', async () => {
  const team = upgraded({ baseline: 'git:origin/main:schema.graphql' });
  team.edit('schema.graphql', deprecateFerry);
  expect((await team.ok('write')).output).not.toContain('gap');
  expect(team.read('CHANGELOG.md')).toContain('Swim.');
});

test('a deprecated type is dated by its entry, is listed, and may go', async () => {
  const team = upgraded({ deprecation: { allowRemoval: true } });
  team.edit('schema.graphql', (text) => text.replace('@dry', '@dry @deprecated(reason: "Get wet.")'));
  await team.ok('write');
  team.push();
  const { stdout } = await team.ok('deprecations', '--format', 'json');
  expect(JSON.parse(stdout).deprecations).toMatchObject([
    { coordinate: '@dry', reason: 'Get wet.', since: expect.any(String), status: 'removable' },
    { coordinate: 'Tug', reason: 'Use Ferry.', status: 'removable' },
  ]);
});

test("an endpoint's deprecated directive is no removal", async () => {
  const options = { experimentalDirectivesOnDirectiveDefinitions: true };
  const sdl = 'directive @dry @deprecated(reason: "Get wet.") on FIELD type Query { a: ID }';
  const url = await serve(yoga('type Query { a: ID }', { schema: graphql.buildSchema(sdl, options) }));
  const team = createRepository({ 'old.graphql': 'directive @dry on FIELD type Query { a: ID }' });
  expect((await team.ok('diff', 'old.graphql', `${url}/graphql`, '--format', 'markdown')).stdout).toContain('Get wet.');
});
