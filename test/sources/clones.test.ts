import { spawnSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createProject, onDay, SNAPSHOT } from '../helpers/project';
import { createRepository, createTeam, graphqlrc } from '../helpers/team';
import { query } from '../helpers/text';

const RELEASE = { writeOn: 'release' };
const stopsAt = (text, code = 1) => ({ code, output: expect.stringContaining(text) });

afterEach(() => void vi.unstubAllEnvs());

function partialClone(team, ...flags) {
  team.git('config', 'uploadpack.allowFilter', 'true');
  team.git('config', 'uploadpack.allowAnySHA1InWant', 'true');
  const clone = createProject({}, { isLinked: false });
  clone.git('clone', '-q', '--filter=blob:none', ...flags, `file://${team.dir}`, '.');
  return {
    ...clone,
    lacks: () => clone.git('rev-list', '--objects', '--missing=print', '--all').match(/(?<=^\?).*/gm),
  };
}

test('no setting, variable or name changes an answer', async () => {
  const options = { deprecation: { allowRemoval: true, minDays: 36500 } };
  const team = createRepository({ ...graphqlrc(options), '.gitattributes': '* -diff\n' });
  await team.ok('write');
  team.push();
  team.git('tag', 'v1');
  team.branch('side');
  team.write({ 'schema.graphql': 'type Query { a: Int b: Int c: Int d: Int @deprecated }' });
  await team.ok('write', '--fail-on', 'never');
  team.commit();
  team.git('checkout', '-q', 'main');
  team.git('merge', '-q', '--no-ff', '--no-edit', 'side');
  team.git('commit', '-q', '--amend', '--no-edit');
  team.git('tag', 'v2');
  team.publish();
  team.git('mv', 'schema.graphql', 'sché ma.graphql');
  team.git('mv', 'CHANGELOG.md', 'API.md');
  team.git('mv', SNAPSHOT, 'é.graphql');
  team.write({
    ...graphqlrc({ ...options, output: 'API.md', snapshot: 'é.graphql' }, 'sché ma.graphql'),
    'sché ma.graphql': query('a', 'b', 'c'),
    HEAD: '',
  });
  team.commit();
  const answers = async () => [
    await team.run('check'),
    await team.run('history', 'sché ma.graphql'),
    await team.run('history', 'sché ma.graphql', '--tags'),
    await team.run('diff', 'git:origin/main:schema.graphql', 'sché ma.graphql'),
  ];
  const expected = await answers();
  expect(expected).toMatchObject([stopsAt('Query.d'), stopsAt('Query.d', 0), stopsAt('v2', 0), stopsAt('Query.d')]);

  const settings = (...pairs) =>
    Object.fromEntries([
      ['GIT_CONFIG_COUNT', String(pairs.length)],
      ...pairs.flatMap((pair, index) => [
        [`GIT_CONFIG_KEY_${index}`, pair.split('=')[0]],
        [`GIT_CONFIG_VALUE_${index}`, pair.split('=')[1]],
      ]),
    ]);
  const cases = {
    display: settings('color.ui=always', 'core.pager=false', 'core.quotePath=true', 'grep.patternType=perl'),
    log: settings(
      'log.diffMerges=combined',
      'log.showRoot=false',
      'log.follow=true',
      'log.excludeDecoration=refs/tags',
    ),
    format: settings('format.pretty=oneline', 'i18n.logOutputEncoding=UTF-16', 'log.showSignature=true'),
    diff: settings('diff.noprefix=true', 'diff.renames=copies', 'diff.external=false', 'diff.orderFile=missing'),
    warnings: { ...settings('core.fsyncObjectFiles=true'), GIT_TRACE: '1', GIT_TRACE2: '1', LANGUAGE: 'de' },
    hook: { GIT_DIR: 'elsewhere', GIT_WORK_TREE: '..', GIT_INDEX_FILE: 'HEAD' },
    pathspecs: { GIT_LITERAL_PATHSPECS: '1', GIT_GLOB_PATHSPECS: '1' },
  };
  for (const [name, variables] of Object.entries(cases)) {
    for (const [key, value] of Object.entries(variables)) vi.stubEnv(key, value);
    expect(await answers(), name).toEqual(expected);
    vi.unstubAllEnvs();
  }
  team.git('branch', 'origin/main');
  team.git('branch', 'v1');
  expect(await answers()).toEqual(expected);
});

