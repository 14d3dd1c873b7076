import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject, SNAPSHOT } from '../helpers/project';
import { entriesOf, headings, mentions, query } from '../helpers/text';

const PASSED = { code: 0, output: '' };

/** A plugin whose baseline is a file, which `deploy` brings up to date. */
function withFileBaseline(files = {}, options = {}) {
  const project = createProject({ 'old.graphql': query('a'), ...files });
  project.configure('plugin', { baseline: 'old.graphql', ...options });
  const change = (...fields) => (project.schema(...fields), generateIn(project));
  return { ...project, change, deploy: () => project.write({ 'old.graphql': project.read('schema.graphql') }) };
}

async function refused(project, message) {
  const before = project.files();
  expect(await generateIn(project)).toEqual({ code: 1, output: expect.stringMatching(message) });
  expect(project.files()).toEqual(before);
}

describe('a draft', () => {
  test.each([
    ['a title alone', '# API\n', /^# API\n\n<!--[^]*-->\n$/],
    ['no final line end', '# API', /^# API\n\n<!--[^]*-->$/],
    ['a heading at once', '## 1.0\n', /^<!--[^]*-->\n\n## 1\.0\n$/],
    ['an underlined heading', 'API\n===\n\n1.0\n---\n', /===\n\n<!--[^]*-->\n\n1\.0\n---\n$/],
    ['front matter', '---\ntitle: API\n---\n\n## 1.0\n', /^---\ntitle: API\n---\n\n<!--/],
    ['a heading in a comment', '<!--\n## Template\n-->\n\n## 1.0\n', /Template\n-->\n\n<!-- graphql/],
    [
      'a marker and a conflict as examples',
      '```\n<!-- graphql-changelog:entry -->\n<<<<<<< a\n```\n',
      /```\n\n<!-- graphql/,
    ],
  ])('finds its place in a file with %s, and leaves no trace', async (_, own, place) => {
    const project = withFileBaseline({ 'CHANGELOG.md': own });
    expect(await project.change('a', 'b')).toEqual(PASSED);
    expect(project.read()).toMatch(place);
    await project.change('a', 'c');
    expect(entriesOf(project.read().replace(own, ''))).toHaveLength(1);
    await project.change('a');
    expect(project.read()).toBe(own);
  });

  test('leaves its notes as plain text when it goes away', async () => {
    const project = withFileBaseline();
    await project.change('a', 'b');
    const notes = '### Notes\n\nKeep this.\n\n```md\n### Added\n```\n\n### Migration\n\nAnd this.';
    project.edit('CHANGELOG.md', (text) => text.replace('### Added', `${notes}\n\n$&`));
    await project.change('a');
    expect(project.read()).toBe(`# Changelog\n\n${notes}\n`);
  });

  test.each([
    ['a section named like one of ours', '<!-- graphql-changelog:end', '### Notes\n\nOne.\n\n### Changed\n\n- Two.'],
    ['another level of heading', '<!-- graphql-changelog:end', '#### Notes\n\n- One.'],
    ['a bold line for a heading', '<!-- graphql-changelog:end', '**Notes**\n\n- One.'],
    ['notes above the counts', '1 addition.', '### Notes\n\nOne.'],
    ['a loose paragraph', '### Added', 'Ask us first.'],
    ['a list above the sections', '### Added', 'First\n\n- Rotate `keys`\n- Clear the cache'],
    ['a list after the sections', '<!-- graphql-changelog:end', 'First:\n\n- Rotate `keys`\n\n  All of them.'],
    ['a list without an introduction', '### Added', '- Rotate `keys`'],
    ['a paragraph that introduces a generated list', '- Field', 'These are in beta:'],
    ['a fence that is never closed', '<!-- graphql-changelog:end', '### Notes\n\n```\nOne.'],
  ])('keeps %s when it is rewritten', async (_, place, own) => {
    const project = withFileBaseline({ 'CHANGELOG.md': '## 1.0\n\n```\nold\n```\n' });
    await project.change('a', 'b');
    project.edit('CHANGELOG.md', (text) => text.replace(place, `${own}\n\n$&`));
    expect(await project.change('a', 'b', 'c')).toEqual(PASSED);
    expect(project.read()).toContain(`\n\n${own}\n\n<!-- prettier-ignore-end -->\n\n<!-- graphql-changelog:end`);
    expect(project.read().match(/addition|Query\.b/g)).toEqual(['addition', 'Query.b']);
  });

  test('is rewritten when an audience is set', async () => {
    const hidden = (name) => `${name}: Int @tag(name: "internal")`;
    const project = withFileBaseline({ 'old.graphql': query('a', hidden('x')) });
    await project.change('a', 'b', hidden('x'), hidden('secret'));
    project.configure('plugin', { baseline: 'old.graphql', audience: { excludeTags: ['internal'] } });
    expect(await generateIn(project)).toEqual(PASSED);
    expect(project.read().match(/Query\.\w+/g)).toEqual(['Query.b']);
  });

  test('is rewritten when an option changes, and history is not', async () => {
    const project = withFileBaseline();
    await project.change('a', 'b');
    project.configure('plugin', { baseline: 'old.graphql', title: 'Spring' });
    await generateIn(project);
    project.deploy();
    project.configure('plugin', { baseline: 'old.graphql', title: 'Summer' });
    await generateIn(project);
    expect(headings(project.read())).toEqual(['## Spring']);
  });

  test('is not written by a dry run', async () => {
    const project = createProject({ 'schema.graphql': query('a') });
    project.configure('preset');
    const before = project.files();
    expect(await generateIn(project, { save: false })).toEqual(PASSED);
    expect(project.files()).toEqual(before);
  });
});

describe('a baseline', () => {
  test('with two entries after it is an error, and with one reopens that entry', async () => {
    const project = withFileBaseline();
    await project.change('a', 'b');
    project.deploy();
    await project.change('a', 'b', 'c');
    project.deploy();
    project.write({ 'old.graphql': query('a') });
    await refused(project, /out of date: CHANGELOG.md has 2 entries after it/);
    project.write({ 'old.graphql': query('a', 'b') });
    await project.change('a', 'b', 'c', 'd');
    expect(entriesOf(project.read()).map((entry) => entry.match(/Query\.\w/g))).toEqual([
      ['Query.c', 'Query.d'],
      ['Query.b'],
    ]);
  });

  test('that no entry knows is a gap', async () => {
    const project = withFileBaseline();
    await project.change('a', 'b');
    project.write({ 'old.graphql': query('a', 'b', 'c') });
    expect(await project.change('a', 'b', 'c', 'd')).toEqual({
      code: 0,
      output: expect.stringContaining('there is a gap'),
    });
    expect(headings(project.read())).toHaveLength(2);
  });

  test('may come back to an earlier schema, and leave it the same way again', async () => {
    const project = withFileBaseline({}, { failOn: 'never' });
    for (const fields of [['a', 'b'], ['a'], ['a', 'b']]) {
      expect(await project.change(...fields)).toEqual(PASSED);
      project.deploy();
    }
    expect(mentions(project.read(), 'Query.b')).toBe(3);
  });
});

describe('a run that was cut short', () => {
  async function afterOneChange(hasGit) {
    const project = createProject({ 'schema.graphql': query('a') });
    project.configure('preset');
    await generateIn(project);
    if (hasGit) project.init();
    const old = project.files();
    project.schema('a', 'b');
    await generateIn(project);
    return { project, old, whole: project.files() };
  }

  test.each([
    [SNAPSHOT, true],
    [SNAPSHOT, false],
    ['CHANGELOG.md', true],
  ])('is repaired if %s was not written (git: %s)', async (file, hasGit) => {
    const { project, old, whole } = await afterOneChange(hasGit);
    project.write({ [file]: old[file] });
    expect(await generateIn(project)).toEqual(PASSED);
    expect(project.files()).toEqual(whole);
  });

  test('says how to go on if the entry is lost for good', async () => {
    const { project, old } = await afterOneChange(false);
    project.write({ 'CHANGELOG.md': old['CHANGELOG.md'] });
    await refused(project, /snapshot \S+ is ahead of CHANGELOG.md/);
    const [line] = /<!--.*-->/.exec((await generateIn(project)).output);
    project.edit('CHANGELOG.md', (text) => text.replace('<!--', `${line}\n\n$&`));
    expect(await generateIn(project)).toEqual(PASSED);
  });

  test('does not take a lost snapshot for a first run', async () => {
    const { project } = await afterOneChange(false);
    project.remove(SNAPSHOT);
    project.schema('a');
    await refused(project, /snapshot \S+ is missing/);
  });
});

test('an ignored change does not put the snapshot ahead of the changelog', async () => {
  const project = createProject({ 'schema.graphql': query('a', 'debug') });
  project.configure('preset', { ignoreCoordinates: ['Query.debug*'] });
  for (const fields of [['a', 'debug'], ['a'], ['a'], ['a', 'b']]) {
    project.schema(...fields);
    expect(await generateIn(project)).toEqual(PASSED);
  }
  expect(headings(project.read())).toHaveLength(1);
});

test.each([
  ['a cut marker', (text) => text.replace(/ to=.*/, ''), /CHANGELOG.md:3 has a damaged marker: it is cut short/],
  [
    'an edited fingerprint',
    (text) => text.replace(/from=\w{16}/, 'from=0123456789abcdef'),
    /CHANGELOG.md:3 has a damaged marker: its "id", "from" or "to"/,
  ],
  ['no end marker', (text) => text.replace(/.*changelog:end.*/, ''), /CHANGELOG.md:3 .* has no end marker/],
  ['no opening marker', (text) => text.replace(/.*changelog:entry.*/, ''), /has no opening marker/],
  ['a later format', (text) => text.replace('entry v1', 'entry v2'), /format 2. Upgrade/],
  [
    'half a conflict',
    (text) => `<<<<<<< HEAD\n${text}`,
    /CHANGELOG.md:1 has a git conflict marker without its partners/,
  ],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'), /CHANGELOG.md is not UTF-8/],
])('a changelog with %s is refused and left alone', async (_, damage, message) => {
  const project = withFileBaseline();
  await project.change('a', 'b');
  project.edit('CHANGELOG.md', damage);
  project.schema('a', 'b', 'c');
  await refused(project, message);
});

test('setting an audience does not put the snapshot ahead of the changelog', async () => {
  const project = createProject({ 'schema.graphql': query('a', 'secret: Int @inaccessible') });
  for (const options of [{}, { audience: {} }, { audience: {} }]) {
    project.configure('preset', options);
    expect(await generateIn(project)).toEqual(PASSED);
  }
});
