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
  runOnChange,
  schemaOf,
  SNAPSHOT,
  snapshotText,
  without,
} from '../helpers/plans';
import { entriesOf } from '../helpers/text';

const START = runOnChange({}, 'a').files;
/** A run on a branch of this trunk. */
const run = (files, fields, given = {}) => runOnChange(files, fields, { commits: [START], ...given });
const DRAFT = run(START, 'ab').files;
const steps = (files) => markersIn(files).map(({ from, to }) => [from, to]);
const step = (from, to) => [from, to].map(fingerprintOf);
const edited = (files, change, name = LOG) => ({ ...files, [name]: change(files[name]) });
const typed = (files, words) =>
  edited(files, (text) => text.replace('<!-- graphql-changelog:end', `### Notes\n\n${words}\n\n$&`));
const notesIn = ({ text }) =>
  /### Notes\n([^]*?)(<!-- graphql-changelog|$)/.exec(text)?.[1].match(/^[^\n<#].*/gm) ?? [];

describe('the draft', () => {
  test('a first run marks the start, and writes the snapshot last', () => {
    const { text, names, warnings } = runOnChange({}, 'a');
    expect(text).toBe(`# Changelog\n\n<!-- graphql-changelog:start v1 at=${fingerprintOf('a')} -->\n`);
    expect([names, warnings]).toEqual([[LOG, SNAPSHOT], []]);
    expect(runOnChange({ [LOG]: '# Log\n' }, 'a', { origin: 'option' }).text).toContain(':start');
    expect(runOnChange(without(DRAFT, SNAPSHOT), 'ab')).toMatchObject({ files: DRAFT, warnings: [] });
  });

  test('a snapshot starts a changelog without markers, and the option `baseline` does not', () => {
    const bare = { ...START, [LOG]: '# Log\n' };
    expect(runOnChange(bare, 'ab').text).toContain(`:start v1 at=${fingerprintOf('a')}`);
    expect(runOnChange(bare, 'ab', { origin: 'option' })).toMatchObject({
      text: expect.not.stringContaining(':start'),
      warnings: [],
    });
  });

  test('follows the schema, keeps its day while nothing changes, and goes without a trace', () => {
    expect(steps(DRAFT)).toEqual([step('a', 'ab')]);
    const again = run(DRAFT, 'ab', { today: '2031-01-01' });
    expect([again.files, again.outputs.map(({ isAsStored }) => isAsStored), again.warnings]).toEqual([
      DRAFT,
      [true, true],
      [],
    ]);
    const next = run(DRAFT, 'abc', { today: '2031-01-01' }).files;
    expect([steps(next), markersIn(next)[0].date, next[SNAPSHOT]]).toEqual([
      [step('a', 'abc')],
      '2031-01-01',
      snapshotText('abc'),
    ]);
    expect(run(next, 'a').files).toEqual(START);
  });

  test('stands above what is published', () => {
    const { files } = run(DRAFT, 'abc', { commits: [DRAFT] });
    expect(steps(files)).toEqual([step('ab', 'abc'), step('a', 'ab')]);
    expect(entriesOf(files[LOG])[1]).toBe(entriesOf(DRAFT[LOG])[0]);
  });

  test('updates a moving snapshot that is left over, and the plugin writes none', () => {
    expect(run({ ...START, [MOVING]: 'old' }, 'ab')).toMatchObject({
      names: [LOG, MOVING, SNAPSHOT],
      files: { [MOVING]: snapshotText('ab') },
    });
    expect(run(START, 'ab', { keepsSnapshot: false }).names).toEqual([LOG]);
  });

  test('says so if another tool has written into an entry', () => {
    const shared = edited(DRAFT, (text) => text.replace('## 2030', '## 1.0.0\n\nTheirs.\n\n$&'));
    expect(run(shared, 'ab', { commits: [DRAFT] })).toMatchObject({
      files: shared,
      warnings: [expect.stringContaining("CHANGELOG.md has another tool's release")],
    });
  });
});

describe('a baseline that no entry knows', () => {
  const ahead = { ...DRAFT, [SNAPSHOT]: snapshotText('abc') };

  test('is a gap, unless changes are ignored or the draft starts there', () => {
    const { warnings, files } = run(ahead, 'abcd', { commits: [ahead] });
    expect(warnings).toEqual([
      'No entry of CHANGELOG.md knows the baseline main: there is a gap, and the changes that led to it are not listed.',
    ]);
    expect(run(files, 'abcde', { commits: [ahead] }).warnings).toEqual([]);
    expect(run(ahead, 'abcd', { commits: [ahead], options: { ignoreCoordinates: ['X'] } }).warnings).toEqual([]);
    expect(run(run(DRAFT, 'abx', { commits: [DRAFT] }).files, 'abcd', { commits: [ahead] }).warnings).toHaveLength(1);
  });

  test('stops the run that would replace it', () => {
    expect(() => runOnChange(ahead, 'abcd')).toThrow(
      'The snapshot main is ahead of CHANGELOG.md: an earlier run wrote it, but not its entry. Restore the previous snapshot, or set `baseline` to the previous schema for one run. ' +
        `To go on without that entry, put this line above the newest one:\n<!-- graphql-changelog:start v1 at=${fingerprintOf('abc')} -->`,
    );
  });
});