describe('a move', () => {
  test.each(['on disk', 'staged', 'committed'])('of a snapshot with a name of its own is found %s', async (state) => {
    const team = await createTeam({ snapshot: 'old/one.gql' });
    await team.land(['a', 'b', 'c', 'd', 'e']);
    renameSync(team.path('old/one.gql'), team.path('two.graphql'));
    team.remove('schema.graphql');
    team.write({
      ...graphqlrc({ ...RELEASE, snapshot: 'two.graphql' }, 'api.graphql'),
      'api.graphql': query('a', 'b', 'c', 'd'),
    });
    if (state === 'staged') team.git('add', '-A');
    if (state === 'committed') team.commit();
    expect(await team.run('check')).toMatchObject(stopsAt('Query.e'));
  });

  test('is followed in a partial clone without downloading other files', async () => {
    const options = { deprecation: { allowRemoval: true, minDays: 30 } };
    const team = createRepository({
      ...graphqlrc(options, 'old.graphql'),
      'a.svg': 'one',
      'old.graphql': query('a', 'b'),
    });
    team.remove('schema.graphql');
    await team.ok('write');
    team.push();
    team.write({ 'old.graphql': 'type Query { a: Int b: Int @deprecated }' });
    expect(await team.cli(['write'], onDay('2020-01-01'))).toMatchObject({ code: 0 });
    team.commit('Deprecate', '2020-01-01');
    const unrelated = team.git('rev-parse', 'HEAD:a.svg');
    team.git('mv', 'old.graphql', 'schema.graphql');
    team.git('mv', 'CHANGELOG.md', 'API.md');
    team.remove('a.svg');
    team.write({ ...graphqlrc({ ...options, output: 'API.md', snapshot: SNAPSHOT }), 'b.svg': 'two' });
    team.commit();
    const clone = partialClone(team);
    clone.schema('a');
    // The removal passes only if the deprecation is dated by the commit before the move.
    expect(await clone.cli(['check'])).toMatchObject({ code: 0 });
    expect(await clone.cli(['history', 'schema.graphql'])).toMatchObject(stopsAt('2020-01-01', 0));
    expect(clone.lacks()).toContain(unrelated);
  });

  test('is not seen in what a sparse checkout leaves out', async () => {
    const team = createRepository({ ...graphqlrc({ output: 'staff/CHANGELOG.md' }), 'staff/a.svg': 'one' });
    await team.ok('write');
    team.commit();
    const clone = partialClone(team, '--sparse');
    const lacking = clone.lacks();
    clone.write({ ...graphqlrc({}, 'guests.graphql'), 'guests.graphql': query('a', 'b', 'c') });
    expect(await clone.cli(['write'])).toMatchObject({ code: 0 });
    expect(clone.lacks()).toEqual(lacking);
  });
});

test('a partial clone that cannot reach its remote stops', async () => {
  const team = await createTeam();
  await team.land(['a', 'b', 'c', 'd', 'e']);
  team.branch('work');
  team.schema('a', 'b', 'c', 'd');
  team.commit();
  const clone = partialClone(team);
  clone.git('remote', 'set-head', 'origin', 'main');
  clone.git('update-ref', '-d', 'refs/remotes/origin/work');
  clone.git('remote', 'set-url', 'origin', team.path('gone'));
  expect(await clone.cli(['check'])).toMatchObject({ code: 2, output: expect.stringMatching(/partial clone|refetch/) });
});

describe('a filter', () => {
  /** The trunk has the field `e`, which no release has, and the work tree removes it. */
  async function filtered(attributes, setUp) {
    const team = createRepository({ ...graphqlrc({ ...RELEASE, cache: false }), '.gitattributes': attributes });
    setUp(team);
    await team.ok('write');
    team.push();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.schema('a', 'b', 'c', 'd');
    expect(team.git('cat-file', 'blob', 'HEAD:schema.graphql')).not.toContain('Query');
    for (const today of [attributes, '', '*.graphql -filter\n']) {
      team.write({ '.gitattributes': today });
      expect(await team.run('check'), today).toMatchObject(stopsAt('Query.e'));
    }
    expect(await team.run('diff', 'git:HEAD:schema.graphql', 'schema.graphql')).toMatchObject(stopsAt('Query.e'));
    expect(await team.run('history', 'schema.graphql')).toMatchObject(stopsAt('Query.e', 0));
    return team;
  }

  test('is the one that the commit names, and stops the run if it is not set up', async () => {
    const team = await filtered('[attr]secret filter=turn\n/schema.* secret\n', ({ git }) => {
      for (const way of ['clean', 'smudge']) git('config', `filter.turn.${way}`, 'tr A-Za-z N-ZA-Mn-za-m');
    });
    team.git('config', '--remove-section', 'filter.turn');
    expect(await team.run('check')).toMatchObject(stopsAt('Set up that filter', 2));
  });

  test.skipIf(spawnSync('git', ['lfs', 'version']).status !== 0)('may be Git LFS, for our files too', async () => {
    const team = await filtered('*.graphql filter=lfs\n*.md filter=lfs\n', ({ git }) =>
      git('lfs', 'install', '--local', '--skip-smudge'),
    );
    team.remove('.git/lfs/objects');
    expect(await team.run('check')).toMatchObject(stopsAt('git lfs fetch', 2));
    expect(await team.run('history', 'schema.graphql')).toMatchObject(stopsAt('git lfs fetch', 2));
    team.write({ 'CHANGELOG.md': `${team.git('cat-file', 'blob', 'HEAD:CHANGELOG.md')}\n` });
    expect(await team.run('write')).toMatchObject(stopsAt('git lfs pull', 2));
  });
});
