import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { seeded, seeds } from '../helpers/random';
import { entriesOf, mentions } from '../helpers/text';

const SETUPS = [
  { entry: 'plugin', hasRemote: true, baseline: 'git:origin/main...HEAD:schema.graphql' },
  { entry: 'plugin', hasRemote: false, baseline: 'git:main...HEAD:schema.graphql' },
  { entry: 'plugin', hasRemote: false, baseline: 'git:HEAD:schema.graphql' },
  { entry: 'preset', hasRemote: true },
  { entry: 'preset', hasRemote: false },
];
const QUIET_PASS = { code: 0, output: '' };

describe.each(SETUPS)('$entry, remote: $hasRemote, baseline: $baseline', ({ entry, hasRemote, baseline }) => {
  /** main has published `old`, and then `theirs`. The branch left it in between, and added `mine`. */
  async function diverged({ conflictStyle = 'merge', notes = '' } = {}) {
    const project = createProject();
    const { git } = project;
    const push = () => hasRemote && project.publish('main');
    const generate = async () => expect(await generateIn(project)).toEqual(QUIET_PASS);
    const change = async (...fields) => (project.schema(...fields), await generate());

    project.configure(entry, { baseline });
    project.write({ 'CHANGELOG.md': '# API\n\nOur own words.\n' });
    project.schema('a');
    project.init();
    git('config', 'merge.conflictStyle', conflictStyle);
    push();
    for (const fields of [['a'], ['a', 'old']]) {
      await change(...fields);
      project.commit();
      push();
    }
    git('switch', '-c', 'feature');
    await change('a', 'old', 'mine');
    project.edit('CHANGELOG.md', (text) => text.replace('<!-- graphql-changelog:end', `${notes}$&`));
    project.commit();
    git('switch', 'main');
    await change('a', 'old', 'theirs');
    project.commit();
    push();
    const published = entriesOf(project.read());
    git('switch', 'feature');

    /** Each field is listed once, all that was published is there to the byte, and a rerun changes nothing. */
    async function expectSound(...fields) {
      const changelog = project.read();
      expect(fields.map((field) => mentions(changelog, `Query.${field}`))).toEqual(fields.map(() => 1));
      expect(entriesOf(changelog)).toEqual(expect.arrayContaining(published));
      expect(changelog).toMatch(/^# API\n\nOur own words\.\n\n<!--/);
      expect(changelog).not.toMatch(/^(<{7}|={7}|>{7})|\n{3}/m);
      const files = project.files();
      await generate();
      expect(project.files()).toEqual(files);
    }
    const stopsAtConflict = async (...args) => {
      await project.tryGit(...args);
      expect(project.read()).toContain('<<<<<<<');
    };
    return { project, git, push, change, generate, expectSound, stopsAtConflict };
  }

  test.each(['merge', 'diff3'])('a merge, during and after (%s style)', async (conflictStyle) => {
    const { project, git, push, change, expectSound, stopsAtConflict } = await diverged({
      conflictStyle,
      notes: '### Notes\n\nMine.\n\n',
    });
    await stopsAtConflict('merge', 'main');
    await change('a', 'old', 'mine', 'theirs');
    await expectSound('old', 'mine', 'theirs');
    expect(project.read().match(/Mine\./g)).toHaveLength(1);
    const resolved = project.read();
    project.commit();
    await expectSound('old', 'mine', 'theirs');
    git('switch', 'main');
    git('merge', 'feature');
    push();
    await expectSound('old', 'mine', 'theirs');
    expect(project.read()).toBe(resolved);
  });

  test("a conflict resolved by dropping the other side's field is a break", async () => {
    const { project, stopsAtConflict } = await diverged();
    await stopsAtConflict('merge', 'main');
    project.schema('a', 'old', 'mine');
    const files = project.files();
    expect(await generateIn(project)).toEqual({
      code: 1,
      output: expect.stringContaining('Field `Query.theirs` was removed.'),
    });
    expect(project.files()).toEqual(files);
  });

  test.each(['--ours', '--theirs'])('a merge resolved with %s gets the lost entry back', async (side) => {
    const { git, change, expectSound, stopsAtConflict } = await diverged();
    await stopsAtConflict('merge', 'main');
    git('checkout', side, 'CHANGELOG.md');
    await change('a', 'old', 'mine', 'theirs');
    await expectSound('old', 'mine', 'theirs');
  });

  test('a rebase of two commits, during and after', async () => {
    const { project, git, change, expectSound, stopsAtConflict } = await diverged();
    await change('a', 'old', 'mine', 'more');
    project.commit();
    await stopsAtConflict('rebase', 'main');
    await change('a', 'old', 'mine', 'theirs');
    await expectSound('old', 'mine', 'theirs');
    git('add', '-A');
    await stopsAtConflict('rebase', '--continue');
    await change('a', 'old', 'mine', 'more', 'theirs');
    git('add', '-A');
    git('rebase', '--continue');
    await expectSound('old', 'mine', 'more', 'theirs');
  });

  test('an amend', async () => {
    const { project, git, change, expectSound, stopsAtConflict } = await diverged();
    await stopsAtConflict('rebase', 'main');
    await change('a', 'old', 'mine', 'theirs');
    git('add', '-A');
    git('rebase', '--continue');
    await change('a', 'old', 'mine', 'more', 'theirs');
    git('commit', '-a', '--amend', '--no-edit');
    await expectSound('old', 'mine', 'more', 'theirs');
    expect(project.git('status', '--porcelain')).toBe('');
  });

  test('a squash', async () => {
    const { project, git, push, change, expectSound, stopsAtConflict } = await diverged();
    await change('a', 'old', 'mine', 'more');
    project.commit();
    git('switch', 'main');
    await stopsAtConflict('merge', '--squash', 'feature');
    await change('a', 'old', 'mine', 'more', 'theirs');
    project.commit();
    push();
    await expectSound('old', 'mine', 'more', 'theirs');
    expect(entriesOf(project.read())).toHaveLength(3);
  });

  test('a revert of a published change is a break, and keeps its entry', async () => {
    const { project, git, generate, expectSound } = await diverged();
    git('switch', '-c', 'undo', 'main');
    git('revert', '--no-commit', 'HEAD');
    expect((await generateIn(project)).output).toContain('Field `Query.theirs` was removed.');
    project.configure(entry, { baseline, allow: [{ change: 'field-removed:Query.theirs', reason: 'Too early.' }] });
    await generate();
    await expectSound('old');
    expect(entriesOf(project.read()).map((text) => /### \w+/.exec(text)[0])).toEqual([
      '### Breaking',
      '### Added',
      '### Added',
    ]);
  });

  test('old entries may be pruned', async () => {
    const { project, generate } = await diverged();
    project.edit('CHANGELOG.md', (text) => text.replace(entriesOf(text).at(-1), ''));
    project.commit();
    const isNewestPublished = baseline?.includes('...') || hasRemote;
    await generate();
    expect(mentions(project.read(), 'Query.old')).toBe(isNewestPublished ? 1 : 0);
  });

  test("a conflict in a person's own text is an error that names the line", async () => {
    const { project, git, stopsAtConflict } = await diverged();
    for (const branch of ['main', 'feature']) {
      git('switch', branch);
      project.edit('CHANGELOG.md', (text) => text.replace('# API', `# API of ${branch}`));
      project.commit();
    }
    await stopsAtConflict('merge', 'main');
    project.schema('a', 'old', 'mine', 'theirs');
    const files = project.files();
    expect(await generateIn(project)).toEqual({
      code: 1,
      output: expect.stringContaining('CHANGELOG.md:1 has a git conflict in text that a person wrote'),
    });
    expect(project.files()).toEqual(files);
  });
});

test('a renamed changelog keeps its history', async () => {
  const project = createProject();
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql' });
  project.schema('a');
  project.init();
  for (const fields of [
    ['a', 'b'],
    ['a', 'b', 'c'],
  ]) {
    project.schema(...fields);
    await generateIn(project);
    project.commit();
  }
  const history = entriesOf(project.read());
  project.git('mv', 'CHANGELOG.md', 'API.md');
  project.edit('codegen.json', (text) => text.replace('CHANGELOG.md', 'API.md'));
  project.schema('a', 'b', 'c', 'd');
  expect(await generateIn(project)).toEqual(QUIET_PASS);
  expect(entriesOf(project.read('API.md'))).toEqual([expect.stringContaining('Query.d'), ...history]);
});

test(
  'however git cuts the conflicts of a rebase or merge, each change is listed once',
  { timeout: 3_600_000 },
  async () => {
    for (const seed of seeds(10)) {
      const random = seeded(seed);
      const { entry, hasRemote, baseline } = SETUPS[seed % SETUPS.length];
      const project = createProject();
      const { git } = project;
      const context = `seed ${seed}`;
      // One file for each change, so that only the changelog and the snapshot conflict.
      const added = [];
      async function addAndCommit() {
        const name = `f${added.length}`;
        added.push(name);
        const extras = [
          `extend type Query { "About it." ${name}x: ID }`,
          `extend enum E { V${added.length} }`,
          `type T${added.length} { x: Int }`,
        ];
        project.write({
          [`schema/${name}.graphql`]: [`extend type Query { ${name}: Int }`, ...random.some(extras, 0, 3)].join('\n'),
        });
        expect(await generateIn(project), context).toEqual(QUIET_PASS);
        project.commit();
      }
      project.configure(
        entry,
        { baseline: baseline?.replace('schema.graphql', 'schema/*.graphql') },
        { schema: 'schema/*.graphql' },
      );
      project.write({ 'schema/base.graphql': 'type Query { e: E } enum E { X }' });
      project.init();
      git('config', 'merge.conflictStyle', random.pick(['merge', 'diff3', 'zdiff3']));
      const push = () => hasRemote && project.publish('main');
      push();
      await generateIn(project);
      project.commit();
      push();
      git('branch', 'feature');

      for (let round = 0; round < 2; round++) {
        git('switch', 'feature');
        for (let commits = random.below(3); commits >= 0; commits--) await addAndCommit();
        git('switch', 'main');
        for (let commits = random.below(2); commits >= 0; commits--) await addAndCommit().then(push);
        const published = entriesOf(project.read());
        git('switch', 'feature');
        const command = seed % 3 === 0 ? 'merge' : 'rebase';
        for (
          let step = await project.tryGit(command, 'main');
          step.code !== 0;
          step = await project.tryGit(command, '--continue')
        ) {
          expect(await generateIn(project), `${context}\n${project.read()}`).toEqual(QUIET_PASS);
          git('add', '-A');
        }
        expect(await generateIn(project), context).toEqual(QUIET_PASS);
        expect(
          added.map((name) => mentions(project.read(), `Query.${name}`)),
          `${context}\n${project.read()}`,
        ).toEqual(added.map(() => 1));
        expect(entriesOf(project.read()), context).toEqual(expect.arrayContaining(published));
        project.commit();
      }
    }
  },
);

test.each(['git:main...HEAD:schema.graphql', 'git:main:schema.graphql'])(
  "a branch on top of a squashed one keeps that one's entry, notes and changeset as published (%s)",
  async (baseline) => {
    const project = createProject();
    const { git } = project;
    const change = async (...fields) => (
      project.schema(...fields),
      expect(await generateIn(project)).toEqual(QUIET_PASS)
    );
    project.configure('preset', { baseline, reports: { changeset: { package: 'api' } } });
    project.schema('a');
    project.init();
    git('switch', '-c', 'first');
    await change('a', 'b');
    project.edit('CHANGELOG.md', (text) => text.replace('<!-- graphql-changelog:end', '### Notes\n\nAbout b.\n\n$&'));
    project.commit();
    const [published, changesets] = [entriesOf(project.read()), project.files('.changeset')];
    git('switch', '-c', 'second');
    await change('a', 'b', 'c');
    project.commit();
    git('switch', 'main');
    git('merge', '--squash', 'first');
    project.commit();
    git('rebase', '--onto', 'main', 'first', 'second');
    await change('a', 'b', 'c');
    expect(entriesOf(project.read())).toEqual([expect.not.stringMatching(/About b|Query\.b/), ...published]);
    expect(project.files('.changeset')).toMatchObject(changesets);
    expect(Object.keys(project.files('.changeset'))).toHaveLength(2);
  },
);

describe('notes on two branches', () => {
  /** `first` and `second` each add a field, and maybe a note. The second then merges `target`. */
  async function merged({ start = '', first = '', second = '', isStacked = false, target = 'main', format = String }) {
    const project = createProject();
    const { git } = project;
    async function commit(fields, note = '') {
      project.schema(...fields);
      expect(await generateIn(project)).toEqual(QUIET_PASS);
      const heading = project.read().split('<!-- graphql-changelog:end')[0].includes('### Notes')
        ? ''
        : '### Notes\n\n';
      if (note)
        project.edit('CHANGELOG.md', (text) => text.replace('<!-- graphql-changelog:end', `${heading}${note}\n\n$&`));
      project.commit();
    }
    project.configure('plugin', { baseline: 'git:main...HEAD:schema.graphql' });
    project.schema('a');
    project.init();
    git('switch', '-c', 'first');
    const common = start ? ['a', 'start'] : ['a'];
    if (start) await commit(common, start);
    git('branch', 'second');
    await commit([...common, 'b'], first);
    git('switch', 'second');
    if (isStacked) git('merge', 'first');
    await commit([...common, ...(isStacked ? ['b'] : []), 'c'], second);
    project.edit('CHANGELOG.md', format);
    if (format !== String) project.commit();
    if (target === 'main') {
      git('switch', 'main');
      git('merge', '--squash', 'first');
      project.commit();
      git('switch', 'second');
    }
    await project.tryGit('merge', target);
    await commit([...common, 'b', 'c']);
    return /### Notes\n\n([^]*?)\n\n<!--/.exec(entriesOf(project.read())[0])?.[1];
  }

  test.each([
    ['Ticket API-12', 'Ticket API-123'],
    ['Needs server 2', 'Needs server 2 or later.'],
    ['Needs server 2.', 'Needs server 2.'],
  ])('"%s" on main leaves "%s" whole', async (first, second) => {
    expect(await merged({ first, second })).toBe(second);
  });

  test('a note that starts like another is no copy of it', async () => {
    expect(await merged({ first: 'API-12', second: 'API-123', target: 'first' })).toBe('API-123\n\nAPI-12');
  });

  test('what both had is said once', async () => {
    expect(await merged({ start: 'Zero.', first: 'One.', second: 'Two.', target: 'first' })).toBe(
      'Zero.\n\nTwo.\n\nOne.',
    );
  });

  test('a stacked branch keeps only its own, also once it is formatted', async () => {
    const format = (text) => text.replace('* __One__', '- **One**');
    expect(await merged({ first: '* __One__', second: 'Two.', isStacked: true, format })).toBe('Two.');
  });
});

test('a renamed changelog keeps its only entry across a gap', async () => {
  const project = createProject();
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql' });
  project.schema('a');
  project.init();
  project.schema('a', 'b');
  await generateIn(project);
  project.schema('a', 'b', 'c');
  project.commit();
  const history = project.read();
  project.git('mv', 'CHANGELOG.md', 'API.md');
  project.edit('codegen.json', (text) => text.replace('CHANGELOG.md', 'API.md'));
  expect([(await generateIn(project)).output, project.read('API.md')]).toEqual([
    expect.stringContaining('gap'),
    history,
  ]);
});