describe('an entry without changes', () => {
  const isEmpty = (files) => markersIn(files)[0].sections === 0;
  const ignoring = { options: { rules: { 'field-added': 'ignore' } }, gitHoldsSchema: false };

  test('records where a snapshot on disk has moved', () => {
    const { files } = runOnChange(START, 'ab', ignoring);
    expect([steps(files), isEmpty(files)]).toEqual([[step('a', 'ab')], true]);
    expect(runOnChange(files, 'ab', ignoring).files).toEqual(files);
    expect(steps(run(START, 'ab', ignoring).files)).toEqual([]);
  });

  test('records a schema that differs in nothing that counts', () => {
    const subgraph = (cost) =>
      `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@shareable"]) type Query { a: Int ${cost} }`;
    const trunk = runOnChange({}, subgraph('@shareable')).files;
    const { files } = run(trunk, subgraph(''), {
      commits: [trunk],
      baseline: { ...schemaOf(subgraph('')), stored: schemaOf(subgraph('@shareable')) },
      keepsSnapshot: false,
    });
    expect(markersIn(files).map(({ sections }) => sections)).toEqual([0]);
  });

  test('records a merge of trunks, and a note that both have published is named', () => {
    const waiting = { ...START, ...note('mind', 'Mind this.') };
    const [left, right] = ['ab', 'ac'].map((fields) => run(waiting, fields).files);
    const merged = run(left, 'abc', { commits: [left, right], baseline: schemaOf('abc') });
    expect([steps(merged.files).length, steps(merged.files)[0], isEmpty(merged.files)]).toEqual([
      3,
      step('abc', 'abc'),
      true,
    ]);
    expect(merged.warnings).toContainEqual(
      expect.stringContaining('was published beside another that tells the same note'),
    );
    const later = run(merged.files, 'abc', { commits: [merged.files, merged.files] });
    expect(later).toMatchObject({ files: merged.files, warnings: [] });
    expect(run(merged.files, 'abc', { commits: [merged.files, left] }).warnings).toHaveLength(1);
  });

  test('replaces a snapshot of format 2, unless git has what that lacks', () => {
    const now = 'type Query { t: T } type T @deprecated { x: Int }';
    const trunk = edited(
      runOnChange({}, now.replace(' @deprecated', '')).files,
      (text) => text.replaceAll('# prettier-ignore\n', ''),
      SNAPSHOT,
    );
    const unknown = run(trunk, now, { commits: [trunk] }).files;
    expect([isEmpty(unknown), unknown[SNAPSHOT]]).toEqual([true, expect.stringContaining('@deprecated')]);
    const stored = schemaOf(now.replace(' @deprecated', ''));
    const recovered = { commits: [trunk], baseline: { ...schemaOf(now), stored, format3Details: 'recovered' } };
    expect(run(trunk, now, recovered).files).toEqual(trunk);
    expect(run(unknown, now, recovered).files).toEqual(unknown);
    expect(run(trunk, now.replace('t: T', 't: T u: T'), recovered).files[SNAPSHOT]).toContain('@deprecated');
    const otherSource = { ...recovered.baseline, stored: { ...stored, missingFeatures: ['descriptions'] } };
    expect(isEmpty(run(trunk, now, { ...recovered, baseline: otherSource }).files)).toBe(true);
  });
});

