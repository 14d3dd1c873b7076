import { describe, expect, test } from 'vitest';
import { parseChangelog } from '../../src/changelog/parse';
import { prose } from '../../src/changelog/text/blocks';
import { approvalKey } from '../../src/gate/approvals';
import { approvalsOfOtherTrunk, changesApprovedOnBranch, ledgerOf } from '../../src/project/ledger/ledger';
import { describeLeftovers } from '../../src/project/ledger/leftovers';
import { assertNoLostReleases, lostReleases } from '../../src/project/ledger/lost-releases';
import { changesWithoutOpenApproval, newApprovalFiles } from '../../src/project/ledger/new-approvals';
import {
  endsAtSchema,
  hasFingerprintBeside,
  hasThinFingerprint,
  recordedFingerprint,
} from '../../src/project/ledger/recorded-fingerprint';
import { splitDrafts, timelineOf } from '../../src/project/ledger/timeline';
import { visibleSchema } from '../../src/schema/audience/visible-schema';
import { schemaFingerprint } from '../../src/schema/model/fingerprint';
import { entryBetween } from '../helpers/entries';
import { approval, fingerprintOf, note, pathOf, pendingIn, schemaOf, stateOf } from '../helpers/plans';

const withMarker = (entry, marker) => ({ ...entry, marker: { ...entry.marker, ...marker } });
const changelogOf = (...blocks) => ({ ...parseChangelog('', 'CHANGELOG.md'), blocks });
const startAt = (fields) => ({ kind: 'start', at: fingerprintOf(fields), text: '' });

