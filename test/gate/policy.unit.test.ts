import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { summarize } from '../helpers/product';

const failing = (report) => report.changes.filter(({ fails }) => fails).map(({ coordinate }) => coordinate);

describe('an approval', () => {
  const [before, after] = ['type Query { a: Int t: T } type T { x: Int }', 'type Query { a: Int }'];
  const approval = { change: 'field-removed:Query.t', reason: 'Unused.' };

  test('covers what follows from its change, which stays breaking', () => {
    const report = diffSchemas(before, after, { allow: [approval] });
    expect([failing(report), report.bump]).toEqual([[], 'major']);
    expect(report.changes.map(({ accepted }) => accepted)).toEqual(
      Array(3).fill({ by: 'approval', reason: 'Unused.' }),
    );
  });

  test('does not cover the cause of its change', () => {
    expect(failing(diffSchemas(before, after, { allow: [{ ...approval, change: 'type-removed:T' }] }))).toEqual([
      'Query.t',
    ]);
  });

  test('does not cover another change at the same coordinate', () => {
    const allow = [{ change: diffSchemas(after, 'type Query { a: ID }').changes[0].id, reason: 'Fine.' }];
    expect(failing(diffSchemas(after, 'type Query { a: ID }', { allow }))).toEqual([]);
    expect(failing(diffSchemas(after, 'type Query { a: Float }', { allow }))).toEqual(['Query.a']);
  });

  test.each(['2030-05-01', new Date('2030-05-01')])('holds through its last day (%s)', (until) => {
    const on = (today) => failing(diffSchemas(before, after, { allow: [{ ...approval, until }], today })).length;
    expect([on('2030-05-01'), on('2030-05-02')]).toEqual([0, 3]);
  });
});

describe('allowRemoval', () => {
  const options = { deprecation: { allowRemoval: true } };
  const types = 'type T { s: S } type S { x: Int }';

  test.each([
    ['a field and what only it reached', `type Query { a: Int t: T @deprecated } ${types}`, []],
    ['what only two deprecated fields reached', `type Query { a: Int t: T @deprecated u: T @deprecated } ${types}`, []],
    [
      'no type that a supported field reached too',
      `type Query { a: Int t: T @deprecated s: S } ${types}`,
      ['Query.s', 'S', 'S.x'],
    ],
    ['an argument and its input type', 'type Query { a(f: F @deprecated): Int } input F { x: Int }', []],
    ['a root whose fields were all deprecated', 'type Query { a: Int } type Mutation { m: Int @deprecated }', []],
    ['no type that nothing reached', 'type Query { a: Int } scalar Z', ['Z']],
  ])('passes %s', (_, before, expected) => {
    const report = diffSchemas(before, 'type Query { a: Int }', options);
    expect([failing(report), report.bump]).toEqual([expected, 'major']);
  });

  test('does not pass a type that an interface could still return', () => {
    const kept = 'interface N { id: ID } type A implements N { id: ID }';
    const report = diffSchemas(
      `type Query { n: N t: T @deprecated } ${kept} type T implements N { id: ID }`,
      `type Query { n: N } ${kept}`,
      options,
    );
    expect(failing(report)).toContain('T');
  });

  test('does not pass a change of type, or a removal whose date is not known', () => {
    const before = 'type Query { a: Int b: Int @deprecated }';
    expect(failing(diffSchemas(before, 'type Query { a: Int b: ID @deprecated }', options))).toEqual(['Query.b']);
    expect(
      failing(diffSchemas(before, 'type Query { a: Int }', { deprecation: { allowRemoval: true, minDays: 1 } })),
    ).toEqual(['Query.b']);
  });
});

describe("the team's rules", () => {
  test('set levels, the bump and the gate', () => {
    const [before, after] = [
      'type Query { e: E } enum E { X }',
      'type Query { e: E n: N } enum E { X Y } enum N { Z }',
    ];
    const report = diffSchemas(before, after, { rules: { 'enum-value-added': 'breaking', 'field-added': 'ignore' } });
    expect(summarize(report)).toEqual([
      'breaking enum-value-added E.Y',
      'safe type-added N',
      'safe enum-value-added N.Z',
    ]);
    expect([report.bump, failing(report)]).toEqual(['major', ['E.Y']]);
    expect(failing(diffSchemas(before, after))).toEqual([]);
    expect(failing(diffSchemas(before, after, { failOn: 'dangerous' }))).toEqual(['E.Y']);
  });

  test('lower what follows from a lowered change', () => {
    const report = diffSchemas('type Query { a: Int } type T { x: Int }', 'type Query { a: Int }', {
      rules: { 'type-removed': 'safe' },
    });
    expect([summarize(report), report.bump]).toEqual([['safe type-removed T', 'safe field-removed T.x'], 'minor']);
  });

  test.each([
    [['Beta*'], ['Query.debugA', 'Query.debugA(x:)', 'Query.gone', 'Trace', 'Trace.t']],
    [['Query.debug*', 'Beta*'], ['Query.gone']],
    [['*.gone', '*.x', 'Query.debugA'], ['BetaOne']],
    [['Query'], ['BetaOne', 'BetaOne.x']],
  ])('ignore %j', (ignoreCoordinates, left) => {
    const before =
      'type Query { a: Int gone: Int debugA(x: Int): Trace } type Trace { t: Int } type BetaOne { x: Int }';
    expect(failing(diffSchemas(before, 'type Query { a: Int }', { ignoreCoordinates }))).toEqual(left);
  });
});

test('a type that only ignored fields reached is ignored with them', () => {
  const before = 'type Query { a: Int betaX: T betaY: T } type T { x: Int }';
  expect(diffSchemas(before, 'type Query { a: Int }', { ignoreCoordinates: ['Query.beta*'] }).changes).toEqual([]);
});

test('an approved field does not cover a type that a former union reached too', () => {
  const [before, after] = [
    'type Query { u: U old: B } union U = A | B type A { a: ID } type B { b: ID }',
    'type Query { u: U } type U { a: ID } type A { a: ID }',
  ];
  expect(
    failing(diffSchemas(before, after, { allow: [{ change: 'field-removed:Query.old', reason: 'Unused.' }] })),
  ).toContain('B');
});