describe('an ignored change', () => {
  const options = { ignoreCoordinates: ['Query.x', 'Query.y'], reports: { json: 'report.json', upcoming: 'soon.md' } };

  test('makes no file stale, with or without a draft', () => {
    for (const fields of ['a', 'ab']) {
      const { files } = run(START, fields, { options });
      expect(run(files, ['x: Int @deprecated', ...fields], { options, gitHoldsSchema: false }).files).toEqual(files);
    }
  });

  test('reaches the snapshot with the next change that counts, and on a first run', () => {
    const { files } = run(DRAFT, 'abcx', { options });
    expect([steps(files), files[SNAPSHOT]]).toEqual([[step('a', 'abcx')], snapshotText('abcx')]);
    expect(run(files, 'abcy', { options }).files).toEqual(files);
    expect(run(without(START, SNAPSHOT), 'ax', { options }).files[SNAPSHOT]).toBe(snapshotText('ax'));
    expect(run({ ...START, [SNAPSHOT]: 'damaged {' }, 'ax', { options }).files[SNAPSHOT]).toBe(snapshotText('ax'));
  });

  test('is recorded if it adds what could later be removed unseen', () => {
    const rules = { 'field-added': 'ignore', 'description-added': 'ignore' };
    const moves = (fields, given) =>
      run(START, fields, { options: { rules }, ...given }).files[SNAPSHOT] !== START[SNAPSHOT];
    const alone = { gitHoldsSchema: false };
    expect([moves('ab'), moves('ab', { ...alone, origin: 'option' }), moves(['"Words." a: Int'], alone)]).toEqual([
      false,
      false,
      false,
    ]);
    expect([moves('ab', alone), moves(['"Words." a: Int', 'b'], alone)]).toEqual([true, true]);
  });
});

describe('a note in a file', () => {
  const LOANS = note('loans', 'Loans last 20 days.\n\n- Ask us.');
  const COPIED = run({ ...START, ...LOANS }, 'ab').files;
  const [{ key }] = pendingIn(LOANS);
  /** As a draft of format 3 has it. */
  const unrecorded = (files) => edited(files, (text) => text.replace(/ copied=\S+/, ''));

  test('waits for a change, and is then copied once', () => {
    expect(run({ ...START, ...LOANS }, 'a').text).toBe(START[LOG]);
    expect(markersIn(COPIED)[0]).toMatchObject({
      used: [key],
      copied: [expect.stringMatching(`^${key}(\\.\\w{8}){3}$`)],
      earlier: undefined,
    });
    expect(run(COPIED, 'ab', { today: '2031-01-01' })).toMatchObject({ files: COPIED, warnings: [] });
    expect(notesIn(run(COPIED, 'abc'))).toEqual(['Loans last 20 days.', '- Ask us.']);
  });

  test('is corrected and deleted there, and what a person typed stays', () => {
    const both = edited(COPIED, (text) => text.replace('Loans last', 'Typed.\n\n$&'));
    const corrected = run({ ...both, ...note('loans', 'Loans last 30 days.') }, 'ab');
    expect([notesIn(corrected), corrected.warnings]).toEqual([['Typed.', 'Loans last 30 days.'], []]);
    const deleted = run(without(both, pathOf('loans')), 'ab');
    expect([notesIn(deleted), deleted.warnings]).toEqual([
      ['Typed.'],
      ['The note "Loans last 20 days." leaves the draft, since its file is gone.'],
    ]);
    expect(markersIn(deleted.files)[0].used).toEqual([]);
  });

  test('leaves with the draft, and comes back with it', () => {
    const undone = run(COPIED, 'a');
    expect([undone.text, undone.warnings]).toEqual([START[LOG], []]);
    expect(run(undone.files, 'ab').files).toEqual(COPIED);
  });

  test('survives a formatter, but is put back after an edit to its copy', () => {
    const formatted = edited(COPIED, (text) => text.replace('20 days.', '20  days\\.').replace('- Ask', '* Ask'));
    expect(run(formatted, 'ab')).toMatchObject({ files: formatted, warnings: [] });
    const result = run(
      { ...edited(COPIED, (text) => text.replace('20 days', '30 days')), ...note('rule', '***') },
      'ab',
    );
    expect(notesIn(result)).toEqual(['Loans last 30 days.', 'Loans last 20 days.', '- Ask us.', '***']);
    expect(result.warnings).toEqual([
      `The draft's copy of ${pathOf('loans')} was edited, and the file's text is put back. Edit or delete that file, and take your edit out of CHANGELOG.md.`,
    ]);
    const second = run({ ...COPIED, ...note('more', 'More.') }, 'ab').files;
    expect(
      notesIn(
        run(
          edited(second, (text) => text.replace('More.\n', '')),
          'ab',
        ),
      ),
    ).toContain('More.');
  });

  test('leaves the draft once another branch has published it, and stays used after pruning', () => {
    const trunk = run({ ...START, ...LOANS }, 'ac').files;
    const { files, text, warnings } = run(COPIED, 'abc', { commits: [trunk] });
    expect([text.split('Loans last').length, warnings]).toEqual([2, []]);
    expect(markersIn(files)[0]).toMatchObject({ used: [], earlier: [key] });
    expect(run(without(COPIED, pathOf('loans')), 'abc', { commits: [trunk] }).warnings).toEqual([]);
    const pruned = edited(files, (all) => `${entriesOf(all)[0]}\n`);
    expect(run(pruned, 'abcd', { commits: [pruned] }).text).not.toContain('Loans');
  });

  test('is not published again for a correction, unless a person chose its name', () => {
    const isRepeated = (name) => {
      const trunk = run({ ...START, ...note(name, 'Frist.') }, 'ab').files;
      return run({ ...trunk, ...note(name, 'First.') }, 'abc', { commits: [trunk] }).text.includes('First.');
    };
    expect(['note-frist-0123456789', 'downtime'].map(isRepeated)).toEqual([false, true]);
  });

  test('of only a heading is not repeated', () => {
    const { files } = run({ ...START, ...note('title', '#### Soon') }, 'ab');
    expect(markersIn(files)[0].copied).toBeUndefined();
    expect(run(files, 'abc').text.split('Soon')).toHaveLength(2);
  });

  describe('in a draft of format 3', () => {
    const OLD = unrecorded(COPIED);

    test('needs no rewrite, and is recorded by the next one', () => {
      for (const files of [OLD, without(OLD, pathOf('loans')), edited(OLD, (text) => text.replace('20 d', '30 d'))])
        expect(run(files, 'ab', { today: '2031-01-01' })).toMatchObject({ files, warnings: [] });
      expect(run(OLD, 'abc').files).toEqual(run(COPIED, 'abc').files);
    });

    test('leaves with the draft, or once it is published', () => {
      expect(run(OLD, 'a').text).toBe(START[LOG]);
      const trunk = run({ ...START, ...LOANS }, 'ax').files;
      expect(run(OLD, 'abx', { commits: [trunk] }).text.split('Loans')).toHaveLength(2);
    });

    test('keeps words that no file shows to be its own', () => {
      const result = run({ ...OLD, ...note('loans', 'Loans last 30 days.') }, 'ab');
      expect(notesIn(result)).toEqual(['Loans last 20 days.', '- Ask us.', 'Loans last 30 days.']);
      expect(result.warnings).toEqual([
        'The draft in CHANGELOG.md keeps the text of a note whose file has changed or gone. Take it out if it is outdated.',
      ]);
      expect(run(result.files, 'abc').warnings).toEqual([]);
    });

    test('is not repeated if that draft has left it behind', () => {
      const left = run(typed(DRAFT, 'Loans last 20 days.\n\n- Ask us.'), 'a').files;
      const { files, text } = run({ ...left, ...LOANS }, 'ab');
      expect(text.split('Loans last')).toHaveLength(2);
      expect(run(files, 'ab', { today: '2031-01-01' })).toMatchObject({ files, warnings: [] });
    });
  });
});

