import { describe, expect, test } from 'vitest';
import {
  approval,
  fingerprintOf,
  LOG,
  markersIn,
  MOVING,
  note,
  pathOf,
  pendingIn,
  release,
  runBetweenReleases,
  SNAPSHOT,
  snapshotText,
  without,
} from '../helpers/plans';

const START = runBetweenReleases({}, 'ab').files;
const REMOVED = 'field-removed:Query.a';
const GONE = approval('gone', REMOVED, 'Unused.');
const MIND = note('mind', 'Mind this.');
const SOURCE = '# graphql-changelog source: "../schema.graphql"';

describe('a run between releases', () => {
  test('starts the changelog at the last release, and then changes nothing', () => {
    const { text, files, names } = runBetweenReleases({}, 'abc', { from: 'ab' });
    expect([text, names]).toEqual([
      `# Changelog\n\n<!-- graphql-changelog:start v1 at=${fingerprintOf('ab')} -->\n`,
      [LOG, SNAPSHOT],
    ]);
    expect(files[SNAPSHOT]).toContain(SOURCE);
    const moved = { ...files, [SNAPSHOT]: runBetweenReleases({}, 'x').files[SNAPSHOT] };
    expect(runBetweenReleases(moved, 'abcd')).toMatchObject({
      files: moved,
      outputs: [{ isAsStored: true }, { isAsStored: true }],
    });
  });

  test('keeps a schema that git does not hold in the moving snapshot, but for ignored changes', () => {
    const given = {
      schemaIsKeptIn: 'moving snapshot',
      options: { ignoreCoordinates: ['Query.x'], rules: { 'field-added': 'ignore' } },
    };
    const { files } = runBetweenReleases(START, 'abc', given);
    expect([files[SNAPSHOT], files[MOVING]]).toEqual([snapshotText('ab'), snapshotText('abc')]);
    expect(runBetweenReleases(files, 'abcx', given).files).toEqual(files);
    expect(runBetweenReleases(files, 'abcd', given).files[MOVING]).toBe(snapshotText('abcd'));
    expect(runBetweenReleases(START, 'abc', { schemaIsKeptIn: undefined }).files).toEqual({
      [LOG]: START[LOG],
      [SNAPSHOT]: snapshotText('ab'),
    });
  });

  test('stops while a release is cut off', () => {
    expect(() => runBetweenReleases(START, 'ab', { isCutOff: true })).toThrow(
      'The last release in CHANGELOG.md was cut off before its snapshot.',
    );
  });

  test('creates missing reports for the last release, and only untracked fingerprints follow the schema', () => {
    const given = { options: { reports: { json: 'r.json', fingerprints: 'f.json' } }, documents: ['query Q { a }'] };
    const next = ['a: String', 'b'];
    const { files, names } = runBetweenReleases(START, next, given);
    expect([names, JSON.parse(files['r.json'])]).toMatchObject([
      [LOG, 'r.json', 'f.json', SNAPSHOT],
      { after: fingerprintOf('ab'), changes: [] },
    ]);
    expect(files['f.json']).toBe(runBetweenReleases(START, 'ab', given).files['f.json']);
    const stored = { ...files, 'r.json': 'Kept.', 'f.json': '{}' };
    expect(runBetweenReleases(stored, next, given).files).toEqual(stored);
    const untracked = runBetweenReleases(stored, next, { ...given, tracksFingerprints: false }).files;
    expect([
      untracked['r.json'],
      Object.keys(JSON.parse(untracked['f.json'])),
      untracked['f.json'] === files['f.json'],
    ]).toEqual(['Kept.', ['Q'], false]);
  });
});

