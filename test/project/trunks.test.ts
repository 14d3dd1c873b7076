import { afterEach, describe, expect, test, vi } from 'vitest';
import { createBusyTeam, PENDING, timesIn } from '../helpers/team';
import { entriesOf } from '../helpers/text';

afterEach(() => void vi.unstubAllEnvs());

/** `main` has the fields a and b. It and the `lines`, which start there, are trunks whose commits count as pushed. */
async function createTrunks(writeOn, ...lines) {
  const team = createBusyTeam({ writeOn, trunk: ['main', 'line-*'] });
  const ok = async (...args) => {
    const result = await team.run(...args);
    expect(result.code, result.output).toBe(0);
    return result.output;
  };
  const save = async () => {
    const output = await ok('write');
    await team.commit();
    return output;
  };
  team.setField('a');
  team.setField('b');
  await save();
  for (const line of lines) {
    await team.git('branch', line);
    team.write({ [`.git/refs/remotes/origin/${line}`]: `ref: refs/heads/${line}\n` });
  }
  return {
    ...team,
    ok,
    save,
    on: (...args) => team.git('checkout', '-q', ...args),
    drop: (name) => team.remove(`schema/${name}.graphql`),
    approve: (...flags) => ok('approve', '--all', '--reason', 'Unused.', ...flags),
    /** Leaves the merge open, with any conflict in our own files. */
    open: (name) => team.git('merge', '-q', '--no-ff', '--no-commit', name).catch(() => undefined),
    async stops(text) {
      expect(await team.run('check')).toMatchObject({ code: 1, output: expect.stringContaining(text) });
    },
  };
}

describe.each(['change', 'release'])('under `writeOn: %s`', (writeOn) => {
  test('a merge of three trunks keeps their entries and approvals, and may lose no field of any', async () => {
    const team = await createTrunks(writeOn, 'line-1', 'line-2');
    const entries: string[] = [];
    for (const [trunk, field] of Object.entries({ main: 'x', 'line-1': 'y', 'line-2': 'z' })) {
      await team.on(trunk);
      team.setField(field);
      if (trunk === 'line-1') {
        team.drop('a');
        await team.approve();
      }
      await team.save();
      entries.push(/<!-- graphql-changelog:entry[^]*:end.*/.exec(team.read())?.[0] ?? '# Changelog');
    }
    await team.on('-b', 'back', 'main');
    await team.open('line-1');
    await team.save();
    await team.open('line-2');
    for (const isCommitted of [false, true]) {
      if (isCommitted) await team.save();
      for (const field of ['x', 'y', 'z']) {
        team.drop(field);
        await team.stops(`Query.${field}`);
        team.setField(field);
      }
    }
    await team.on('--detach', 'main');
    await team.git('merge', '-q', '--no-ff', '-m', 'Pull request', 'back');
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    await team.ok('check', '--fail-on-stale');
    expect(entries.map((entry) => timesIn(team.read(), entry))).toEqual([1, 1, 1]);
  });

  test("a pull request's target takes another trunk's approved breaks, and no others", async () => {
    const team = await createTrunks(writeOn, 'line-1');
    await team.on('line-1');
    for (const type of ['String', 'Boolean']) {
      team.setField('a', { type });
      await team.approve();
      await team.save();
    }
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    await team.ok('check');
    team.drop('b');
    await team.ok('write', '--fail-on', 'never');
    await team.commit();
    await team.stops('Query.b');
    vi.unstubAllEnvs();
    await team.on('-b', 'back');
    await team.approve('--trunk', 'main');
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    await team.ok('check');
  });

  test('a back-merge of a removal that its target has since undone needs a new approval, and is told', async () => {
    const team = await createTrunks(writeOn, 'line-1');
    const publish = async (version) => {
      if (writeOn === 'release') await team.ok('release', version);
      await team.commit();
    };
    team.drop('a');
    await team.approve();
    await team.save();
    await team.git('tag', 'removal');
    await publish('2.0.0');
    team.setField('a');
    await team.save();
    await publish('2.1.0');
    await team.on('line-1');
    await team.git('cherry-pick', '-x', 'removal');
    await team.on('-b', 'back', 'main');
    await team.open('line-1');
    await team.save();
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    await team.stops('Query.a');
    vi.unstubAllEnvs();
    await team.ok('approve', 'field-removed:Query.a', '--reason', 'Gone for good.');
    expect(await team.save()).not.toContain('No change of this branch');
    vi.stubEnv('GITHUB_BASE_REF', 'main');
    await team.ok('check', '--fail-on-stale');
    await publish('3.0.0');
    expect(timesIn(team.read(), 'Gone for good.')).toBe(1);
  });

  test('each removal of one field needs its own approval, whose reason may repeat', async () => {
    const team = await createTrunks(writeOn);
    for (const round of [1, 2, 3]) {
      team.drop('a');
      await team.stops('Query.a');
      await team.approve();
      await team.save();
      if (round > 1 && writeOn === 'release') expect(await team.ok('release', `${round}.0.0`)).toContain('Unused.');
      await team.commit();
      team.setField('a');
      await team.save();
      if (round > 1 && writeOn === 'release') await team.ok('release', `${round}.1.0`);
      await team.commit();
    }
  });

  test('a branch hears of an approval that it no longer needs, and the trunk does not reuse it', async () => {
    const team = await createTrunks(writeOn);
    team.drop('a');
    await team.approve();
    team.setField('a');
    expect(await team.save()).toContain('can be deleted');
    expect(await team.ok('check')).not.toContain('can be deleted');
    team.drop('a');
    const [name] = team.list(PENDING);
    const text = team.read(`${PENDING}/${name}`);
    team.write({ [`${PENDING}/${name}`]: text.replace('Unused.', 'Reworded.') });
    await team.stops('already used');
    team.remove(`${PENDING}/${name}`);
    team.write({ [`${PENDING}/renamed.md`]: text });
    await team.stops('already used');
  });
});

