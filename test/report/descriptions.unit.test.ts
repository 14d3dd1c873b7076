import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { markdownOf } from '../helpers/product';
import { query } from '../helpers/text';

const lines = (before, after) => markdownOf(before, after).match(/(?<=^- ).*|^###.*|(?<=^<summary>).*(?=<)/gm);
const described = (...texts) => query(...texts.map((text, index) => `${text && JSON.stringify(text)} f${index}: Int`));
const times = (amount, make) => Array.from({ length: amount }, (_, index) => make(index));

describe('a description edit', () => {
  test.each([
    ['The price in cents.', 'The price in euros.', 'The price in <del>cents</del> <ins>euros</ins>.'],
    ['a b c d e f old g h i j k', 'a b c d e f new g h i j k', '… d e f <del>old</del> <ins>new</ins> g h i …'],
    ['x b c d e f g h i j y', 'b c d e f g h i j z', '<del>x</del> b c d … h i j <del>y</del> <ins>z</ins>'],
    ['', 'Costs money.', '<ins>Costs money.</ins>'],
    ['Costs money.', '', '<del>Costs money.</del>'],
    [
      times(20, (n) => `a${n}`).join(' '),
      times(9, (n) => `b${n}`).join(' '),
      'rewritten as: b0 b1 b2 b3 b4 b5 b6 b7 b8',
    ],
  ])('shows the changed words (%#)', (was, now, shown) => {
    expect(lines(described(was), described(now))).toEqual([
      '### Changed',
      '1 description edit',
      `\`Query.f0\`: ${shown}`,
    ]);
  });

  test('shows a change that comes late in a long text', () => {
    const text = (word) => `${times(200, (n) => `w${n}`).join(' ')} ${word}`;
    expect(lines(described(text('old')), described(text('new'))).at(-1)).toContain(
      'w199 <del>old</del> <ins>new</ins>',
    );
  });

  test('that is repeated is said once, and first', () => {
    const texts = times(6, (index) => `Thing ${index}.`);
    expect(
      lines(described('Old.', ...texts.map((text) => `${text} Added in 3.2.`)), described('New.', ...texts)),
    ).toEqual([
      '### Changed',
      '2 description edits in 7 places',
      '`Query.f1`, `Query.f2`, `Query.f3` and 3 more: <del>Added in 3.2.</del>',
      '`Query.f0`: <del>Old</del> <ins>New</ins>.',
    ]);
  });

  test('is only counted past the cap, and stays in the report', () => {
    const [before, after] = ['old', 'new'].map((word) => described(...times(100, (index) => word + index)));
    const shown = lines(before, after);
    expect([shown[1], shown.length, shown.at(-1)]).toEqual(['100 description edits', 43, 'And 60 more.']);
    expect(diffSchemas(before, after).changes).toHaveLength(100);
  });

  test('of many members of one type is one line', () => {
    const schema = (describe) => `${query('c: C')} enum C { ${times(12, (n) => `${describe(n)} V${n}`).join(' ')} }`;
    expect(
      lines(
        schema(() => ''),
        schema((n) => `"Country ${n}"`),
      ).at(-1),
    ).toBe('`C`: 12 of its members now have a description.');
  });
});

test('a description that repeats the name is not shown', () => {
  expect(lines(query('a'), query('a', '"The book title." bookTitle: ID', '"As printed." isbn: ID'))).toEqual([
    '### Added',
    'Field `Query.bookTitle` (`ID`).',
    'Field `Query.isbn` (`ID`): As printed.',
  ]);
  expect(lines(query('bookTitle'), query('"Title of the book" bookTitle: Int'))).toEqual([
    '### Changed',
    '1 description edit.',
  ]);
});

describe('a removal notice', () => {
  const notice = (day) =>
    `A lamp.\n\n**Upcoming Change on ${day} UTC**\n**Description:** \`f0\` will be removed. Use \`torch\`.\n**Reason:** Old.`;

  test.each([['A lamp.'], [notice('2030-07-01')]])('stands under Deprecated, with its day (%#)', (was) => {
    expect(lines(described(was), described(notice('2031-01-01')))).toEqual([
      '### Deprecated',
      expect.stringMatching(/^`Query.f0`: .*Use `torch`.*Removal on 2031-01-01\.$/),
    ]);
  });

  test('that was there before is no news', () => {
    const text = notice('2031-01-01');
    expect(lines(described(text), described(text.replace('A lamp', 'A light')))[0]).toBe('### Changed');
  });

  test('without a day is folded when there are many', () => {
    const after = (amount) =>
      described(...times(5, (n) => (n < amount ? `A lamp. DEPRECATED: use g${n}.` : 'A lamp.')));
    expect(lines(after(0), after(1))).toEqual(['### Deprecated', '`Query.f0`: DEPRECATED: use g0.']);
    expect(lines(after(0), after(5))[1]).toMatch(/^Only in descriptions, with no day: 5 deprecations/);
  });
});