describe("a branch's changeset", () => {
  const options = { reports: { changeset: { package: 'api' } } };
  const run = (files, fields, given) =>
    runBetweenReleases(files, fields, { options, from: 'ab', branch: 'one', commits: [START], ...given });
  const namesIn = (files) => Object.keys(files).filter((name) => name.startsWith('.changeset/'));
  const told = (files) => namesIn(files).map((name) => files[name].match(/(?<=Query\.)\w/g).join(''));
  const FIRST = run(START, 'abc').files;
  const [NAME] = namesIn(FIRST);
  const committed = { atHead: FIRST };

  test('is rewritten in place until it is committed', () => {
    expect(FIRST[NAME]).toMatch(
      /^---\n# graphql-changelog v1 branch=\w{8} hash=\w{8} covers=\w{8} id=\w+\n[^]*api.*minor/,
    );
    expect(NAME).toMatch(/^\.changeset\/graphql-\w{4}-\w{8}\.md$/);
    const mine = { ...FIRST, [NAME]: `${FIRST[NAME]}Mine.\n` };
    expect(run(mine, 'abc')).toMatchObject({ files: mine, names: [LOG, NAME, SNAPSHOT] });
    expect([namesIn(run(FIRST, 'abcd').files), told(run(FIRST, 'abcd').files)]).toEqual([[NAME], ['cd']]);
    expect([run(FIRST, 'ab').files, run(START, 'ab').names]).toEqual([START, [LOG, SNAPSHOT]]);
    expect(namesIn(run(FIRST, 'abcd', { ...committed, commits: [] }).files)).toEqual([NAME]);
  });

  test('is never rewritten afterwards: more changes get another, and an untrue one goes', () => {
    expect(run(FIRST, 'abc', committed)).toMatchObject({ files: FIRST, names: [LOG, NAME, SNAPSHOT] });
    const more = run(FIRST, 'abcde', committed).files;
    expect([told(more), more[NAME]]).toEqual([['c', 'de'], FIRST[NAME]]);
    expect(run(more, 'abcde', { atHead: more }).files).toEqual(more);
    expect(told(run(more, 'abcd', { atHead: more }).files)).toEqual(['c', 'd']);
    expect(told(run(more, 'abde', committed).files)).toEqual(['de']);
    const retyped = run(FIRST, ['a', 'b', 'c: ID'], committed).files;
    expect([told(retyped), NAME in retyped]).toEqual([['c'], false]);
  });

  test('follows the reason of an approval', () => {
    const first = run({ ...START, ...GONE }, 'b').files;
    const second = run({ ...first, ...approval('gone', REMOVED, 'Better.') }, 'b').files;
    expect(second[namesIn(second)[0]]).toContain('Better.');
  });

  test('of another branch covers its changes, and goes once none is left', () => {
    const other = { ...committed, branch: 'two' };
    expect(run(FIRST, 'abc', other).names).toEqual([LOG, SNAPSHOT]);
    expect(told(run(FIRST, 'abcd', other).files)).toEqual(['c', 'd']);
    expect(told(run(FIRST, 'abd', other).files)).toEqual(['d']);
    for (const unsure of [{ branch: undefined }, { commits: [] }])
      expect(run(FIRST, 'ab', { ...other, ...unsure }).files).toEqual(FIRST);
    const names = ['one', 'two'].map((branch) => namesIn(run(START, 'abc', { branch }).files)[0]);
    expect(names[0]).not.toBe(names[1]);
  });

  test('is left alone once it is published, and so is any other file', () => {
    expect(run(FIRST, 'abc', { from: 'abc', commits: [START, FIRST] }).files).toEqual(FIRST);
    const others = { ...START, '.changeset/graphql-else-1.md': FIRST[NAME], [NAME]: 'By hand.' };
    expect(run(others, 'ab').files).toEqual(others);
    expect(run(START, 'abc', { options: { ...options, role: 'client' }, documents: ['{ a }'] }).names).toEqual([
      LOG,
      SNAPSHOT,
    ]);
  });
});

