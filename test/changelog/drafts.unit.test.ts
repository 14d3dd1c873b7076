import { expect, test } from 'vitest';
import { joinNotes } from '../../src/changelog/drafts/join-notes';
import { publishedFactsOf } from '../../src/changelog/drafts/past';
import { printChangelog, replaceDrafts, upToDateDraft } from '../../src/changelog/drafts/update';
import { parseChangelog } from '../../src/changelog/parse';
import { splitDrafts } from '../../src/project/ledger/timeline';
import { entryBetween } from '../helpers/entries';

const NOTES = '### Notes\n\nAsk us.';
const [OLD, DRAFT] = [entryBetween('a', 'ab'), entryBetween('ab', 'abc', NOTES)];
const textOf = (...entries) => ['# Log\n', ...entries.map(({ text }) => text)].join('\n');
const changelogOf = (...entries) => parseChangelog(textOf(...entries), 'CHANGELOG.md');
const BRANCH = changelogOf(DRAFT, OLD);

test('a new day leaves the draft alone, and a new change does not', () => {
  const isUpToDate = ({ marker }) =>
    upToDateDraft(BRANCH, splitDrafts(BRANCH, [], { name: 'main' }, OLD.marker.to), marker) !== undefined;
  expect([entryBetween('ab', 'abc', '', '2031-01-01'), entryBetween('ab', 'abcd')].map(isUpToDate)).toEqual([
    true,
    false,
  ]);
});

test('notes pass to the next draft, or stay as text if there is none', () => {
  const split = splitDrafts(BRANCH, [], { name: 'main' }, OLD.marker.to);
  const replacedBy = (entry) => printChangelog(BRANCH, replaceDrafts(BRANCH, split, entry));
  expect(replacedBy(entryBetween('ab', 'abd', joinNotes(BRANCH, split)))).toBe(
    textOf(entryBetween('ab', 'abd', NOTES), OLD),
  );
  expect(replacedBy(undefined)).toBe(textOf({ text: `${NOTES}\n` }, OLD));
});

test('a deprecation counts from the day on which it reached the trunk, until it is taken back', () => {
  const announced = { ...OLD, marker: { ...OLD.marker, deprecated: ['Query.a', 'Query.b'] } };
  const takenBack = { ...DRAFT, marker: { ...DRAFT.marker, undeprecated: ['Query.b'] } };
  const { deprecations } = publishedFactsOf([takenBack, announced], [], new Map([[OLD.marker.id, '2030-02-01']]));
  expect([...deprecations]).toEqual([['Query.a', '2030-02-01']]);
});
