import { mkdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { resolveSettings } from '../../src/project/options/settings';
import { createProject } from '../../src/project/project';
import { prepareRelease } from '../../src/project/run/release';
import { withWorkspace } from '../../src/project/run/workspace';
import { GitTree } from '../../src/sources/git/tree';
import { SNAPSHOT } from '../helpers/project';
import { createRepository, createTeam, graphqlrc, MOVING, PENDING } from '../helpers/team';
import { query } from '../helpers/text';

const RELEASE = { writeOn: 'release' };

describe('git stands for the schema only if it holds every source', () => {
  function withPackage(link, schema) {
    const team = createRepository({
      ...graphqlrc(RELEASE, ['schema.graphql', schema]),
      'packages/books/books.graphql': 'extend type Query { x: Int y: Int }',
    });
    symlinkSync('../packages/books', team.path(link));
    return team;
  }
  const dropField = (team) => team.write({ 'packages/books/books.graphql': 'extend type Query { x: Int }' });

  test.each(['node_modules/books/books.graphql', 'node_modules/books/*.graphql'])(
    'so an ignored link, as in %s, means the moving snapshot',
    async (schema) => {
      const team = withPackage('node_modules/books', schema);
      await team.ok('write');
      team.push();
      expect([team.exists(MOVING), (await team.ok('check', '--fail-on-stale')).stderr]).toEqual([true, '']);
      dropField(team);
      expect((await team.run('check')).stderr).toContain('field-removed:Query.y');
    },
  );

  test('and a trunk that has listed such a link as a source is read through it', async () => {
    const team = withPackage('node_modules/books', 'packages/books/books.graphql');
    await team.ok('write');
    team.edit(SNAPSHOT, (text) => text.replace('packages/', 'node_modules/'));
    team.write(graphqlrc(RELEASE, ['schema.graphql', 'node_modules/books/books.graphql']));
    team.push();
    dropField(team);
    expect((await team.run('check')).stderr).toContain('field-removed:Query.y');
  });

  test('a link that is committed does, before and after its commit', async () => {
    const team = createRepository({ ...graphqlrc(RELEASE, 'linked.graphql') });
    symlinkSync('schema.graphql', team.path('linked.graphql'));
    await team.ok('write');
    team.push();
    await team.ok('check', '--fail-on-stale');
    team.schema('a');
    expect([team.exists(MOVING), (await team.run('check')).code]).toEqual([false, 1]);
  });

  test.each([false, true])('inline text does not (the trunk lists it as a source: %s)', async (isListed) => {
    const team = await createTeam({}, graphqlrc(RELEASE, ['schema.graphql', 'extend type Query { x: Int y: Int }']));
    if (isListed) {
      const lines = ['../schema.graphql', '../extend type Query { x: Int y: Int }'].map(
        (text) => `# graphql-changelog source: "${text}"\n`,
      );
      team.edit(SNAPSHOT, (text) => text.replace('\n', `\n${lines.join('')}`));
      team.remove(MOVING);
      team.push();
    }
    team.write(graphqlrc(RELEASE, ['schema.graphql', 'extend type Query { x: Int }']));
    expect((await team.run('check')).stderr).toContain('field-removed:Query.y');
  });
});

describe('after a push without a run, under `writeOn: change`', () => {
  test('what it added is protected', async () => {
    const team = await createTeam({ writeOn: 'change' });
    team.schema('a', 'b', 'c', 'd', 'e');
    team.push();
    team.schema('a', 'b', 'c', 'd');
    expect((await team.run('check')).stderr).toMatch(/against the schema at the merge base[^]*field-removed:Query\.e/);
    await team.ok('approve', '--all', '--reason', 'It lived a day.');
    await team.ok('check', '--fail-on-stale');
  });

  test.each([
    ['renames its file', ['schema.graphql', 'api.graphql'], graphqlrc({}, 'api.graphql'), 'api.graphql'],
    [
      'moves the project',
      ['schema.graphql', 'CHANGELOG.md', '.graphql-changelog', 'other.graphql', 'api'],
      graphqlrc({ output: 'api/CHANGELOG.md' }, 'api/schema.graphql'),
      'api/schema.graphql',
    ],
  ])('also from a branch that %s', async (_, moved, config, file) => {
    const team = await createTeam({ writeOn: 'change' }, { 'other.graphql': query('z'), 'api/readme.txt': '' });
    team.schema('a', 'b', 'c', 'd', 'e');
    team.push();
    team.git('mv', ...moved);
    team.write({ ...config, [file]: query('a', 'b', 'c', 'd') });
    expect((await team.run('check')).stderr.match(/(?<=change: ").*(?=")/g)).toEqual(['field-removed:Query.e']);
  });

  test('the approval that came with it serves the next entry', async () => {
    const team = await createTeam({ writeOn: 'change' });
    team.schema('a', 'b', 'c');
    await team.ok('approve', '--all', '--reason', 'Unused.');
    team.push();
    expect((await team.ok('approve', '--all', '--reason', 'Again.')).stderr).toContain('Nothing fails');
    await team.ok('write');
    expect(team.read()).toContain('Unused.');
  });
});

describe('a project that has moved', () => {
  function move(team) {
    mkdirSync(team.path('docs'));
    team.git('mv', 'CHANGELOG.md', '.graphql-changelog', 'docs');
    team.write(graphqlrc({ ...RELEASE, output: 'docs/CHANGELOG.md' }));
  }

  test.each([
    ['a release', (team) => team.git('checkout', 'HEAD^', '--', 'CHANGELOG.md', SNAPSHOT)],
    ['all its markers', (team) => team.write({ 'CHANGELOG.md': '# Changelog\n' })],
  ])('cannot lose %s on the way', async (_, lose) => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    await team.ok('release', '1.0.0');
    team.push();
    lose(team);
    move(team);
    expect(await team.run('check')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/lacks the entry[^]*has moved/),
    });
  });

  test('gets no second use out of an approval', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c'], 'Unused.');
    await team.land(['a', 'b', 'c', 'd']);
    move(team);
    team.schema('a', 'b', 'c');
    expect((await team.run('check')).stderr).toContain('already used by an earlier change');
  });

  test('has each file named that is left at the old place, also beside an old copy of the changelog', async () => {
    const team = await createTeam();
    const old = team.read();
    move(team);
    team.write({ [`${PENDING}/late.md`]: '---\nkind: note\n---\n\nLate.\n' });
    for (const files of [{}, { 'CHANGELOG.md': old }]) {
      team.write(files);
      team.push();
      for (const command of ['check', 'release'])
        expect((await team.ok(command)).stderr).toContain(`No changelog reads ${PENDING}/late.md`);
    }
    team.write({ [SNAPSHOT]: 'The snapshot of another config.' });
    expect((await team.ok('check')).stderr).not.toContain('No changelog reads');
  });
});

