import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { markdownOf } from '../helpers/product';
import { query } from '../helpers/text';

const inView = (before, after) => markdownOf(before, after).match(/(?<=^- ).*/gm);

describe('a description edit', () => {
  const described = (...texts) => query(...texts.map((text, index) => `${JSON.stringify(text)} f${index}: Int`));

  test.each([
    ['Sent to them', 'Sent to them. Needs a login.', 'Sent to them<ins>. Needs a login.</ins>'],
    ['Red green blue', 'Red, green, blue', 'Red<ins>,</ins> green<ins>,</ins> blue'],
    ['Size in cm', 'Size (in cm)', 'Size <ins>(</ins>in cm<ins>)</ins>'],
    [
      'See [old guide](https://a.test/x).',
      'See [new guide](https://a.test/x).',
      'See <del>old</del> <ins>new</ins> guide.',
    ],
    [
      'See [it](https://a.test/x).',
      'See [it](https://a.test/y).',
      'See it (<del>`https://a.test/x`</del> <ins>`https://a.test/y`</ins>).',
    ],
  ])('marks only what changed in "%s"', (was, now, shown) => {
    expect(inView(described(was), described(now))).toEqual([`\`Query.f0\`: ${shown}`]);
  });

  test('counts once, however often it was made', () => {
    const entry = markdownOf(described('Old a', 'Old b', 'Old c'), described('New a', 'New b', 'New c'));
    expect(entry).toMatch(/^1 change\.$/m);
    expect(entry).toContain('1 description edit in 3 places');
  });
});

describe('names that change in one way', () => {
  const woods = (values) => `${query('wood(kind: Wood): Wood')} enum Wood { ${values} }`;

  test.each([
    ['ash elm fir redOak', 'ASH ELM FIR RED_OAK', 'to upper case, such as `Wood.ash` to `ASH`'],
    ['ASH ELM FIR RED_OAK', 'ash elm fir redOak', 'to camelCase, such as `Wood.ASH` to `ash`'],
    ['ASH ELM FIR OAK', 'W_ASH W_ELM W_FIR W_OAK', 'with the prefix `W_`, such as `Wood.ASH` to `W_ASH`'],
    ['ASH_W ELM_W FIR_W OAK_W', 'ASH ELM FIR OAK', 'without the suffix `_W`, such as `Wood.ASH_W` to `ASH`'],
  ])('take one line: %s', (was, now, how) => {
    expect(inView(woods(was), woods(now))).toEqual([`4 enum values of \`Wood\` were removed, likely renamed ${how}.`]);
    expect(markdownOf(woods(was), woods(now)).match(/^ {2}- `Wood\.\w+` to `\w+`\.$/gm)).toHaveLength(4);
  });

  test('leave another removal its own line', () => {
    expect(inView(query('first_name', 'last_name', 'age'), query('firstName', 'lastName'))).toEqual([
      'Field `Query.age` was removed.',
      '2 fields were removed, likely renamed to camelCase: `Query.first_name` to `firstName` and `Query.last_name` to `lastName`.',
    ]);
  });

  test('are not opposites', () => {
    expect(markdownOf(woods('MIN_A MIN_B MIN_C'), woods('MAX_A MAX_B MAX_C'))).not.toContain('renamed');
  });
});

test('a word that changes in both name and description is a rename, if it starts alike', () => {
  const field = (name) => query(`"The room's ${name}." ${name}: String`);
  expect(markdownOf(field('password'), field('passcode'))).toContain('likely renamed to `passcode`');
  expect(markdownOf(field('width'), field('height'))).not.toContain('renamed');
});

describe('a long applied directive', () => {
  const [events, prose] = ['ORDER_CREATED, ORDER_UPDATED, ORDER_PAID', 'word '.repeat(20)];

  test.each([
    [
      `@on(a: [${events}], b: 1)`,
      `@on(a: [${events}, GONE], b: 2)`,
      'changed its `@on`: `a` gains `GONE`; `b` is `2` in place of `1`.',
    ],
    [
      '@requires(fields: "title excerpt author { name url } image { src }")',
      '@requires(fields: "title excerpt author { name id } topic { slug }")',
      'changed its `@requires`: `fields` gains `author.id` and `topic` and loses `author.url` and `image`.',
    ],
    [`@on(a: "${prose}x, y")`, `@on(a: "${prose}z, y")`, 'changed its `@on`: `a` gains `z` and loses `x`.'],
    ['', `@requires(fields: "${prose}")`, 'now has `@requires(…)`.'],
  ])('shows what changed, and stays whole in the report (%#)', (was, now, shown) => {
    const [before, after] = [was, now].map((directive) => query(`a: Int ${directive}`));
    expect(inView(before, after)).toEqual([`Field \`Query.a\` ${shown}`]);
    expect(diffSchemas(before, after).changes[0].message.length).toBeGreaterThan(was.length + now.length);
  });
});
