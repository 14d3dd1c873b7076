import { expect, test } from 'vitest';
import { run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createTeam, type Team, timesIn } from '../helpers/team';

const createPackage = (output = 'SCHEMA.md'): Promise<Team> =>
  createTeam(
    { output, reports: { changeset: { package: 'api' } } },
    {
      'package.json': { name: 'api', version: '1.0.0' },
      '.changeset/config.json': { changelog: `${ROOT}/node_modules/@changesets/cli/changelog`, baseBranch: 'main' },
    },
  );

const changesets = (team: Team): string[] => team.pending('.changeset').filter((file) => file.endsWith('.md'));

async function work(team: Team, name: string, from: string, fields: string[]): Promise<void> {
  team.branch(name, from);
  team.schema(...fields);
  await team.ok('approve', '--all', '--reason', 'Unused.');
  await team.ok('write');
  team.commit();
}

async function version(team: Team): Promise<string> {
  const result = await run(process.execPath, [`${ROOT}/node_modules/@changesets/cli/bin.js`, 'version'], team.dir);
  expect(result).toMatchObject({ code: 0 });
  await team.ok('check', '--fail-on-stale');
  team.push();
  return JSON.parse(team.read('package.json')).version;
}

test('each branch has a changeset of its own, which the changesets CLI releases once', async () => {
  const team = await createPackage();
  await work(team, 'add', 'main', ['first', 'a', 'b', 'c', 'd']);
  await work(team, 'stacked', 'add', ['first', 'a', 'b', 'second', 'c', 'd']);
  await work(team, 'remove', 'main', ['a', 'b', 'c']);
  await team.merge('add');
  await team.merge('stacked');
  expect(changesets(team)).toHaveLength(2);
  expect(await version(team)).toBe('1.1.0');
  await team.merge('remove', '--squash');
  expect(await version(team)).toBe('2.0.0');
  expect(changesets(team)).toEqual([]);
  for (const words of ['Query.first', 'Query.second', 'Query.d', 'Unused.'])
    expect(timesIn(team.read(), words), words).toBe(1);
  await team.ok('release', '2.0.0');
  expect(changesets(team)).toEqual([]);
});

test('a committed changeset is deleted when its change is undone, and a later change gets its own', async () => {
  const team = await createPackage();
  await work(team, 'add', 'main', ['a', 'b', 'c', 'd', 'e']);
  const files = changesets(team);
  team.schema('a', 'b', 'c', 'd', 'f');
  await team.ok('write');
  const further = changesets(team).filter((file) => !files.includes(file));
  expect(further.map((file) => team.read(file))).toEqual([expect.stringContaining('Query.f')]);
  expect(changesets(team)).toEqual(further);
  team.schema('a', 'b', 'c', 'd');
  await team.ok('write');
  expect(changesets(team)).toEqual([]);
});

test('a branch that undoes a change merges after another has picked that change', async () => {
  const team = await createPackage();
  await work(team, 'add', 'main', ['a', 'b', 'c', 'd', 'e']);
  team.branch('picker', 'main');
  team.git('cherry-pick', '-x', 'add');
  team.git('switch', '-q', 'add');
  team.schema('first', 'a', 'b', 'c', 'd');
  await team.ok('write');
  team.commit();
  await team.merge('picker');
  await team.merge('add');
  const texts = changesets(team).map((file) => team.read(file));
  expect(texts.map((text) => text.match(/Query\.\w+/g)).sort()).toEqual([['Query.e'], ['Query.first']]);
});

test("a stacked branch that undoes its parent's change does not land the parent's changeset", async () => {
  const team = await createPackage();
  await work(team, 'add', 'main', ['a', 'b', 'c', 'd', 'e']);
  team.branch('stacked', 'add');
  team.schema('first', 'a', 'b', 'c', 'd');
  await team.ok('write');
  team.commit();
  await team.merge('stacked', '--squash');
  expect(changesets(team).map((file) => team.read(file))).toEqual([expect.not.stringContaining('Query.e')]);
  team.git('switch', '-q', '--detach');
  team.git('merge', '-q', '--no-edit', 'add');
  await team.ok('check', '--fail-on-stale');
});

test('codegen deletes a changeset that is no longer true, but not under --check', async () => {
  const presetConfig = { writeOn: 'release', reports: { changeset: { package: 'api' } } };
  const team = await createPackage();
  team.write({
    'codegen.json': {
      schema: 'schema.graphql',
      generates: { 'SCHEMA.md': { preset: 'graphql-codegen-changelog', presetConfig } },
    },
  });
  await work(team, 'add', 'main', ['a', 'b', 'c', 'd', 'e']);
  team.schema('a', 'b', 'c', 'd');
  expect((await team.codegen(['--check'])).code).toBe(1);
  expect(changesets(team)).toHaveLength(1);
  expect((await team.codegen()).code).toBe(0);
  expect(changesets(team)).toEqual([]);
});

test('a detached checkout of several branches passes, and fails for a change without a changeset', async () => {
  const team = await createPackage();
  await work(team, 'one', 'main', ['first', 'a', 'b', 'c', 'd']);
  await work(team, 'two', 'main', ['a', 'b', 'c', 'd', 'last']);
  team.git('checkout', '-q', '--detach');
  team.git('merge', '-q', '--no-edit', 'one');
  await team.ok('check', '--fail-on-stale');
  team.schema('first', 'a', 'b', 'c', 'd', 'last', 'more');
  expect((await team.run('check', '--fail-on-stale')).code).toBe(1);
});

test('the changesets CLI may write to the same changelog', async () => {
  const team = await createPackage('CHANGELOG.md');
  await work(team, 'add', 'main', ['a', 'b', 'c', 'd', 'e']);
  await team.merge('add');
  expect(await version(team)).toBe('1.1.0');
  await team.ok('release');
  await team.ok('check', '--fail-on-stale');
});