describe('which entries are published', () => {
  // `a>ab` is the entry from the schema `a` to `ab`, `a` alone a start marker, and a `*` marks imported history.
  const blockOf = (name) => {
    const [from, to] = name.replace('*', '').split('>');
    if (!to) return startAt(from);
    return { ...withMarker(entryBetween(from, to), name.endsWith('*') ? { imported: ['git:1:a'] } : {}), name };
  };
  const logOf = (names) => changelogOf(prose('# Log\n'), ...names.split(' ').filter(Boolean).map(blockOf));
  const namesOf = (entries) => entries.map(({ name }) => name).join(' ');

  test.each([
    ['a draft', 'ab>abc a>ab', ['a>ab'], 'ab', 'ab>abc'],
    ['two drafts', 'abc>abcd ab>abc a>ab', ['a>ab'], 'ab', 'abc>abcd ab>abc'],
    ['the only entry', 'a>ab a', ['a'], 'a', 'a>ab'],
    ['an entry that fills a gap, and all below it', 'abc>abcd ab>abc x>y a>ab', ['a>ab'], 'abc', 'abc>abcd'],
    ['a way back to the baseline', 'abc>ab ab>abc a>ab', ['a>ab'], 'ab', 'abc>ab ab>abc'],
    ['entries that the trunk has pruned', 'abc>abcd ab>abc a>ab z>a', ['ab>abc'], 'abc', 'abc>abcd'],
    ['a draft that a merge put below a published entry', 'ab>abd ab>abc a>ab', ['ab>abd a>ab'], 'abd', 'ab>abc'],
    ['such a draft that ends where the trunk was', 'ab>abd x>ab a>ab', ['ab>abd a>ab'], 'abd', 'x>ab'],
    ['imported history', 'ab>abc a>ab x>y*', ['a>ab'], 'ab', 'ab>abc'],
    ['imported history that reaches the baseline', 'ab>abc a>ab* ab>a', ['ab'], 'ab', 'ab>abc'],
    ['imported history after the baseline', 'abc>abcd* ab>abc* a>ab', ['a>ab'], 'ab', 'abc>abcd* ab>abc*'],
    ['the entries of two trunks', 'abc>abcd a>ab a>ac', ['a>ab', 'a>ac'], 'ab', 'abc>abcd'],
    ['a way back, where one of two trunks ends at the baseline', 'x>ab a>ab a>ac', ['a>ab', 'a>ac'], 'ab', 'x>ab'],
    ['older entries, where the commit has no changelog', 'abc>abcd ab>abc x>y', [''], 'ab', 'abc>abcd ab>abc'],
    ['one entry, where the commit has no changelog', 'x>y', [''], 'ab', 'x>y'],
    ['two unknown entries, where the commit has no changelog', 'y>z x>y', [''], 'ab', ''],
    ['two unknown entries, where it has one', 'y>z x>y ab', ['ab'], 'ab', 'y>z x>y'],
    ['entries above a gap, where it has none', 'y>z x>y a>ab', [''], 'ab', 'y>z x>y'],
    ['without git, what stands above the baseline', 'abc>abcd ab>abc a>ab', [], 'ab', 'abc>abcd ab>abc'],
    ['without git, nothing above the newest way to it', 'abc>ab ab>abc a>ab', [], 'ab', ''],
    ['without git, what stands above its start marker', 'x>y ab', [], 'ab', 'x>y'],
    ['without git, nothing if it is unknown', 'ab>abc a>ab', [], 'z', ''],
  ])('%s', (_, names, commits, baseline, unpublished) => {
    const timeline = timelineOf(logOf(names), commits.map(logOf), () => fingerprintOf(baseline));
    const published = names.split(' ').filter((name) => name.includes('>') && !unpublished.split(' ').includes(name));
    expect([namesOf(timeline.unpublished), namesOf(timeline.published)]).toEqual([unpublished, published.join(' ')]);
  });

  test('the twin of a published entry is not published if it has other approvals', () => {
    const log = logOf('a>ab');
    const twin = withMarker(log.blocks[1], { approvals: ['other'] });
    expect(timelineOf(changelogOf(twin, ...log.blocks), [log], () => fingerprintOf('ab')).unpublished).toEqual([twin]);
  });

  test('the fingerprint, which takes time, is not asked for while git has every entry', () => {
    const fail = () => expect.fail('The fingerprint was asked for.');
    expect(timelineOf(logOf('a>ab'), [logOf('a>ab')], fail).unpublished).toEqual([]);
    expect(timelineOf(logOf('a'), [], fail).unpublished).toEqual([]);
  });

  test('in a conflict, each side has its own drafts', () => {
    const log = logOf('abd>abde ab>abd abc>abcf ab>abc a>ab');
    const ids = log.blocks.slice(1).map(({ marker }) => marker.id);
    const split = (oneSided, baseline) =>
      splitDrafts({ ...log, oneSided }, [], { name: 'main' }, fingerprintOf(baseline));
    const sides = [ids.slice(0, 2), ids.slice(2, 4)];
    expect(namesOf(split(sides, 'abc').drafts)).toBe('abd>abde ab>abd abc>abcf');
    expect(namesOf(split(sides, 'abcf').drafts)).toBe('abd>abde ab>abd');
    expect(namesOf(split([[], ids.slice(2, 4)], 'ab').drafts)).toBe('abc>abcf ab>abc');
    expect(split(sides, 'z').drafts).toEqual([]);
    expect(() => split([[], []], 'ab')).toThrow(
      'The baseline main is out of date: CHANGELOG.md has 2 entries after it, and a new one would repeat them. ' +
        'Update the baseline (for a git ref, run `git fetch`)',
    );
  });

  test('only git can show that two entries are drafts', () => {
    const baseline = [{ name: 'main' }, fingerprintOf('a')];
    expect(namesOf(splitDrafts(logOf('a>ab a'), [], ...baseline).drafts)).toBe('a>ab');
    expect(namesOf(splitDrafts(logOf('ab>abc a>ab a'), [logOf('a')], ...baseline).drafts)).toBe('ab>abc a>ab');
    expect(() => splitDrafts(logOf('ab>abc a>ab a'), [], ...baseline)).toThrow('has 2 entries after it');
  });

  test('a fixed ref is asked only if it has a changelog, and no marker names its schema', () => {
    const drafts = (atRef, fields) =>
      namesOf(
        splitDrafts(logOf('ab>abc a>ab'), [logOf(atRef)], { name: 'v1', isFixedRef: true }, fingerprintOf(fields))
          .drafts,
      );
    expect([drafts('a>ab', 'x'), drafts('a>ab', 'abc'), drafts('ab>abc a>ab', 'ab')]).toEqual(['ab>abc', '', 'ab>abc']);
    const only = splitDrafts(logOf('a>ab'), [logOf('')], { name: 'v1', isFixedRef: true }, fingerprintOf('x'));
    expect(only.drafts).toEqual([]);
  });

  test('a published entry that the file has lost comes back', () => {
    const baseline = [{ name: 'main' }, fingerprintOf('ab')];
    expect(namesOf(splitDrafts(logOf('ab>abc'), [logOf('a>ab')], ...baseline).published)).toBe('a>ab');
  });

  describe('a lost release', () => {
    const files = { base: '/api', output: '/api/LOG.md', snapshot: '/api/snap' };
    const commit = { id: '0123456789abcdef', where: ' at main', ...files };
    const [whole, lacking] = [logOf('ab>abc a>ab'), logOf('a>ab')];
    const errorOf = (changelog, today) => {
      try {
        return assertNoLostReleases(changelog, today, whole, commit);
      } catch ({ message }) {
        return message
          .split('CHANGELOG.md lacks the entry of 2030-01-01, which is published at main. ')[1]
          .replace(/ To take only its text out, keep its two markers\.$/, '…');
      }
    };

    test('is a newer entry that the file lacks, and no pruned one', () => {
      expect([lacking, logOf('ab>abc'), whole].map((log) => namesOf(lostReleases(log, whole)))).toEqual([
        'ab>abc',
        '',
        '',
      ]);
      expect(lostReleases(lacking, undefined)).toEqual([]);
      expect(errorOf(logOf('ab>abc'), files)).toBeUndefined();
    });

    test('has a remedy that loses no text, also after a move', () => {
      const copy = 'copy the entry with its markers from `git show 0123456789ab:./LOG.md`, and run';
      const spaced = changelogOf(prose('  # Log \n\n'), lacking.blocks[1]);
      expect(errorOf(spaced, files)).toBe('Restore it with `git checkout 0123456789ab -- LOG.md snap`.…');
      expect(errorOf(changelogOf(prose('Mine.\n'), ...lacking.blocks), files)).toBe(
        `The file has other text that a checkout would lose, so ${copy} \`git checkout 0123456789ab -- snap\`.…`,
      );
      expect(errorOf(lacking, { ...files, snapshot: '/api/api/new' })).toBe(
        `The project has moved since, so ${copy} \`git show 0123456789ab:./snap > api/new\`.…`,
      );
      expect(errorOf(lacking, { ...files, output: '/api/api/LOG.md' })).toContain('has moved');
    });
  });
});