describe('a release', () => {
  const WAITING = { ...START, ...GONE, ...MIND };
  const FIRST = release(WAITING, 'bc', '1.0.0');
  const keys = pendingIn(WAITING).map(({ key }) => key);

  test('tells the net change with its reasons and notes, and uses up their files', () => {
    const { plan, files, names, warnings } = FIRST;
    expect([plan.state, names, Object.keys(files), warnings, plan.usedBefore]).toEqual([
      'new',
      [LOG, SNAPSHOT],
      [LOG, SNAPSHOT],
      [],
      [],
    ]);
    expect(plan.text).toMatch(/^## 1\.0\.0 [^]*Query\.a.*Unused\.[^]*Query\.c[^]*Mind this\.\n$/);
    expect(markersIn(files)).toMatchObject([
      { from: fingerprintOf('ab'), to: fingerprintOf('bc'), used: keys, approvals: [expect.stringContaining(REMOVED)] },
    ]);
    expect(files[SNAPSHOT]).toBe(runBetweenReleases({}, 'bc').files[SNAPSHOT]);
    expect(release({ ...START, [LOG]: '' }, 'abc').text).toMatch(/^# Changelog\n/);
    expect(release({ ...START, [LOG]: START[LOG].replaceAll('\n', '\r\n') }, 'abc').plan.text).not.toContain('\r');
  });

  test('of a note alone gets its reports, and of nothing writes nothing', () => {
    const options = { reports: { json: 'r.json', html: 'r.html' } };
    const first = release(START, 'abc', '1.0.0', { options }).files;
    const second = release({ ...first, ...MIND }, 'abc', '1.1.0', { options }).files;
    expect([JSON.parse(second['r.json']).changes, second['r.html']]).toEqual([[], expect.stringContaining('1.1.0')]);
    expect(release({ ...START, ...GONE }, 'ab', '1.0.0').plan).toMatchObject({
      state: 'empty',
      text: '',
      files: [],
      consumed: [],
      warnings: [],
    });
  });

  test('names what it deletes without publishing it', () => {
    const undone = release({ ...START, ...GONE }, 'abc', undefined, {
      options: { allow: [{ change: 'field-removed:Query.b', reason: 'Old.' }] },
    });
    const lost = 'is not in the entry, since no such change is left against the last release.';
    expect(undone.warnings).toEqual([
      `The reason for field-removed:Query.b ${lost}`,
      `The reason for ${REMOVED} ${lost} The release deletes ${pathOf('gone')}.`,
    ]);
    expect(markersIn(undone.files)[0].approvals).toEqual([expect.stringContaining(REMOVED)]);

    const byCommand = note('note-0123456789', 'Once.');
    const published = release({ ...WAITING, ...byCommand }, 'bc').files;
    const again = release({ ...published, ...MIND, ...byCommand }, 'bcd');
    expect([again.plan.text.includes('Notes'), again.plan.usedBefore.length, markersIn(again.files)[0].used]).toEqual([
      false,
      2,
      [],
    ]);
  });

  test('records a break that nobody approved, also where its approval is used', () => {
    const restored = release(FIRST.files, 'abc').files;
    expect(release({ ...restored, ...GONE }, 'bcd').warnings[0]).toBe(
      `Nobody approved ${REMOVED}. The entry records it, since a release fails for no break.`,
    );
    const allow = ['b', 'a'].map((name) => ({ change: `field-removed:Query.${name}`, reason: 'In the config.' }));
    const allowed = release(START, 'c', undefined, { options: { allow } });
    expect([allowed.warnings, markersIn(allowed.files)[0].approvals]).toEqual([
      [],
      [expect.stringContaining('Query.a'), expect.stringContaining('Query.b')],
    ]);
  });

  test('objects to no removal that the gate can have passed', () => {
    const promised = ['a: Int @deprecated(reason: "Will be removed in version 2.0.0.")', 'b'];
    const given = (deprecation) => ({ options: { deprecation: { allowRemoval: true, ...deprecation } } });
    const warningsOf = (last, version) =>
      release(release(START, promised, last).files, 'b', version, given({ keepPromises: true })).warnings;
    expect([warningsOf('2.0.0', undefined), warningsOf('2.0.0', 'autumn'), warningsOf('1.0.0', '2.0.0')]).toEqual([
      [],
      [],
      [],
    ]);
    expect(warningsOf('1.0.0', '1.1.0')).toEqual([expect.stringContaining(`Nobody approved ${REMOVED}`)]);
    expect(release(START, ['b: ID'], undefined, given()).warnings).toEqual([
      expect.stringMatching(/^Nobody approved field-type-changed:Query\.b:\w+\. /),
      'No release has told clients that Query.a may go, so the entry lists the removal without a reason.',
    ]);
    expect(release(START, 'b', undefined, given({ minDays: 1 })).warnings).toEqual([
      expect.stringContaining('Nobody approved'),
    ]);
  });

  test('tells a client which of its operations are refused', () => {
    const client = { options: { role: 'client' }, documents: ['query Page { a }'] };
    expect(release(START, 'b', undefined, client).warnings).toEqual([
      'The API no longer accepts Page. The entry says why.',
    ]);
    expect(release(START, 'a', undefined, client).warnings).toEqual([]);
  });

  test('of a version that has our entry is refused, or with `--allow-existing` printed', () => {
    const second = release(FIRST.files, 'bcd', '1.1.0').files;
    expect(release(second, 'bcd', '1.1.0').plan).toMatchObject({ state: 'done', text: '', files: [] });
    expect(release(second, 'bcde', '1.0.0', { allowsExisting: true }).plan).toMatchObject({
      state: 'done',
      text: FIRST.plan.text,
      files: [],
    });
    for (const [fields, version] of [
      ['bcd', '1.0.0'],
      ['bcde', '1.1.0'],
    ])
      expect(() => release(second, fields, version)).toThrow(
        `CHANGELOG.md already has the version ${version}. Give a new one.`,
      );
  });

  test.each([
    ['## [1.0.0] - 2020-01-01', 'v1.0.0', true],
    ['### V1.0.0: Spring', 'api@1.0.0', true],
    ['## <small>Version `1.0.0`', '1.0.0', true],
    ['## release v1.0.0', '@acme/api@v1.0.0', true],
    ['## @acme/api@1.0.0', '1.0.0', true],
    ['## Spring', 'spring', true],
    ['#### 1.0.0', '1.0.0', false],
    ['## 1.0.0-rc.1 (old)', '1.0.0', false],
    ['## 2.0.0 (old)', '1.0.0', false],
    ['## Vega', 'ega', false],
    ['## Release notes', 'notes', false],
    ['## me@home', 'home', false],
    ['## home', 'me@home', false],
  ])('beside the section %s of another tool, %s is released all the same', (heading, version, isSame) => {
    const { plan, warnings } = release({ ...START, [LOG]: `${START[LOG]}\n${heading}\n` }, 'abc', version, {
      allowsExisting: true,
    });
    expect([plan.state, warnings]).toEqual([
      'new',
      isSame ? [`CHANGELOG.md has a section for ${version} that is not ours. The entry stands beside it.`] : [],
    ]);
  });

  test('is not taken for a version by a heading among its notes', () => {
    const { files } = release({ ...START, ...note('soon', '## 2.0.0 is near\n\nSoon.') }, 'abc', '1.0.0');
    expect(release(files, 'abcd', '2.0.0').plan.state).toBe('new');
  });

  describe('that was cut off', () => {
    const afterEntry = { ...WAITING, [LOG]: FIRST.text };
    const afterSnapshot = { ...WAITING, ...FIRST.files };
    const behind = { isSnapshotBehind: true, isNewestCommitted: false };

    test.each([[undefined], ['1.0.0']])('is finished, with the version %s', (version) => {
      const late = note('late', 'Later.');
      for (const [files, facts] of [
        [afterEntry, behind],
        [afterSnapshot, { isNewestCommitted: false }],
      ])
        expect(release({ ...files, ...late }, 'bc', version, facts)).toMatchObject({
          files: { ...FIRST.files, ...late },
          names: [SNAPSHOT],
          plan: { state: 'unfinished', text: FIRST.plan.text, consumed: { length: 2 } },
        });
    });

    test('gets its reports if it has none yet, with its reasons', () => {
      const options = { reports: { json: 'r.json' } };
      const whole = release(WAITING, 'bc', '1.0.0', { options }).files;
      expect(release(afterEntry, 'bc', undefined, { ...behind, options }).files).toEqual(whole);
      expect(release({ ...WAITING, ...whole }, 'bc', undefined, { isNewestCommitted: false, options }).files).toEqual(
        whole,
      );
    });

    test('is not mixed up with the next release', () => {
      expect(() => release(afterEntry, 'bcd', undefined, behind)).toThrow(
        /^The release of 2030-01-01 in CHANGELOG.md was cut off, and the schema has changed since. Take that entry out/,
      );
      expect(() => release(afterEntry, 'bc', '2.0.0', behind)).toThrow(
        'Run `graphql-changelog release` without a version to finish it.',
      );
      const stateOf = (files, fields, version, isNewestCommitted = false) =>
        release(files, fields, version, { isNewestCommitted }).plan.state;
      expect([
        stateOf(afterSnapshot, 'bc', undefined, true),
        stateOf(afterSnapshot, 'bc', '2.0.0'),
        stateOf(afterSnapshot, 'bcd'),
        stateOf({ ...without(afterSnapshot, pathOf('gone'), pathOf('mind')), ...note('late', 'Later.') }, 'bc'),
      ]).toEqual(['empty', 'empty', 'new', 'new']);
    });
  });
});
