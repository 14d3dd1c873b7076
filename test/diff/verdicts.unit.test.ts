import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { RULE_IDS, RULES } from '../../src/diff/compare/rules';
import { exampleOf } from '../../src/diff/compare/traits';
import { diffSchemas } from '../../src/library';
import { renderRuleReference } from '../../src/report/rule-reference';
import { build, witnessFlaw } from '../helpers/oracle';
import { summarize } from '../helpers/product';
import { ROOT } from '../helpers/root';

const { cases } = JSON.parse(readFileSync(`${ROOT}/fixtures/verdicts.json`, 'utf8'));
const worst = ({ changes }) =>
  ['breaking', 'dangerous', 'safe'].find((level) => changes.some((change) => change.level === level)) ?? 'none';

test.each(cases)('$id', ({ before, after, level, wire = level, provable = false }) => {
  const report = diffSchemas(before, after);
  const witnessed = report.changes.filter(({ witness }) => witness);
  expect(worst(report)).toBe(level);
  expect(worst(diffSchemas(before, after, { compatibility: 'wire' }))).toBe(wire);
  expect(report.before === report.after).toBe(level === 'none');
  expect(witnessed.length > 0).toBe(provable);
  expect(witnessed.flatMap((change) => witnessFlaw(build(before), build(after), change) ?? [])).toEqual([]);
  expect(diffSchemas(before, build(before)).changes).toEqual([]);
});

describe('the catalogue', () => {
  test.each(RULE_IDS)('the example of %s shows its rule at its level', (id) => {
    const [before, after] = exampleOf(id);
    const change = diffSchemas(before, after).changes.find(({ rule }) => rule === id);
    expect(change.level).toBe(RULES[id].level);
    // A subgraph's witnesses are for its router, which graphql-js knows nothing of.
    // Nor does it know `@semanticNonNull`.
    const isJudged = change.witness && !/@key|@semanticNonNull/.test(before);
    expect(isJudged ? witnessFlaw(build(before), build(after), change) : undefined).toBeUndefined();
  });

  test('every addition has its removal', () => {
    const removals = RULE_IDS.filter((id) => id.endsWith('-added')).map((id) =>
      id.replace('required-', '').replace(/added$/, 'removed'),
    );
    expect(RULE_IDS).toEqual(expect.arrayContaining(removals));
  });

  test('docs/rules.md is up to date (npm run docs)', () => {
    expect(readFileSync(`${ROOT}/docs/rules.md`, 'utf8')).toBe(renderRuleReference());
  });
});

describe('a report', () => {
  test('is whole', () => {
    expect(
      diffSchemas('type Query {\n  a(n: Int = 1): Int\n  b: Int\n}', 'type Query {\n  a(n: Int = null): Int\n}'),
    ).toEqual({
      formatVersion: 1,
      before: expect.stringMatching(/^[0-9a-f]{16}$/),
      after: expect.stringMatching(/^[0-9a-f]{16}$/),
      bump: 'major',
      changes: [
        {
          id: expect.stringMatching(/^default-changed:Query\.a\(n:\):[0-9a-f]{8}$/),
          rule: 'default-changed',
          level: 'dangerous',
          coordinate: 'Query.a(n:)',
          message: 'Argument `Query.a(n:)` changed its default from `1` to `null`.',
          location: { file: 'after', line: 2, column: 5 },
        },
        {
          id: 'field-removed:Query.b',
          rule: 'field-removed',
          level: 'breaking',
          coordinate: 'Query.b',
          message: 'Field `Query.b` was removed.',
          breaks: 'request',
          witness: { operation: '{ b }' },
          location: { file: 'before', line: 3, column: 3 },
          fails: true,
        },
      ],
      operations: [],
    });
  });

  test('lists the members of a new type with their cause', () => {
    const report = diffSchemas('type Query { a: Int }', 'type Query { a: Int } type T { f(x: Int!): Int }');
    expect(summarize(report)).toEqual(['safe type-added T', 'safe field-added T.f', 'safe argument-added T.f(x:)']);
    expect(report.changes.map(({ cause }) => cause)).toEqual([undefined, 'type-added:T', 'type-added:T']);
  });

  test.each([
    ['one removed field', 'a: Int t: T', 'a: Int', 'field-removed:Query.t'],
    ['two removed fields', 'a: Int t: T u: T', 'a: Int', undefined],
    ['a removed and a retyped field', 'a: T t: T', 'a: Int', undefined],
  ])('gives a type a cause only if one field alone reached it: %s', (_, before, after, cause) => {
    const report = diffSchemas(`type Query { ${before} } type T { s: S } type S { t: T }`, `type Query { ${after} }`);
    expect(report.changes.filter(({ rule }) => rule === 'type-removed').map((change) => change.cause)).toEqual([
      cause,
      cause,
    ]);
  });

  test.each([
    ['none', 'type Query { a: Int }'],
    ['patch', 'type Query { "Words." a: Int }'],
    ['minor', 'type Query { a: Int @deprecated }'],
    ['major', 'type Query { a: ID }'],
  ])('has the bump %s', (bump, after) => {
    expect(diffSchemas('type Query { a: Int }', after).bump).toBe(bump);
  });
});