test('a release names the file of a note that it has published before', async () => {
  const team = await createTeam();
  const downtime = { [`${PENDING}/downtime.md`]: '---\nkind: note\n---\n\nDown for an hour.\n' };
  team.write(downtime);
  await team.ok('release', '1.0.0');
  team.write(downtime);
  await team.land(['a', 'b', 'c', 'd', 'e']);
  for (const command of [['check'], ['release', '--dry-run'], ['release']])
    expect((await team.ok(...command)).stderr).toMatch(/downtime\.md.*rename its file/);
});

test('a sparse checkout reads our folder from `HEAD`, and cannot release', async () => {
  const team = await createTeam({}, { 'app/index.js': '' });
  await team.land(['a', 'b', 'c'], 'Unused.');
  team.git('sparse-checkout', 'set', '--cone', 'app');
  expect(team.exists(SNAPSHOT)).toBe(false);
  await team.ok('check', '--fail-on-stale');
  expect((await team.ok('release', '--dry-run')).stdout).toContain('Unused.');
  expect(await team.run('release')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('git sparse-checkout add'),
  });
});

test('a release is planned from the schema, approvals and notes of any commit', async () => {
  const team = await createTeam();
  await team.ok('note', 'At the tag.');
  await team.land(['a', 'b', 'c'], 'Unused.');
  const id = team.git('rev-parse', 'HEAD');
  const expected = (await team.ok('release', '1.0.0', '--dry-run')).stdout;
  await team.ok('note', 'After the tag.');
  await team.land(['a', 'b', 'e'], 'Later.');

  const plan = await withWorkspace(async (workspace) => {
    const schema = [{ text: 'schema.graphql', options: {} }];
    const project = createProject({
      ...{
        settings: resolveSettings({ extension: RELEASE }),
        base: team.dir,
        output: team.path('CHANGELOG.md'),
        documents: [],
      },
      pointers: { schema, documents: [], loaderOptions: {} },
      current: await workspace.schemaLoader(team.dir, expect.fail).load(schema),
    });
    const commit = new GitTree(workspace.repositories.containing(team.dir), id);
    return prepareRelease({ project, workspace, warn: expect.fail }, { version: '1.0.0', commit });
  });
  expect([plan.text, plan.consumed.length, team.pending().length]).toEqual([expected, 2, 4]);
  expect(plan.files.at(-1).content).toContain(query('a', 'b', 'c'));
});

