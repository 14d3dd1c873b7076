import { buildSchema, getIntrospectionQuery, graphqlSync } from 'graphql';
import { describe, expect, test } from 'vitest';
import { maskLiterals, normalizeRequest, parseRequest } from '../../src/diff/usage/mask';
import { diffSchemas } from '../../src/library';
import { schemaFingerprint } from '../../src/schema/model/fingerprint';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { parseSdl } from '../../src/schema/parse/from-sdl';
import { parseDocument } from '../../src/schema/parse/parse-document';
import { readSdl } from '../../src/schema/parse/sdl-reader';
import { deprecationQueries } from '../../src/sources/load/deprecation-query';

const told = (before, after, options?) =>
  diffSchemas(before, after, options).changes.map(({ level, rule, coordinate }) => `${level} ${rule} ${coordinate}`);
const failing = (before, after, options) =>
  diffSchemas(before, after, options)
    .changes.filter(({ fails }) => fails)
    .map(({ coordinate }) => coordinate);
const build = (sdl) => buildSchema(sdl, { assumeValid: true, experimentalDirectivesOnDirectiveDefinitions: true });
const ask = (sdl, source = getIntrospectionQuery()) => graphqlSync({ schema: build(sdl), source });

describe('@semanticNonNull', () => {
  const worst = (...types) => {
    const [before, after] = types.map(
      (type) => `type Query { n: N } interface N { a: ${type.replace('@', '@semanticNonNull')} } `,
    );
    const levels = diffSchemas(before, after).changes.map(({ level }) => level);
    return ['breaking', 'dangerous', 'safe'].find((level) => levels.includes(level));
  };
  test.each([
    ['Int @', 'Int', 'breaking'],
    ['Int!', 'Int @', 'breaking'],
    ['[Int] @(levels: [0, 1])', '[Int] @', 'breaking'],
    ['[Int] @(levels: 1)', '[Int]!', 'breaking'],
    ['[Int] @', '[Int] @(levels: [1])', 'breaking'],
    ['Int', 'Int @', 'safe'],
    ['Int @', 'Int!', 'safe'],
    ['Int! @', 'Int!', 'safe'],
    ['[Int] @', '[Int] @(levels: [0, 1])', 'safe'],
    ['[Int] @(levels: [0, 1])', '[Int!] @', 'safe'],
  ])('from %s to %s is %s', (before, after, level) => expect(worst(before, after)).toBe(level));

  test('a new default of `levels` breaks the fields that name none', () => {
    const [before, after] = [0, 1].map(
      (level) => `directive @semanticNonNull(levels: [Int!]! = [${level}]) on FIELD_DEFINITION
        type Query { a: [Int] @semanticNonNull b: [Int] @semanticNonNull(levels: [0]) }`,
    );
    const breaks = diffSchemas(before, after).changes.filter(({ level }) => level === 'breaking');
    expect(breaks.map(({ coordinate }) => coordinate)).toEqual(['Query.a']);
  });
});

test.each([
  ['SDL', (sdl) => sdl],
  ['a built schema', build],
  ['introspection', ask],
])("a server's own `__Name` type is read from %s", (_, read) => {
  const [before, after] = ['a: Int b: Int', 'a: Int'].map((fields) =>
    read(`type Query { berth: __Berth } type __Berth { ${fields} }`),
  );
  expect(told(before, after)).toEqual(['breaking field-removed __Berth.b']);
});

