import { describe, expect, test } from 'vitest';
import { createBusyTeam } from '../helpers/team';
import { entriesOf, mentions } from '../helpers/text';

/** A trunk with a first run, and the steps that the tests share. */
async function started(options = {}, conflictStyle = 'merge') {
  const team = createBusyTeam(options, conflictStyle);
  const write = async () => expect(await team.run('write')).toMatchObject({ code: 0 });
  const settle = async () => (await write(), await team.commit());
  for (const name of ['one', 'two']) team.setField(name);
  await settle();
  return {
    ...team,
    write,
    settle,
    branch: (name, from = 'HEAD') => team.git('switch', '-c', name, from),
    async add(name, note = '') {
      team.setField(name);
      await write();
      if (note) team.typeNote(note);
      await team.commit();
    },
    async drop(name, reason = `Nobody asks for ${name}.`) {
      team.remove(`schema/${name}.graphql`);
      await team.run('approve', '--all', '--reason', reason);
      await settle();
    },
    async squash(branch) {
      await team.git('switch', 'main');
      await team.git('merge', '--squash', branch);
      await team.commit();
    },
    stops: (...args) => expect(team.git(...args)).rejects.toThrow('CONFLICT'),
    times: (words) => team.read().split(words).length - 1,
    listed: (...names) => names.map((name) => mentions(team.read(), `Query.${name}`)),
    entries: () => entriesOf(team.read()),
  };
}

