import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { buildSchema, introspectionFromSchema } from 'graphql';
import { describe, expect, test } from 'vitest';
import { CLI } from '../helpers/project';
import { createRepository, createTeam, graphqlrc, PENDING, type Team, timesIn } from '../helpers/team';

const SNAPSHOT = '.graphql-changelog/CHANGELOG.graphql';
const CLIENT = [{ role: 'client', operations: 'q.gql' }, { 'q.gql': 'query A { a }' }] as const;
const rename = (team: Team, ...files: string[]) =>
  files.forEach((file) => team.edit(file, (text) => text.replace(/\bd: /, 'z: ')));

async function release(team: Team, version: string, ...fields: string[]): Promise<string> {
  team.schema(...fields);
  const { stdout } = await team.ok('release', version);
  team.commit();
  return stdout;
}

describe('a snapshot that is not where the changelog ends', () => {
  test.each([[{}, {}], CLIENT])('is mended after a search and replace (%j)', async (options, files) => {
    const team = await createTeam(options, files);
    const before = team.read(SNAPSHOT);
    rename(team, SNAPSHOT);
    team.push();
    expect((await team.ok('write')).stderr).toContain('taken from git');
    expect(team.read(SNAPSHOT)).toBe(before);
  });

  test('hides no break from a release', async () => {
    const team = await createTeam();
    rename(team, SNAPSHOT, 'schema.graphql');
    team.push();
    expect((await team.ok('release')).stdout).toContain('Query.d');
  });

  test('hides no break under `writeOn: change`', async () => {
    const team = await createTeam({ writeOn: 'change' });
    rename(team, SNAPSHOT, 'schema.graphql');
    team.push();
    expect((await team.run('write')).code).toBe(1);
    await team.land(['a', 'b', 'c', 'z'], 'Renamed.');
    expect(team.read()).toContain('Query.d');
    expect((await team.ok('check', '--fail-on-stale')).stderr).not.toContain('taken from git');
  });

  test.each([SNAPSHOT, 'CHANGELOG.md'])('tells a change once if a revert took only %s', async (file) => {
    const team = await createTeam();
    await release(team, '1.0.0', 'a', 'b', 'c', 'd', 'e');
    team.git('checkout', 'HEAD~', '--', file);
    team.push();
    await release(team, '1.1.0', 'a', 'b', 'c', 'd', 'e', 'f');
    expect(['Query.e', 'Query.f'].map((name) => timesIn(team.read(), name))).toEqual([1, 1]);
  });

  test.each(['type Query { a: Int }', 'type {'])('stops without git, with a remedy that works (%s)', async (text) => {
    const team = createRepository(graphqlrc({ writeOn: 'release' }));
    await team.ok('write');
    team.schema('a', 'b', 'c', 'd', 'e');
    await team.ok('release');
    team.schema('a', 'b', 'c', 'd', 'e', 'f');
    team.write({ [SNAPSHOT]: text });
    const { code, stderr } = await team.run('release');
    expect(code).toBe(2);
    if (stderr.includes('delete the snapshot')) team.remove(SNAPSHOT);
    team.edit('CHANGELOG.md', (old) => old.replace('<!--', `${/<!--.*-->/.exec(stderr)![0]}\n\n$&`));
    await team.ok('write');
    team.schema('a', 'b', 'c', 'd', 'e', 'f', 'g');
    expect((await team.ok('release')).stdout).toContain('Query.g');
    await team.ok('check', '--fail-on-stale');
  });

  test.each(['conflict', '--ours', '--theirs', 'squash'])('joins two release lines (%s)', async (how) => {
    const team = await createTeam();
    team.git('branch', '1.x');
    await release(team, '2.0.0', 'a', 'b', 'c', 'd', 'e');
    team.publish();
    team.git('checkout', '-q', '1.x');
    await release(team, '1.0.1', 'a', 'b(x: Int): Int', 'c', 'd', 'f');
    team.git('checkout', '-q', 'main');
    expect(() => team.git('merge', ...(how === 'squash' ? ['--squash'] : []), '1.x')).toThrow();
    if (how.startsWith('--')) team.git('checkout', how, SNAPSHOT);
    team.schema('a', 'b(x: Int): Int', 'c', 'd', 'e', 'f');
    await team.ok('write');
    team.push();
    team.git('branch', '-D', '1.x');
    expect((await team.ok('check', '--fail-on-stale')).stderr).not.toContain('taken from git');
    const entry = await release(team, '2.1.0', 'a', 'b(x: Int): Int', 'c', 'd', 'e', 'f', 'g');
    expect(entry.match(/Query\.\w/g)).toEqual(['Query.g']);
  });
});