const REMOVED = 'field-removed:Query.a';
const GIVEN = { change: REMOVED, reason: 'Unused.' };
const FILE = approval('gone', REMOVED, 'Unused.');
const USING = withMarker(entryBetween('ab', 'b'), { approvals: [approvalKey(GIVEN)], date: '2029-05-05' });
const commitWith = (files, ...entries) => ({ ...stateOf(files), changelog: changelogOf(...entries) });
const ledger = (files, { published = [], unpublished = [], commits = [], allow = [] } = {}) =>
  ledgerOf({ published, unpublished }, { pending: pendingIn(files), allow }, commits);
const keyOf = (files) => pendingIn(files)[0].key;

describe('an approval', () => {
  test.each([
    ['is open on its branch', {}, 'open'],
    ['waits once the baseline has its file', { commits: [commitWith(FILE)] }, 'waiting'],
    ['waits if either parent of a merge has it', { commits: [commitWith({}), commitWith(FILE)] }, 'waiting'],
    ['waits though it was reworded', { commits: [commitWith(approval('gone', REMOVED, 'Other words.'))] }, 'waiting'],
    ['waits though it was renamed', { commits: [commitWith(approval('old', REMOVED, 'Unused.'))] }, 'waiting'],
    [
      'is open beside another for the same change',
      { commits: [commitWith(approval('old', REMOVED, 'Other.'))] },
      'open',
    ],
    ['is open beside a damaged file', { commits: [commitWith({ [pathOf('old')]: 'Damaged.' })] }, 'open'],
    [
      'is open if the changelog at the commit is damaged',
      { commits: [{ ...commitWith({}), changelog: undefined }] },
      'open',
    ],
    ['is used by a published entry', { published: [USING] }, 'used'],
    ['is used though the branch has pruned that entry', { commits: [commitWith(FILE, USING)] }, 'used'],
    [
      'is used by the key of its file',
      { published: [withMarker(USING, { approvals: [], used: [keyOf(FILE)] })] },
      'used',
    ],
  ])('%s', (_, circumstances, status) => {
    expect(ledger(FILE, circumstances).approvals).toMatchObject([
      { ...GIVEN, status, file: { path: `/api/${pathOf('gone')}` } },
    ]);
  });

  test('with the words of a file that is still there is a new one', () => {
    const old = approval('old', REMOVED, 'Unused.');
    expect(ledger({ ...FILE, ...old }, { commits: [commitWith(old)] }).approvals.map(({ status }) => status)).toEqual([
      'open',
      'waiting',
    ]);
  });

  test('in `allow` never waits, and is used by the newest entry that has it', () => {
    expect(ledger({}, { allow: [GIVEN], commits: [commitWith(FILE)] }).approvals).toMatchObject([{ status: 'open' }]);
    const published = [withMarker(USING, { date: '2030-06-06' }), USING];
    expect(ledger({}, { allow: [GIVEN], published }).approvals).toMatchObject([
      { status: 'used', usedOn: '2030-06-06' },
    ]);
  });

  test('is carried by a release that the baseline lacks, unless it was already waiting there', () => {
    expect(ledger({}, { unpublished: [USING] }).approvals).toMatchObject([
      { change: REMOVED, reason: 'The entry of 2029-05-05 approved it.', status: 'open', entry: USING },
    ]);
    expect(ledger({}, { unpublished: [USING], commits: [commitWith(FILE)] }).approvals).toEqual([]);
  });

  test('makes a change the branch’s own only while it is an open file', () => {
    const changes = (...given) => [...changesApprovedOnBranch(ledger(...given))];
    expect([changes(FILE), changes(FILE, { published: [USING] }), changes({}, { allow: [GIVEN] })]).toEqual([
      [REMOVED],
      [],
      [],
    ]);
  });

  test('of another trunk holds against a target that has not used it', () => {
    const pending = pendingIn(FILE);
    const against = (timeline, commits) =>
      ledgerOf({ published: [], unpublished: [], ...timeline }, { pending, allow: [GIVEN] }, commits);
    const found = (target, trunk) => approvalsOfOtherTrunk(target, trunk).map(({ file }) => (file ? 'file' : 'entry'));
    const [open, waiting] = [against({}, []), against({}, [commitWith(FILE)])];
    expect([found(open, waiting), found(open, open), found(waiting, waiting)]).toEqual([['file'], [], []]);
    const carrying = against({ unpublished: [USING] }, []);
    expect([found(carrying, against({ published: [USING] }, [])), found(carrying, open)]).toEqual([
      ['file', 'entry'],
      [],
    ]);
  });
});