describe.each(['merge', 'diff3'])('conflicts in the %s style', (style) => {
  /** `mine` is being merged with a trunk that has published `theirs`. */
  async function conflicted(note = 'My words.') {
    const team = await started({}, style);
    await team.branch('work');
    await team.add('mine', note);
    await team.git('switch', 'main');
    await team.add('theirs', 'Their words.');
    const published = team.entries();
    await team.git('switch', 'work');
    await team.stops('merge', 'main');
    return { team, published };
  }

  test('both sides were kept and committed', async () => {
    const { team, published } = await conflicted();
    team.keepBothSides();
    await team.commit();
    await team.write();
    expect(team.entries()).toEqual([expect.stringMatching(/Query\.mine[^]*My words/), ...published]);
    expect([...team.listed('mine', 'theirs'), team.times('Their words.')]).toEqual([1, 1, 1]);
  });

  test('both sides were kept, and git had cut them inside fenced code', async () => {
    const team = await started({}, style);
    await team.branch('work');
    await team.drop('one');
    await team.git('switch', 'main');
    await team.drop('two');
    const published = team.entries();
    await team.git('switch', 'work');
    await team.stops('merge', 'main');
    const [ours, theirs] = [await team.git('show', ':2:CHANGELOG.md'), await team.git('show', ':3:CHANGELOG.md')];
    const end = theirs.match(/<!-- graphql-changelog:end.*\n/)[0];
    team.edit(
      'CHANGELOG.md',
      () =>
        `${ours.slice(0, ours.indexOf('  ```\n'))}${entriesOf(theirs)[0].split('  ```\n')[0]}${ours
          .slice(ours.indexOf('  ```\n'))
          .replace('<!-- graphql-changelog:end', `${end}$&`)}\n`,
    );
    await team.write();
    expect(team.entries()).toEqual([expect.stringContaining('`Query.one` was removed'), ...published]);
  });

  test('an underline in a note is no conflict marker', async () => {
    const note = 'Upgrade\n=======\n\nRestart first.';
    const { team, published } = await conflicted(note);
    await team.write();
    expect(team.entries()).toEqual([expect.stringContaining(note), ...published]);
  });

  test('text typed into the conflicted entries goes to the draft', async () => {
    const { team, published } = await conflicted();
    team.edit('CHANGELOG.md', (text) => text.replace('My words.\n', '$&\nTyped in between.\n'));
    await team.write();
    expect(team.entries()).toEqual([expect.stringMatching(/My words\.\n\nTyped in between\./), ...published]);
  });

  test('a cherry-pick brings its own note and no other', async () => {
    const team = await started({}, style);
    await team.branch('source');
    await team.add('left', 'Stays behind.');
    await team.add('picked', 'Comes along.');
    await team.branch('target', 'main');
    await team.stops('cherry-pick', 'source');
    await team.write();
    expect(team.listed('left', 'picked')).toEqual([0, 1]);
    expect(['Stays behind.', 'Comes along.'].map(team.times)).toEqual([0, 1]);
  });

  test('branches that have merged each other merge again', async () => {
    const team = await started({}, style);
    await team.branch('east');
    await team.add('e1', 'From the east.');
    await team.branch('west', 'main');
    await team.add('w1', 'From the west.');
    for (const [branch, other, field] of [
      ['west', 'east', 'w2'],
      ['east', 'west~2', 'e2'],
    ]) {
      await team.git('switch', branch);
      await team.stops('merge', other);
      await team.settle();
      await team.add(field);
    }
    await team.stops('merge', 'west');
    await team.write();
    expect(team.listed('e1', 'e2', 'w1', 'w2')).toEqual([1, 1, 1, 1]);
    expect(['From the east.', 'From the west.'].map(team.times)).toEqual([1, 1]);
  });

  test('a stack is rebased after its lower branch and another have landed', async () => {
    const team = await started({}, style);
    await team.branch('lower');
    await team.add('low', 'Said below.');
    await team.branch('upper');
    await team.add('high', 'Said above.');
    await team.squash('lower');
    await team.add('other');
    const published = team.entries();
    await team.stops('rebase', '--onto', 'main', 'lower', 'upper');
    await team.write();
    expect(team.entries()).toEqual([expect.stringMatching(/Query\.high[^]*Said above/), ...published]);
    expect([...team.listed('low'), team.times('Said below.')]).toEqual([1, 1]);
  });
});

test('both sides were kept, and they shared one end marker', async () => {
  const team = await started();
  await team.branch('work');
  await team.add('mine', 'My words.');
  await team.git('switch', 'main');
  await team.add('theirs');
  const published = team.entries();
  await team.git('switch', 'work');
  await team.stops('merge', 'main');
  team.keepBothSides();
  team.edit('CHANGELOG.md', (text) => text.replace(/<!-- graphql-changelog:end.*\n/, ''));
  await team.write();
  expect(team.entries()).toEqual([expect.stringMatching(/Query\.mine[^]*My words/), ...published]);
  expect(team.times('graphql-changelog:start')).toBe(1);
});

test('the entry of a branch that made the same change does not replace the published one', async () => {
  const team = await started();
  await team.branch('work');
  await team.run('note', 'My words.');
  await team.add('same');
  await team.git('switch', 'main');
  await team.add('same');
  const published = team.entries();
  await team.git('switch', 'work');
  await team.stops('merge', 'main');
  await team.git('checkout', '--ours', 'CHANGELOG.md');
  await team.write();
  expect([team.entries(), team.times('My words.')]).toEqual([published, 0]);
  // The note waits in its file for an entry to stand in.
  await team.add('other');
  expect([team.entries()[0], team.times('My words.')]).toEqual([expect.stringContaining('My words.'), 1]);
});

test('two branches that joined the same notes in another order end with the published entry', async () => {
  const team = await started();
  await team.branch('east');
  await team.add('e1', 'From the east.');
  await team.branch('west', 'main');
  await team.add('w1', 'From the west.');
  await team.stops('merge', 'east');
  await team.settle();
  await team.squash('west');
  const published = team.entries();
  await team.git('switch', 'east');
  await team.stops('merge', 'west~1');
  await team.settle();
  await team.stops('merge', 'main');
  await team.write();
  expect(team.entries()).toEqual(published);
});

test('a note from a file stands once after its draft went away', async () => {
  const team = await started();
  await team.branch('work');
  await team.run('note', 'My words.');
  await team.add('brief');
  await team.drop('brief');
  await team.add('lasting');
  expect(team.times('My words.')).toBe(1);
});

describe('changesets under writeOn: release', () => {
  const OPTIONS = { writeOn: 'release', reports: { changeset: { package: 'api' } } };
  const told = (team) => Object.values(team.files('.changeset')).join('');

  test('a lower branch that went on after the upper one left it does not conflict', async () => {
    const team = await started(OPTIONS);
    await team.branch('lower');
    await team.add('first');
    await team.branch('upper');
    await team.add('second');
    await team.git('switch', 'lower');
    await team.add('third');
    await team.squash('lower');
    await team.squash('upper');
    expect(['first', 'second', 'third'].map((name) => mentions(told(team), `Query.${name}`))).toEqual([1, 1, 1]);
  });

  test('a revert merges after a release has used the changeset that it deletes', async () => {
    const team = await started(OPTIONS);
    const approve = async (reason) => (await team.run('approve', '--all', '--reason', reason), team.settle());
    await team.branch('work');
    team.setField('one', { type: 'String' });
    await approve('Forth.');
    await team.squash('work');
    await team.branch('undo');
    await team.git('revert', '--no-commit', 'HEAD');
    await approve('Back.');
    await team.git('switch', 'main');
    await team.run('release', '1.0.0');
    team.remove('.changeset');
    await team.commit();
    await team.squash('undo');
    expect(told(team)).toContain('from `String` to `Int`');
  });

  test('runs before a commit share one file, and a change that is undone is no longer told', async () => {
    const team = await started(OPTIONS);
    await team.branch('work');
    team.setField('first');
    await team.write();
    await team.add('second');
    expect(team.list('.changeset')).toHaveLength(1);
    await team.drop('first');
    expect(['first', 'second'].map((name) => mentions(told(team), `Query.${name}`))).toEqual([0, 1]);
  });
});

describe('two branches remove one field, each with a reason of its own', () => {
  async function twins() {
    const team = await started();
    for (const branch of ['first', 'second']) {
      await team.branch(branch, 'main');
      team.remove('schema/one.graphql');
      await team.run('approve', '--all', '--reason', `Said on ${branch}.`);
      await team.settle();
    }
    return team;
  }

  test('only the published entry stays where both were kept whole', async () => {
    const team = await twins();
    const [draft] = team.entries();
    await team.squash('first');
    const published = team.entries();
    await team.branch('work');
    team.edit('CHANGELOG.md', (text) => text.replace(published[0], `$&\n\n${draft}`));
    await team.write();
    expect(team.entries()).toEqual(published);
  });

  test('no generated line becomes a note after a pick that was staged with its conflict', async () => {
    const team = await twins();
    await team.drop('two');
    await team.stops('cherry-pick', '--no-commit', 'first');
    await team.git('add', '-A');
    await team.write();
    expect(team.read()).not.toContain('### Notes');
  });
});

test.each([
  ['merge', (team, branch) => team.drop('one', `Said on ${branch}.`)],
  ['diff3', (team) => team.add('same')],
])('a draft whose published twin has a newer entry leaves their order, in the %s style', async (style, change) => {
  const team = await started({}, style);
  await team.branch('work');
  await change(team, 'work');
  await team.branch('first', 'main');
  await change(team, 'first');
  await team.squash('first');
  await team.add('newer', 'Their words.');
  const published = team.read();
  await team.git('switch', 'work');
  await team.stops('merge', 'main');
  team.keepBothSides();
  await team.write();
  expect(team.read()).toBe(published);
});

test('a pick that was staged with its conflict brings no note of the entry below its own', async () => {
  const team = await started();
  await team.branch('work');
  await team.add('mine');
  await team.git('switch', 'main');
  await team.add('theirs', 'Their words.');
  await team.branch('other');
  await team.drop('theirs');
  await team.git('switch', 'work');
  await team.stops('cherry-pick', '--no-commit', 'other');
  await team.git('add', '-A');
  await team.write();
  expect([...team.listed('mine'), team.times('Their words.')]).toEqual([1, 0]);
});