describe('a snapshot that differs for a good reason stays', () => {
  test('after ignored changes', async () => {
    const ignoring = { ignoreCoordinates: ['Query.d'] };
    const team = await createTeam({ writeOn: 'change', ...ignoring });
    team.edit(SNAPSHOT, (text) => text.replace('  d: Int\n', ''));
    await team.land(['a', 'b', 'c']);
    expect((await team.ok('check', '--fail-on-stale')).stderr).not.toContain('taken from git');
    team.write(graphqlrc({ writeOn: 'release', ...ignoring }));
    await team.ok('write');
    expect(team.read(SNAPSHOT)).not.toContain('d: Int');
  });

  test('after a release from introspection to SDL, also without git', async () => {
    const thin = introspectionFromSchema(buildSchema('type Query { a: Int }'), { descriptions: false });
    const team = createRepository({ ...graphqlrc({ writeOn: 'release' }, 'schema.json'), 'schema.json': thin });
    await team.ok('write');
    team.write({
      ...graphqlrc({ writeOn: 'release' }),
      'schema.graphql': 'directive @x on FIELD_DEFINITION type Query { "A." a: Int @x b: Int }',
    });
    await team.ok('release');
    expect((await team.ok('write')).stderr).not.toContain('taken from git');
  });
});

describe("a release on a branch that lacks the trunk's last one", () => {
  async function behind() {
    const team = await createTeam();
    team.git('branch', 'old');
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.git('branch', 'stale');
    await release(team, '2.0.0', 'a', 'b', 'c', 'd', 'e');
    team.publish();
    return team;
  }

  test('is refused until the trunk is merged', async () => {
    const team = await behind();
    team.git('checkout', '-q', 'stale');
    expect((await team.run('release')).stderr).toContain('lacks the release');
    team.git('checkout', '-q', '-B', 'main');
    expect((await team.run('release', '1.0.1')).stderr).toContain('`git merge origin/main`');
    team.git('merge', '-q', 'origin/main');
    expect(await release(team, '2.1.0', 'a', 'b', 'c', 'd', 'e', 'f')).not.toContain('Query.e');
  });

  test('is allowed on a maintenance line, and to a job at a tag', async () => {
    const team = await behind();
    team.git('checkout', '-q', '--detach', 'stale');
    await team.ok('release', '2.0.0', '--allow-existing', '--dry-run');
    team.git('checkout', '-q', 'old');
    team.schema('a', 'b', 'c', 'd', 'f');
    expect((await team.run('release', '2.1.0')).code).toBe(2);
    await team.ok('release', '1.0.1');
  });
});

test.each([
  ['names a file that is gone', (text) => text.replace('../schema', '../gone')],
  ['is deleted', (text) => text.replace(/.* source: .*\n/, '')],
])('a `source` line that %s lets no break pass', async (_, edit) => {
  const team = await createTeam();
  await team.land(['a', 'b', 'c', 'd', 'e']);
  team.edit(SNAPSHOT, edit);
  team.push();
  team.schema('a', 'b', 'c', 'd');
  expect(await team.run('check')).toMatchObject({ code: 1, stderr: expect.stringContaining('out of date') });
});

test('a file in our folder that is not read is named', async () => {
  const names = [`${PENDING}/a.md.txt`, `${PENDING}/.b.md`, '.graphql-changelog/c.md'];
  const team = await createTeam();
  team.write(
    Object.fromEntries([...names, `${PENDING}/.gitkeep`].map((name) => [name, '---\nkind: note\n---\nHi.\n'])),
  );
  const { stderr } = await team.ok('check');
  expect(stderr.match(/\S+(?= is not read)/g)?.sort()).toEqual(names.sort());
});

test('a killed write leaves nothing for git to add', async () => {
  const team = await createTeam();
  const kill = "require('fs/promises').rename = () => process.kill(process.pid, 'SIGKILL');";
  team.schema('a', 'b', 'c', 'd', 'e');
  team.write({ 'kill.cjs': kill });
  team.push();
  spawnSync(process.execPath, ['-r', './kill.cjs', CLI, 'release'], { cwd: team.dir });
  expect(readdirSync(team.dir).filter((name) => name.endsWith('.tmp'))).toHaveLength(1);
  team.git('add', '-A');
  expect(team.git('status', '--porcelain')).toBe('');
});