test('a back-merge gets back the release that its resolution lost', async () => {
  const team = await createTrunks('release', 'line-1');
  for (const [trunk, version] of Object.entries({ 'line-1': '1.0.1', main: '2.0.0' })) {
    await team.on(trunk);
    team.setField(trunk.replace('-', ''));
    await team.ok('release', version);
    await team.commit();
  }
  await team.on('-b', 'back');
  await team.open('line-1');
  await team.on('--ours', 'CHANGELOG.md', `${PENDING}.graphql`);
  await team.save();
  expect([timesIn(team.read(), '## 1.0.1'), timesIn(team.read(), '## 2.0.0')]).toEqual([1, 1]);
});

test('a back-merge warns of a note that a cherry-pick has published on both trunks', async () => {
  const team = await createTrunks('change', 'line-1');
  team.setField('x');
  await team.save();
  await team.on('line-1');
  team.setField('y');
  await team.ok('note', 'Mind y.');
  await team.save();
  await team.on('main');
  await team.git('cherry-pick', '--no-commit', 'line-1').catch(() => undefined);
  await team.save();
  await team.on('-b', 'back');
  await team.open('line-1');
  expect(await team.save()).toContain('tells the same note');
});

test('the remedy for a lost release spares the words that a branch has added', async () => {
  const team = await createTrunks('release');
  const unreleased = team.read();
  team.setField('x');
  await team.ok('release', '1.0.0');
  await team.commit();
  await team.on('-b', 'words');
  team.write({ 'CHANGELOG.md': unreleased });
  expect((await team.run('check')).output).toMatch(/git checkout \w+ -- CHANGELOG/);
  team.write({ 'CHANGELOG.md': `${unreleased}\nAsk us.\n` });
  expect((await team.run('check')).output).toMatch(/would lose, so copy the entry/);
});

test('`approve` renews an approval that a release has spent since the branch left', async () => {
  const team = await createTrunks('release');
  await team.git('branch', 'behind');
  for (const branch of ['behind', 'main']) {
    await team.on(branch);
    team.drop('a');
    await team.approve();
    await team.commit(branch);
  }
  await team.ok('release', '1.0.0');
  team.setField('a');
  await team.save();
  await team.on('behind');
  expect(await team.approve()).toContain('Wrote');
  expect(await team.approve()).toContain('Nothing fails');
  await team.commit();
  await team.on('--detach', 'main');
  await team.git('merge', '-q', '--no-edit', 'behind');
  await team.ok('check');
});

test('a switch to `writeOn: change` passes on the approvals that wait for the release', async () => {
  const team = await createTrunks('release');
  team.drop('a');
  await team.approve();
  await team.save();
  await team.ok('write', '--write-on', 'change');
  expect(team.read()).toContain('Unused.');
});

test.each(['change', 'release'])(
  'two trunks that publish the same change keep both entries, under %s',
  async (writeOn) => {
    const team = await createTrunks(writeOn, 'line-1');
    const entries: string[] = [];
    for (const [index, trunk] of ['line-1', 'main'].entries()) {
      await team.on(trunk);
      team.drop('a');
      await team.ok('approve', '--all', '--reason', `Unused on ${trunk}.`);
      if (writeOn === 'release') await team.ok('release', `${index + 1}.0.1`);
      await team.save();
      entries.push(...entriesOf(team.read()));
    }
    await team.on('-b', 'back');
    await team.open('line-1');
    await team.save();
    await team.ok('check', '--fail-on-stale');
    expect(entriesOf(team.read()).sort()).toEqual(entries.sort());
  },
);
