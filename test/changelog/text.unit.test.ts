import { expect, test } from 'vitest';
import { printChangelog } from '../../src/changelog/drafts/update';
import { parseChangelog } from '../../src/changelog/parse';
import { isEntry } from '../../src/changelog/text/blocks';
import { insertAtTop, removeBlock } from '../../src/changelog/text/edit';
import { notesOf } from '../../src/changelog/text/note-pieces';
import { entryBetween } from '../helpers/entries';

const ENTRY = entryBetween('a', 'ab', '### Notes\n\nAsk us.');
const parse = (text: string) => parseChangelog(text, 'CHANGELOG.md');

test.each(['\n', '\r\n'])('a changelog with the line end %j is read and printed to the byte', (eol) => {
  const text = `\uFEFF# Log\n\n${ENTRY.text}\nOld text`.replaceAll('\n', eol);
  const changelog = parse(text);
  expect(changelog.eol).toBe(eol);
  expect(changelog.blocks.filter(isEntry)).toMatchObject([{ marker: ENTRY.marker }]);
  expect(printChangelog(changelog, changelog.blocks)).toBe(text);
});

test("a person's notes are told from the generated text", () => {
  expect([ENTRY, entryBetween('a', 'ab')].map(notesOf)).toEqual(['### Notes\n\nAsk us.', '']);
});

test('markers in fenced code are an example', () => {
  expect(parse(`~~~~\n${ENTRY.text}~~~~\n`).blocks.map(({ kind }) => kind)).toEqual(['prose']);
});

test.each([
  ['has no end marker', ENTRY.text.replace(/<!-- graphql-changelog:end.*/, '')],
  ['has no opening marker', ENTRY.text.replace(/.*/, '')],
  ['does not belong to the entry', ENTRY.text.replace(/(:end .*id=)\w+/, '$10123456789ab')],
  ['Upgrade graphql-codegen-changelog', ENTRY.text.replace(/ v\d+ /, ' v99 ')],
])('a marker that cannot be trusted is refused: %s', (message, text) => {
  expect(() => parse(text)).toThrow(message);
});

test.each([
  '# Log\n\nENTRY\n## 1.0.0\n',
  '# API 2.0\n\n## Unreleased\n\n- Soon\n\nENTRY\n## [1.0.0]\n',
  '# Log\n\n## Unreleased\n\nENTRY\n[unreleased]: https://example.com\n',
  '# Log\n\n```\n## 1.0.0\n```\n\nENTRY',
])('an entry finds its place in %j, and leaves no trace when it goes', (layout) => {
  const original = layout.replace(/ENTRY\n|\nENTRY$/, '');
  const changelog = parse(original);
  const blocks = insertAtTop(changelog.blocks, ENTRY, '\n');
  expect(printChangelog(changelog, blocks)).toBe(layout.replace('ENTRY', ENTRY.text));
  expect(printChangelog(changelog, removeBlock(blocks, blocks.find(isEntry)))).toBe(original);
});
