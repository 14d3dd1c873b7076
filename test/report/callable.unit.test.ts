import { describe, expect, test } from 'vitest';
import { markerFor } from '../../src/changelog/drafts/entry';
import { publishedFactsOf } from '../../src/changelog/drafts/past';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { diffSchemas } from '../../src/library';
import { buildHistory } from '../../src/project/history/build';
import { renderMarkdownBody } from '../../src/report/markdown';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { markdownOf } from '../helpers/product';
import { query } from '../helpers/text';

const linesOf = (markdown) => markdown.split('\n').flatMap((line) => (line.startsWith('- ') ? line.slice(2) : []));
const bullets = (before, after) => linesOf(markdownOf(before, after));

describe('a namespace', () => {
  const mutation = (fields, rest = '') => `${query('a')} type Mutation { ping: Int ${fields} } ${rest}`;

  test('names its operations at any depth, each with its own supporting types', () => {
    const after = mutation(
      'kitchen: Kitchen!',
      `type Kitchen { air(minutes: Int): Int oven: OvenMutations }
       type OvenMutations { "Heats it up." preheat(to: Heat): Warmth off: Int }
       input Heat { degrees: Int } type Warmth { ok: Boolean }`,
    );
    expect(bullets(mutation(''), after)).toEqual([
      'Field `Mutation.kitchen`. Comes with `Kitchen`.',
      'Field `Kitchen.air` (`Int`), under `Mutation.kitchen`.',
      'Field `Kitchen.oven`, under `Mutation.kitchen`. Comes with `OvenMutations`.',
      'Field `OvenMutations.off` (`Int`), under `Mutation.kitchen.oven`.',
      'Field `OvenMutations.preheat`, under `Mutation.kitchen.oven`: Heats it up. Comes with `Heat` and `Warmth`.',
    ]);
  });

  test('puts a new operation above other fields', () => {
    const schema = (field, operation) =>
      `${query('book: Book', 'reports: Reports')} type Book { id: ID ${field} } type Reports { daily(day: Int): Int ${operation} }`;
    expect(bullets(schema('', ''), schema('title: String', 'weekly(week: Int): Int'))).toEqual([
      'Field `Reports.weekly` (`Int`), under `Query.reports`.',
      'Field `Book.title` (`String`).',
    ]);
  });

  test('can hang on a data type', () => {
    const schema = (field, rest = '') => `${query('shops: [Shop]')} type Shop { id: ID ${field} } ${rest}`;
    expect(bullets(schema(''), schema('stats: StatsNamespace', 'type StatsNamespace { sales: Int }'))).toEqual([
      'Field `Shop.stats`. Comes with `StatsNamespace`.',
      'Field `StatsNamespace.sales` (`Int`), under `Shop.stats`.',
    ]);
  });

  test('is not a payload, nor a type that only has a new name', () => {
    expect(bullets(mutation(''), mutation('leave: Left', 'type Left { query: Query }'))).toEqual([
      'Field `Mutation.leave`. Comes with `Left`.',
    ]);
    const named = (name) => mutation(`oven: ${name}`, `type ${name} { preheat: Int }`);
    expect(bullets(named('OvenMutation'), named('OvenMutations')).join()).not.toContain('preheat');
  });
});

test('new types stand below the field that leads to them, and bare ones share a line', () => {
  const schema = (field, rest = '') => `${query('shop: Shop')} type Shop { id: ID ${field} } ${rest}`;
  const types = '"Sums." type Stats { a: A b: B c: C } type A { n: Int } type B { n: Int } type C { n: Int }';
  expect(bullets(schema(''), schema('stats: Stats', types))).toEqual([
    'Field `Shop.stats` (`Stats`).',
    'Type `Stats`: Sums.',
    'Types `A`, `B` and `C`.',
  ]);
});

describe('a default', () => {
  test('is shown with its type, and only equal ones share a line', () => {
    const inputs = (...fields) =>
      query('f(a: A, b: B, c: C): Int') +
      ['A', 'B', 'C'].map((name, index) => `input ${name} { id: ID ${fields[index] ?? ''} }`).join(' ');
    expect(bullets(inputs(), inputs('all: Boolean! = false', 'all: Boolean! = false', 'all: Boolean! = true'))).toEqual(
      ['Input field `all` (`Boolean! = false`) on `A` and `B`.', 'Input field `C.all` (`Boolean! = true`).'],
    );
  });

  test('stays out of the JSON', () => {
    const { changes } = diffSchemas(query('a'), query('a(all: Boolean! = false): Int'));
    expect(changes.map(({ message }) => message)).toEqual(['Argument `Query.a(all:)` was added as `Boolean!`.']);
  });
});

describe('the day of a deprecation', () => {
  const old = (name) => `${name}: Int @deprecated(reason: "Use a.")`;
  const schemas = [query('a', 'b', 'c'), query('a', old('b'), 'c'), query('a', old('b'), old('c')), query('a')].map(
    (text) => schemaFromInput(text, 'schema'),
  );
  const options = resolvePolicy();

  test("is the entry's own, and no part of a draft's hash", () => {
    const marker = { id: 'x', date: '2030-01-01', approvals: [], deprecated: ['Query.b'], undeprecated: [] };
    const past = publishedFactsOf([{ kind: 'entry', marker, text: '' }], [], new Map([['x', '2030-02-01']]));
    const [known, unknown] = [past, undefined].map((facts) =>
      assess(diff(schemas[1], schemas[3]), { options, documents: [], today: '2030-03-01', past: facts }),
    );
    expect(renderMarkdownBody(known)).toContain('`Query.b` was removed. It was deprecated on 2030-01-01: Use a.');
    expect(markerFor(known, { date: '2030-03-01' })).toEqual(markerFor(unknown, { date: '2030-03-01' }));
  });

  test('is told by `history`, for each removal of a line', async () => {
    const steps = schemas.map((schema, index) => ({
      revision: { commit: `c${index}`, date: `2030-0${index + 1}-01`, schema },
    }));
    const history = await buildHistory(steps, async ({ schema }) => ({ schema, pointers: ['p'] }), options);
    expect(linesOf(history)[0]).toBe(
      'Fields `Query.b` and `Query.c` were removed. They were deprecated on 2030-02-01 (`Query.b`) and on 2030-03-01 (`Query.c`): Use a.',
    );
  });
});