describe('reports', () => {
  const reports = { json: 'r.json', html: 'r.html', upcoming: 'soon.md', fingerprints: 'f.json' };
  const documents = ['query Q { a }'];
  const withReports = (files, fields, given) => run(files, fields, { options: { reports }, ...given });
  const TRUNK = withReports(START, 'ab').files;
  const onTrunk = (files, fields = 'ab') => withReports(files, fields, { commits: [TRUNK] });
  const EMPTY = 'f.json is empty: no operations are known. Set `documents` or `operations`.';

  test('describe the newest entry, until a draft replaces them, and again once that is gone', () => {
    expect(JSON.parse(TRUNK['r.json']).changes.map(({ coordinate }) => coordinate)).toEqual(['Query.b']);
    expect(onTrunk(TRUNK)).toMatchObject({ files: TRUNK, warnings: [EMPTY] });
    const branch = onTrunk(TRUNK, 'abc').files;
    expect([branch['r.json'], branch['r.html']]).toEqual([
      expect.stringContaining('Query.c'),
      expect.stringContaining('Query.c'),
    ]);
    expect(onTrunk(branch).files).toEqual(TRUNK);
    expect(JSON.parse(withReports(TRUNK, 'a').files['r.json']).changes).toEqual([]);
  });

  test.each(['r.json', 'r.html', 'soon.md', 'f.json'])(
    '%s keeps a formatter’s layout, and is mended when it is damaged',
    (name) => {
      const formatted = edited(TRUNK, (text) => `${text}\n\n`, name);
      expect(withReports(formatted, 'ab').files).toEqual(formatted);
      for (const damage of [() => ' \n', (text) => `${text}\n<<<<<<< HEAD\n": "${'0'.repeat(32)}"`])
        expect(onTrunk(edited(TRUNK, damage, name)).files).toEqual(TRUNK);
      expect(onTrunk(without(TRUNK, name)).files).toEqual(TRUNK);
      expect(() => onTrunk({ ...TRUNK, [name]: 'Mine: {} # Upcoming removals' })).toThrow(
        `${name} exists and is not such a report, so it was not overwritten. Name another file`,
      );
    },
  );

  test('a report that is one entry behind is named', () => {
    const next = onTrunk(TRUNK, 'abc').files;
    const warningsWith = (report, trunk = next, fields = 'abc') =>
      withReports({ ...trunk, 'r.json': report }, fields, { commits: [trunk] }).warnings;
    expect(warningsWith(TRUNK['r.json'])).toEqual([
      'r.json describes the entry before the newest, so a write was cut short. The next change brings it up to date.',
      EMPTY,
    ]);
    expect(warningsWith(withReports(START, 'az').files['r.json'])).toEqual([EMPTY]);
  });

  test('upcoming removals and fingerprints follow the schema', () => {
    const { files, warnings } = withReports(TRUNK, ['a: Int @deprecated', 'b'], { commits: [TRUNK], documents });
    expect([files['soon.md'], Object.keys(JSON.parse(files['f.json'])), warnings]).toEqual([
      expect.stringContaining('Query.a'),
      ['Q'],
      [],
    ]);
  });
});