test('a note is open until a published entry lists its file', () => {
  const files = { ...note('mind', 'Mind this.'), ...FILE };
  const keys = [keyOf(note('mind', 'Mind this.'))];
  const statusBy = (marker) =>
    ledger(files, { published: [withMarker(USING, marker)] }).notes.map(({ status }) => status);
  expect([statusBy({}), statusBy({ used: keys }), statusBy({ earlier: keys })]).toEqual([['open'], ['used'], ['used']]);
});

describe('leftovers', () => {
  const said = (given, { unmatched = [[REMOVED]], writesOnRelease = false, knowsBranch = true } = {}) => {
    const assessments = unmatched.map((unmatchedApprovals) => ({ unmatchedApprovals }));
    return describeLeftovers(given, assessments, { base: '/api', settings: { writesOnRelease } }, knowsBranch);
  };
  const ON_RELEASE = { writesOnRelease: true };
  const path = pathOf('gone');

  test('an approval that this branch does not need', () => {
    expect(said(ledger(FILE))).toEqual([
      `No change of this branch matches the approval in ${path}, which can be deleted. Keep it if a job in CI asked for it.`,
    ]);
    expect(said(ledger(FILE), { knowsBranch: false })).toEqual([]);
    expect(said(ledger(FILE), { unmatched: [[REMOVED], []] })).toEqual([]);
    expect(said(ledger({}, { unpublished: [USING] }))).toEqual([]);
  });

  test('an approval on the trunk, which only a release would read', () => {
    const [waiting, used] = [ledger(FILE, { commits: [commitWith(FILE)] }), ledger(FILE, { published: [USING] })];
    expect(said(waiting)).toEqual([
      `No entry will read the approval in ${path}, which was merged without one. Delete it.`,
    ]);
    expect(said(used)).toEqual([`A published entry holds ${path}, which can be deleted.`]);
    expect([said(waiting, ON_RELEASE), said(used, ON_RELEASE)]).toEqual([[], []]);
  });

  test('an item of `allow`, unless the next release needs it', () => {
    const message = `The approval of ${REMOVED} matches no change and can be deleted from \`allow\`.`;
    const [open, used] = [ledger({}, { allow: [GIVEN] }), ledger({}, { allow: [GIVEN], published: [USING] })];
    expect([said(open), said(open, ON_RELEASE), said(used, ON_RELEASE)]).toEqual([[message], [], [message]]);
  });

  test('a published note, which a person may have meant to repeat', () => {
    const published = (files) => ledger(files, { published: [withMarker(USING, { used: [keyOf(files)] })] });
    const [byHand, byCommand] = [note('down', 'Down.'), note('note-down-0123456789', 'Down.')].map(published);
    const repeat = `A published entry holds ${pathOf('down')}, which can be deleted. To publish a note again, rename its file.`;
    expect([said(byHand), said(byHand, ON_RELEASE), said(byCommand, ON_RELEASE)]).toEqual([[repeat], [repeat], []]);
    expect(said(byCommand)).toEqual([repeat.replace('down', 'note-down-0123456789')]);
    expect(said(ledger(note('down', 'Down.')))).toEqual([]);
  });
});