describe('a witness', () => {
  const witnessOf = (before, after, id) =>
    diffSchemas(before, after).changes.find((change) => change.id.startsWith(id)).witness;

  test('takes the shortest path, and a query before a mutation', () => {
    const rest = 'type Query { far: Far near(id: ID!): T } type Mutation { t: T } type Far { t: T }';
    expect(witnessOf(`${rest} type T { x: Int y: Int }`, `${rest} type T { x: Int }`, 'field-removed')).toEqual({
      operation: '{ near(id: "1") { y } }',
    });
  });

  test('avoids a path that another change breaks', () => {
    const before = 'type Query { far: Far near: T } type Far { t: T } type T { x: Int y: Int }';
    const after = 'type Query { far: Far } type Far { t: T } type T { x: Int }';
    expect(witnessOf(before, after, 'field-removed:T.y')).toEqual({ operation: '{ far { t { y } } }' });
  });

  test('uses a variable only where a literal would not show the break', () => {
    expect(witnessOf('type Query { a(x: String!): Int }', 'type Query { a(x: ID!): Int }', 'argument')).toEqual({
      operation: 'query ($x: String!) { a(x: $x) }',
      variables: { x: 'a' },
    });
    expect(witnessOf('type Query { a(x: [Int]): Int }', 'type Query { a(x: [Int!]): Int }', 'argument')).toEqual({
      operation: '{ a(x: [null]) }',
    });
  });

  test('is found at the end of a long chain, and past the bound is left out while the verdict stands', () => {
    const chainOf = (length) =>
      ['x: Int y: Int', 'x: Int'].map(
        (fields) =>
          `type Query { n: T0 } ${Array.from({ length }, (_, index) => `type T${index} { n: T${index + 1} }`).join('\n')} type T${length} { ${fields} }`,
      );
    expect(witnessOf(...chainOf(49), 'field-removed').operation).toBe(`{ ${'n { '.repeat(50)}y${' }'.repeat(51)}`);
    const [change] = diffSchemas(...chainOf(5000)).changes;
    expect(change).toMatchObject({ level: 'breaking', breaks: 'request', witnessLeftOut: true, fails: true });
    expect(change.witness).toBeUndefined();
  });
});

test('a new default of `levels` changes only the promises of fields', () => {
  const sdl = (level: number) => `
    directive @semanticNonNull(levels: [Int] = [${level}]) on FIELD_DEFINITION | INPUT_FIELD_DEFINITION
    type Query { ids(where: Filter): [ID] @semanticNonNull }
    input Filter { ids: [ID] @semanticNonNull }`;
  const lost = diffSchemas(sdl(0), sdl(1)).changes.filter(({ rule }) => rule === 'semantic-non-null-removed');
  expect(lost.map(({ coordinate }) => coordinate)).toEqual(['Query.ids']);
});