describe('a changeset', () => {
  const options = { reports: { changeset: { package: 'api' } } };
  const withChangeset = (files, fields, given) => run(files, fields, { options, ...given });
  const changesets = (files) => Object.entries(files).filter(([name]) => name.startsWith('.changeset/'));
  const FIRST = withChangeset(START, 'ab').files;
  const [[NAME, TEXT]] = changesets(FIRST);

  test('goes with the draft, under one name, and keeps an edit while that is unchanged', () => {
    expect([NAME, TEXT]).toEqual([
      `.changeset/${markersIn(FIRST)[0].changeset}.md`,
      expect.stringMatching(/api.*minor[^]*Query\.b/),
    ]);
    expect(NAME).toMatch(new RegExp(`^\\.changeset/graphql-\\w{4}-${markersIn(FIRST)[0].id.slice(0, 8)}\\.md$`));
    const mine = { ...FIRST, [NAME]: 'Edited.' };
    expect(withChangeset(mine, 'ab').files).toEqual(mine);
    expect(changesets(withChangeset(mine, 'abc').files)).toEqual([[NAME, expect.stringContaining('Query.c')]]);
    expect(changesets(withChangeset(FIRST, 'a').files)).toEqual([[NAME, expect.not.stringContaining('api')]]);
    expect(
      changesets(withChangeset(FIRST, 'ab', { options: { reports: { changeset: { package: 'other' } } } }).files),
    ).toEqual([[NAME, expect.stringContaining('other')]]);
  });

  test('that a release has consumed comes back only for further changes', () => {
    const consumed = without(FIRST, NAME);
    const retitled = withChangeset(consumed, 'ab', { options: { ...options, title: 'New' } });
    expect([changesets(retitled.files), retitled.names, markersIn(retitled.files)[0].changeset]).toEqual([
      [],
      [LOG, SNAPSHOT],
      markersIn(FIRST)[0].changeset,
    ]);
    expect(changesets(withChangeset(consumed, 'abc').files)).toEqual([
      [expect.not.stringContaining(NAME), expect.stringContaining('Query.c')],
    ]);
  });

  test('of a parent branch gets its published text back', () => {
    const stacked = withChangeset(FIRST, 'abc').files;
    const { files } = withChangeset(stacked, 'abc', { commits: [FIRST] });
    expect(changesets(files)).toEqual([
      [NAME, TEXT],
      [expect.any(String), expect.stringContaining('Query.c')],
    ]);
    expect(withChangeset(stacked, 'abc', { commits: [without(FIRST, NAME)] }).files[NAME]).not.toContain('api');
    expect(withChangeset(without(stacked, NAME), 'abc', { commits: [FIRST] }).files[NAME]).toBeUndefined();
    expect(
      changesets(withChangeset(files, 'abcd', { commits: [FIRST] }).files).map(([, text]) => text.includes('Query.d')),
    ).toEqual([false, true]);
  });

  test('tells an approved break, and an entry without changes has none', () => {
    const approved = { ...START, ...approval('gone', 'field-removed:Query.a', 'Unused.') };
    expect(changesets(withChangeset(approved, 'b').files)[0][1]).toMatch(/major[^]*Unused\./);
    const ignoring = { options: { ...options, rules: { 'field-added': 'ignore' } }, gitHoldsSchema: false };
    expect(markersIn(runOnChange(START, 'ab', ignoring).files)).toMatchObject([{ changeset: undefined }]);
  });
});
