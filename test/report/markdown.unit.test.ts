import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { build, objections } from '../helpers/oracle';
import { markdownOf } from '../helpers/product';
import { query } from '../helpers/text';

/** What a reader sees of the lists, with every fold closed. */
function bullets(before, after, options = {}) {
  const open = markdownOf(before, after, options).replace(/^( *)<details [^]*?^\1<\/details>/gm, '');
  return open.split('\n').flatMap((line) => (line.startsWith('- ') ? line.slice(2) : []));
}

test('an entry reads as a whole', () => {
  const before = query('a: Int', 'b: Int @deprecated(reason: "Use `a`.")', '"Old." c: E') + 'enum E { X }';
  const after =
    query('a: Int @deprecated(reason: "Going")', '"New." c: E', '"Short. And long." d(x: ID): [ID]') + 'enum E { X Y }';
  expect(markdownOf(before, after, { version: '2.0.0' }, ['query Old { b }'])).toBe(`## 2.0.0 (2030-01-01)

1 breaking change, 1 dangerous change, 1 deprecation, 1 addition and 1 other change.

### Breaking

- Field \`Query.b\` was removed. It was deprecated: Use \`a\`.

  <details markdown="1">
  <summary>See a query that shows it and 1 known operation</summary>

  \`\`\`graphql
  { b }
  \`\`\`

  Broken: \`Old\`.

  </details>

### Dangerous

- New enum value \`E.Y\`.

### Deprecated

- \`Query.a\`: Going.

### Added

- Field \`Query.d\` (\`[ID]\`): Short.

### Changed

<details markdown="1">
<summary>1 description edit</summary>

- \`Query.c\`: <del>Old</del> <ins>New</ins>.

</details>
`);
});

describe('one line per cause', () => {
  const base = `${query('a')} type Mutation { m: Int }`;
  const mutation = `${query('a')} type Mutation { m: Int buy(input: BuyInput!): BuyResult } input BuyInput { at: At } input At { x: Int } type BuyResult { ok: Boolean }`;
  const connection = `${query('a', 'books(where: BookFilter, order: BookOrder): BookConnection')} type Mutation { m: Int }
    "In print." type Book { id: ID } type BookConnection { edges: [BookEdge] } type BookEdge { node: Book } input BookFilter { id: ID } enum BookOrder { ID }`;
  const nodes = (field) =>
    `${query('n: N')} interface N { id: ID ${field} } type A implements N { id: ID ${field} } type B implements N { id: ID ${field} }`;
  const many = (field) =>
    `${query('a: A', 'b: B', 'c: C')} ${['A', 'B', 'C'].map((name) => `type ${name} { id: ID ${field} }`).join(' ')}`;

  test.each([
    [base, mutation, ['Field `Mutation.buy`. Comes with `At`, `BuyInput` and `BuyResult`.']],
    [mutation, base, ['Field `Mutation.buy` was removed. Gone with it: `At`, `BuyInput` and `BuyResult`.']],
    [
      base,
      connection,
      [
        'Field `Query.books`. Comes with `BookConnection`, `BookEdge`, `BookFilter` and `BookOrder`.',
        'Type `Book`: In print.',
      ],
    ],
    [
      query('a'),
      mutation,
      [
        'Field `Mutation.buy`. Comes with `At`, `BuyInput` and `BuyResult`.',
        'Field `Mutation.m` (`Int`).',
        'The mutation root `Mutation` was added.',
      ],
    ],
    [
      query('a(x: Int): Int', 'b(x: Int = 1): Int', 'c(x: [Int]): Int'),
      query('a(x: Int!): Int', 'b(x: Int! = 1): Int', 'c(x: [Int!]): Int'),
      [
        'Argument `Query.a(x:)` changed type from `Int` to `Int!`. It is now required.',
        'Argument `Query.b(x:)` changed type from `Int = 1` to `Int! = 1`. It no longer takes `null`.',
        'Argument `Query.c(x:)` changed type from `[Int]` to `[Int!]`. It no longer takes `null` items.',
      ],
    ],
    [nodes(''), nodes('at: Int'), ['Field `N.at` (`Int`), also on `A` and `B`.']],
    [nodes('at: Int'), nodes(''), ['Field `N.at` was removed. The same goes for its implementers: `A.at` and `B.at`.']],
    [many(''), many('at: Int'), ['Field `at` (`Int`) on `A`, `B` and `C`.']],
    [
      many('at: Int!'),
      many('at: Int'),
      ['Field `A.at` changed type from `Int!` to `Int`. Expect `null`. The same goes for `B.at` and `C.at`.'],
    ],
    [
      `${query('u: U', 'a: A', 'b: B', 'c: C')} union U = A | B | C type A { x: ID } type B { x: ID } type C { x: ID }`,
      `${query('u: U', 'a: A', 'b: B', 'c: C')} union U = A type A { x: ID } type B { x: ID } type C { x: ID }`,
      ['Union `U` no longer includes `B` and `C`.'],
    ],
    [
      `${query('u: U', 'v: V', 'b: B', 'c: C')} union U = Query | B | C union V = Query | B | C type B { x: ID } type C { x: ID }`,
      `${query('u: U', 'v: V', 'b: B', 'c: C')} union U = Query union V = Query type B { x: ID } type C { x: ID }`,
      ['Unions `U` and `V` no longer include `B` and `C`.'],
    ],
    [
      `${query('e: E', 'f: F', 'g: G')} enum E { A } enum F { A } enum G { A }`,
      `${query('e: E', 'f: F', 'g: G')} enum E { A X } enum F { A Y } enum G { A "Sold out." Z }`,
      ['New enum values `E.X` and `F.Y`.', 'New enum value `G.Z`: Sold out.'],
    ],
  ])('%#', (before, after, expected) => {
    expect(bullets(before, after)).toEqual(expected);
  });

  test('a long list of additions is folded, and a long list of breaks is not', () => {
    const names = Array.from({ length: 40 }, (_, index) => `f${index}`);
    expect(bullets(query('a'), query('a', ...names))).toEqual([]);
    for (const name of names) {
      expect(markdownOf(query('a'), query('a', ...names))).toContain(`\`Query.${name}\``);
      expect(bullets(query('a', ...names), query('a')).join()).toContain(`\`Query.${name}\``);
    }
  });
});