describe('deprecated types and directives', () => {
  const PLAIN =
    'directive @dry(x: Int) repeatable on FIELD type Query { c: C } union C = F | T type F { a: ID } type T { a: ID }';
  const DEPRECATED = PLAIN.replace('repeatable', '@deprecated(reason: "Wet.") repeatable').replace(
    'type T',
    'type T @deprecated',
  );
  const EXTENDED = `${PLAIN} extend directive @dry @deprecated(reason: "Wet.") extend type T @deprecated`;
  const BOTH = ['safe deprecation-added @dry', 'safe deprecation-added T'];

  test.each([DEPRECATED, EXTENDED])('are read alike on every path: %s', (body) => {
    const source = { file: 'a.graphql', body };
    const definitions = (parts) =>
      JSON.stringify(
        parts.map((part) => part.definition),
        (key, value) => (key === 'offset' ? 0 : value),
      );
    expect(definitions(readSdl(source))).toBe(definitions(parseSdl(source)));
    for (const input of [body, parseDocument(source), build(body)]) expect(told(PLAIN, input)).toEqual(BOTH);
    const schema = schemaFromInput(body, 'a');
    expect(schemaFingerprint(schemaFromInput(printSnapshot(schema), 'b'))).toBe(schemaFingerprint(schema));
  });

  test('are asked of an endpoint that has them, and are no change against one that was not asked', () => {
    const { full, probe } = deprecationQueries(getIntrospectionQuery(), ask(DEPRECATED));
    expect(JSON.stringify(ask(DEPRECATED, probe))).toContain('"isDeprecated":true');
    expect(told(ask(PLAIN, full), ask(DEPRECATED, full))).toEqual([BOTH[0]]);
    expect(told(DEPRECATED, ask(DEPRECATED))).toEqual([]);
  });

  test('may go under the deprecation policy', () => {
    const [after, options] = [
      'type Query { c: C } union C = F type F { a: ID }',
      { deprecation: { allowRemoval: true } },
    ];
    expect(failing(DEPRECATED, after, options)).toEqual([]);
    expect(failing(PLAIN, after, options)).toEqual(expect.arrayContaining(['@dry', 'T']));
  });

  test('concern a client that uses them', () => {
    const operations = ['query Q { c @dry { ... on T { a } } }'];
    const { changes } = diffSchemas(PLAIN, DEPRECATED, { role: 'client', operations });
    expect(changes.map((change) => JSON.stringify(change).includes('"Q"'))).toEqual([true, true]);
  });
});

describe('fragment arguments', () => {
  const SCHEMA = 'type Query { id: ID tides(day: Int, sea: Sea): Int } enum Sea { NORTH RED }';
  const FRAGMENT = 'fragment T($day: Int = 1, $sea: Sea) on Query { tides(day: $day, sea: $sea) }';

  test.each([
    'query Q { ...T(day: 2, sea: RED) @skip(if: false) }',
    'query Q($d: Int) { ...T(day: $d) }',
    'query Q($day: Boolean!) { id @skip(if: $day) ...T }',
  ])('are valid in %s', (query) => {
    const operations = [`${query} ${FRAGMENT}`];
    const report = diffSchemas(SCHEMA, SCHEMA.replace('day: Int,', ''), { failOn: 'broken', operations });
    expect(report.warnings).toBeUndefined();
    expect(report.changes).toMatchObject([{ fails: true }]);
  });

  test.each(['used', 'broken'])('count for what they pass under failOn: %s', (failOn) => {
    const options = { failOn, operations: [`query Q { ...T(sea: RED) } ${FRAGMENT}`] };
    expect(failing(SCHEMA, SCHEMA.replace('RED', ''), options)).toEqual(['Sea.RED']);
    expect(failing(SCHEMA, SCHEMA.replace('day: Int', 'day: ID'), options)).toEqual(['Query.tides(day:)']);
    expect(failing(SCHEMA, SCHEMA.replace('NORTH', ''), options)).toEqual([]);
    expect(failing(SCHEMA, SCHEMA.replace('id: ID', ''), options)).toEqual([]);
  });

  test('are kept in a logged request, where a hidden value may be any', () => {
    const failsFor = (passed) => {
      const request = parseRequest(normalizeRequest(maskLiterals(`{ ...T(day: 7, sea: ${passed}) } ${FRAGMENT}`)));
      return failing(SCHEMA, SCHEMA.replace('RED', ''), { failOn: 'used', operations: [request] });
    };
    expect(['RED', '?', 'NORTH'].map(failsFor)).toEqual([['Sea.RED'], ['Sea.RED'], []]);
  });
});
