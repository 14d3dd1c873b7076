import { expect, test } from 'vitest';
import { lostEntries } from '../../src/changelog/drafts/restore';
import { needsRebuilding, parseChangelog } from '../../src/changelog/parse';
import { stopsShortOf } from '../../src/changelog/repair/truncation';
import { isEntry } from '../../src/changelog/text/blocks';
import { entryBetween } from '../helpers/entries';

const [OLD, OURS, THEIRS] = [entryBetween('a', 'ab'), entryBetween('ab', 'abc'), entryBetween('ab', 'abd')];
const fileWith = (top: string) => `# Log\n\n${top}\n${OLD.text}`;
const conflict = (ours, theirs, base = '') => `<<<<<<< HEAD\n${ours}${base}=======\n${theirs}>>>>>>> other\n`;
const entriesIn = ({ blocks }) => blocks.filter(isEntry).map(({ text }) => text);
const ALL = [OURS.text, THEIRS.text, OLD.text].sort();

test.each(['', '||||||| base\n'])('a conflict among entries keeps each of them whole (%j)', (base) => {
  const text = fileWith(conflict(OURS.text, THEIRS.text, base));
  const changelog = parseChangelog(text, 'CHANGELOG.md');
  expect([text, fileWith(OURS.text)].map(needsRebuilding)).toEqual([true, false]);
  expect(entriesIn(changelog).sort()).toEqual(ALL);
  expect(changelog.oneSided).toEqual([[OURS.marker.id], [THEIRS.marker.id]]);
});

test('two conflicts around a shared line give our entry, then theirs, then the older one', () => {
  const shared = '### Added\n';
  const [[ourStart, ourRest], [theirStart, theirRest]] = [OURS, THEIRS].map(({ text }) => text.split(shared));
  const merged = fileWith(conflict(ourStart, theirStart) + shared + conflict(ourRest, theirRest));
  const versions = { base: `# Log\n\n${OLD.text}`, ours: fileWith(OURS.text), theirs: fileWith(THEIRS.text) };
  expect(entriesIn(parseChangelog(merged, 'CHANGELOG.md', versions))).toEqual([OURS.text, THEIRS.text, OLD.text]);
});

test('of an entry that both sides wrote, the copy below the newer entries stays', () => {
  const newer = entryBetween('abc', 'abcd');
  const versions = { ours: fileWith(OURS.text), theirs: fileWith(`${newer.text}\n${OURS.text}`) };
  const merged = fileWith(`${conflict(OURS.text, newer.text)}\n${OURS.text}`);
  expect(entriesIn(parseChangelog(merged, 'CHANGELOG.md', versions))).toEqual([newer.text, OURS.text, OLD.text]);
});

test('entries whose lines were mixed are taken from the versions that have them whole', () => {
  const theirs = THEIRS.text.split('\n');
  const mixed = OURS.text.split('\n').flatMap((line, index) => [...new Set([line, theirs[index]])]);
  const versions = { base: `# Log\n\n${OLD.text}`, ours: fileWith(OURS.text), theirs: fileWith(THEIRS.text) };
  expect(entriesIn(parseChangelog(fileWith(mixed.join('\n')), 'CHANGELOG.md', versions)).sort()).toEqual(ALL);
});

test('a hand-written last line without a line break stays, though an entry has the same line', () => {
  const ending = '\n### Added';
  const versions = { base: `# Log\n\n${OLD.text}`, ours: fileWith(OURS.text) + ending, theirs: fileWith(THEIRS.text) };
  const { blocks } = parseChangelog(fileWith(conflict(OURS.text, THEIRS.text)) + ending, 'CHANGELOG.md', versions);
  expect(blocks.at(-1)).toEqual({ kind: 'prose', text: ending });
});

test.each([
  ['CHANGELOG.md:3 has a git conflict in text that a person wrote', conflict('Ours.\n', 'Theirs.\n')],
  ['CHANGELOG.md:3 has a git conflict marker without its partners', '<<<<<<< HEAD\n'],
])('%s', (message, top) => {
  expect(() => parseChangelog(fileWith(top), 'CHANGELOG.md')).toThrow(message);
});

test('a file stops short of a version that goes on, whatever was added above', () => {
  const whole = fileWith(OURS.text);
  const cut = whole.slice(0, whole.lastIndexOf('Query'));
  expect([cut, `New.\n${cut}`, ''].map((text) => stopsShortOf(text, whole))).toEqual([true, true, true]);
  expect([whole, whole.trimEnd(), `${cut}Other`].map((text) => stopsShortOf(text, whole))).toEqual([
    false,
    false,
    false,
  ]);
});

test("the lowest entry is lost if it is another trunk's, and pruned if it is older", () => {
  expect(lostEntries([OURS], [OURS, THEIRS])).toEqual([THEIRS]);
  expect(lostEntries([OURS], [OURS, entryBetween('abd', 'ab'), THEIRS])).toEqual([]);
});