describe('the `approve` command of a job', () => {
  async function job(team, target, ...flags) {
    vi.stubEnv('GITHUB_BASE_REF', target);
    return team.run('check', ...flags).finally(() => vi.unstubAllEnvs());
  }
  async function runAsPrinted(team, { stderr }) {
    const [, words] = /graphql-changelog approve (.*) --reason/.exec(stderr);
    await team.ok('approve', ...words.split(' '), '--reason', 'Fine.');
  }

  test.each(['release', 'change'])(
    'works in a stack whose parent the clone has under no name (%s)',
    async (writeOn) => {
      const team = await createTeam({ writeOn });
      team.branch('parent');
      team.schema('a', 'b', 'c', 'd', 'e');
      await team.ok('write');
      team.commit();
      team.git('update-ref', 'refs/remotes/origin/parent', 'HEAD');
      team.branch('child', 'parent');
      team.schema('a', 'b', 'c', 'd');
      team.commit();
      const failed = await job(team, 'parent');
      const base = team.git('rev-parse', '--short=12', 'parent');
      expect(failed.stderr).toContain(`--base ${base}`);
      team.git('update-ref', '-d', 'refs/remotes/origin/parent');
      expect((await team.run('check', '--base', 'parent')).stderr).toContain(
        'field-removed:Query.e --base parent --reason',
      );
      await runAsPrinted(team, failed);
      await team.ok('check', '--base', base);
      expect((await team.run('approve', '--all', '--base', 'nowhere', '--reason', 'Fine.')).stderr).toContain(
        '--base: git does not know',
      );
    },
  );

  test('works where the target has used the branch’s approval since', async () => {
    const team = await createTeam();
    team.branch('mine');
    team.schema('a', 'b', 'c');
    await team.ok('approve', '--all', '--reason', 'Unused.');
    team.commit();
    team.branch('develop', 'main');
    team.git('checkout', 'mine', '--', PENDING);
    team.commit('The same approval, whose change was undone');
    team.git('update-ref', 'refs/remotes/origin/develop', 'HEAD');
    team.git('merge', '-q', '--no-edit', 'mine');
    vi.stubEnv('CI_MERGE_REQUEST_SOURCE_BRANCH_SHA', 'mine');
    const failed = await job(team, 'develop');
    team.git('checkout', '-q', 'mine');
    await runAsPrinted(team, failed);
    team.commit();
    team.git('checkout', '-q', 'develop');
    team.git('merge', '-q', '--no-edit', 'mine');
    expect((await job(team, 'develop')).code).toBe(0);
  });
});

test('a removal that passes under `whenUnused` only because its query was edited too gets a warning', async () => {
  const options = { deprecation: { allowRemoval: true, whenUnused: true }, operations: 'app.graphql' };
  const team = await createTeam(options, {
    'schema.graphql': query('a', 'b: Int @deprecated'),
    'app.graphql': 'query Shipped { a b }',
  });
  team.write({ 'schema.graphql': query('a'), 'app.graphql': 'query Shipped { a }' });
  expect((await team.ok('check')).stderr).toMatch(/also edits the operations.*still met by Shipped/);
});