describe('a likely rename', () => {
  test.each([
    [query('name: String'), query('fullName: String'), 'Field `Query.name` was removed, likely renamed to `fullName`.'],
    [query('"Same." x: ID'), query('"Same." y: ID'), 'Field `Query.x` was removed, likely renamed to `y`.'],
    [
      `${query('k: Kiln')} type Kiln { x: Int }`,
      `${query('k: Oven')} type Oven { x: Int }`,
      'Type `Kiln` was removed, likely renamed to `Oven`. It is the new type of `Query.k`.',
    ],
    [
      query('"When it was made." announcementCreatedAt: ID', '"When it ends." announcementExpiresAt: ID'),
      query('"When it was made." createdAt: ID', '"When it ends." announcementExpiresAt: ID'),
      'Field `Query.announcementCreatedAt` was removed, likely renamed to `createdAt`.',
    ],
    [query('adress'), query('address'), 'Field `Query.adress` was removed, likely renamed to `address`.'],
  ])('is one line (%#)', (before, after, line) => {
    expect(bullets(before, after)).toEqual([line]);
  });

  test.each([
    [query('age'), query('score')],
    [query('minPrice'), query('maxPrice')],
    [query('isPublic'), query('isNotPublic')],
    [query('active'), query('inactive')],
    [query('name: String'), query('fullName: Int')],
    [query('name: String'), query('firstName: String', 'lastName: String')],
    [query('line1'), query('line2')],
    [query('"As registered." name: ID'), query('"As friends say it." nickName: ID')],
    ['name', 'displayName'].map(
      (field) =>
        `${query('t(where: TierFilter): Tier')} type Tier { name: ID displayName: ID } input TierFilter { "Compares." ${field}: ID }`,
    ),
  ])('is not guessed on thin evidence (%#)', (before, after) => {
    expect(markdownOf(before, after)).not.toContain('renamed');
  });

  test('changes no verdict and extends no approval', () => {
    const allow = [{ change: 'argument-removed:Query.a(id:)', reason: 'Renamed.' }];
    const [before, after] = [query('a(id: ID!): Int'), query('a(userId: ID!): Int')];
    expect(diffSchemas(before, after, { allow }).changes.map(({ fails, cause }) => [fails, cause])).toEqual([
      [undefined, undefined],
      [true, undefined],
    ]);
    expect(bullets(before, after, { allow })).toEqual([
      'Argument `Query.a(id:)` was removed, likely renamed to `Query.a(userId:)`, which is required. **Approved for `Query.a(id:)`:** Renamed.',
    ]);
  });
});

describe('pagination', () => {
  const book = 'type Book { id: ID }';
  const relay =
    'type BookConnection { edges: [BookEdge] pageInfo: PageInfo! } type BookEdge { node: Book } type PageInfo { endCursor: String hasNextPage: Boolean! }';

  test.each([
    [
      'books: [Book]',
      'books(first: Int, after: String): BookConnection',
      relay,
      'is now a Relay connection',
      '{ books { id } }',
      '{ books(first: 10) { edges { node { id } } pageInfo { endCursor hasNextPage } } }',
    ],
    [
      'books(limit: Int, offset: Int): [Book]',
      'books(first: Int, after: ID): [Book]',
      '',
      'now pages with cursors',
      '{ books(limit: 10, offset: 10) { id } }',
      '{ books(first: 10, after: "cursor") { id } }',
    ],
    [
      'books(page: Int, perPage: Int): [Book]',
      'books(cursor: String, perPage: Int): [Book]',
      '',
      'now pages with cursors',
      '{ books(perPage: 10, page: 2) { id } }',
      '{ books(perPage: 10, cursor: "cursor") { id } }',
    ],
  ])('%s to %s is one line with two valid queries', (was, now, types, words, oldQuery, newQuery) => {
    const [before, after] = [query(was) + book, `${query(now)} ${book} ${types}`];
    const [line, ...others] = bullets(before, after);
    expect([others, line]).toEqual([[], expect.stringContaining(`Field \`Query.books\` ${words}`)]);
    expect(line).toContain(`Before: \`${oldQuery}\`. After: \`${newQuery}\`.`);
    expect([...objections(build(before), oldQuery), ...objections(build(after), newQuery)]).toEqual([]);
  });
});

test('a connection that holds itself has an example too', () => {
  expect(
    bullets(`${query('u: [ID]')}`, `${query('u: UConnection')} type UConnection { nodes: UConnection }`).join(),
  ).toContain('After: `{ u { nodes { __typename } } }`');
});