describe('a new approval', () => {
  const fileFor = (files = {}, blocks = [], commits = []) =>
    newApprovalFiles(
      [{ change: REMOVED, text: 'Unused.' }],
      { output: '/api/CHANGELOG.md', blocks, pending: pendingIn(files) },
      commits,
    )[0];
  const serialOf = ({ content }) => /^id: \w+(?:-(\d+))?$/m.exec(content)[1] ?? '1';

  test('gets a serial that sets it apart from every earlier one', () => {
    const first = fileFor([], [prose('# Log\n')]);
    const same = { [first.path.slice('/api/'.length)]: first.content };
    const reworded = { [Object.keys(same)[0]]: first.content.replace('Unused.', 'Other.') };
    const later = [
      fileFor(FILE),
      fileFor(reworded),
      fileFor({}, [USING]),
      fileFor({}, [], [commitWith(same)]),
      fileFor({}, [], [commitWith({}, USING)]),
    ];
    expect([first, ...later].map(serialOf).join('')).toBe('122222');
    expect(serialOf(fileFor({ ...FILE, [pathOf('second')]: later[0].content }))).toBe('3');
  });

  test('is due where the trunk has since taken each file for that change', () => {
    const due = (files, tip) => [...changesWithoutOpenApproval(pendingIn(files), [tip])];
    expect([due(FILE, commitWith(FILE)), due(FILE, commitWith({}, USING)), due(FILE, commitWith({}))]).toEqual([
      [REMOVED],
      [REMOVED],
      [],
    ]);
    expect(due({ ...FILE, ...approval('again', REMOVED, 'Again.') }, commitWith(FILE))).toEqual([]);
  });
});

describe('a marker names a schema', () => {
  const audience = { excludeTags: ['internal'] };
  const whole = schemaOf(
    'type Query { a: Int @deprecated(deletionDate: "2031-01-01") t: T b: Int @tag(name: "internal") } type T @deprecated { x: Int }',
  );
  const seen = (sdl) => schemaFingerprint(visibleSchema(schemaOf(sdl), audience, 'it'));

  test.each([
    ['whole', schemaFingerprint(whole)],
    [
      'as its audience sees it',
      seen('type Query { a: Int @deprecated(deletionDate: "2031-01-01") t: T } type T @deprecated { x: Int }'),
    ],
    [
      'as format 2 stored it',
      seen('type Query { a: Int @deprecated(deletionDate: "2031-01-01") t: T } type T { x: Int }'),
    ],
    ['as format 1 stored it', seen('type Query { a: Int @deprecated t: T } type T { x: Int }')],
  ])('%s', (_, fingerprint) => {
    expect(recordedFingerprint(whole, audience, (each) => each === fingerprint)).toBe(fingerprint);
  });

  test('only the newest says where the changelog ends', () => {
    const blocks = [prose('# Log\n'), entryBetween('a', 'ab'), startAt('a')];
    expect(['ab', 'a'].map((fields) => endsAtSchema(blocks, schemaOf(fields), undefined))).toEqual([true, false]);
    expect(endsAtSchema([], schemaOf('a'), undefined)).toBe(false);
  });

  test('without what the other side of its entry could not express', () => {
    const rich = schemaOf('type Query { "Words." a(x: Int @deprecated): Int @auth }');
    const thin = (sdl) => hasThinFingerprint(rich, fingerprintOf(sdl));
    const forms = [
      '"Words." a(x: Int @deprecated): Int',
      'a(x: Int @deprecated): Int',
      'a: Int @auth',
      '"Words." a(x: Int): Int @auth',
      'b: Int',
    ];
    expect(forms.map((field) => thin(`type Query { ${field} }`))).toEqual([true, true, true, true, false]);
    const introspected = { ...schemaOf('a'), missingFeatures: ['descriptions'] };
    const undescribed = fingerprintOf('type Query { a(x: Int @deprecated): Int @auth }');
    expect([introspected, schemaOf('a')].map((other) => hasFingerprintBeside(rich, other, undescribed))).toEqual([
      true,
      false,
    ]);
  });
});
