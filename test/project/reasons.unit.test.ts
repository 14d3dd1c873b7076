import { expect, test } from 'vitest';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { withApprovalReasons } from '../../src/project/ledger/reasons';
import { leadChanges } from '../../src/report/sections';
import { modelOf } from '../helpers/traffic';

const schemaOf = (text) => modelOf(`type Query { id: ID ${text.replace(/^\+/, '').replace(/\||$/, '}')}`);
const assessed = (before, after) =>
  assess(diff(schemaOf(before), schemaOf(after)), {
    options: resolvePolicy({ failOn: 'dangerous' }),
    documents: [],
    today: '2030-01-01',
  });

/** Each text is a state of `Query`, with other types after a bar. A `+` says that the step to it was approved. */
function released(...states) {
  const approvals = states.flatMap((state, index) =>
    state.startsWith('+')
      ? leadChanges(assessed(states[index - 1], state).changes)
          .filter(({ fails }) => fails)
          .map(({ id }) => ({ change: id, reason: `R${index}` }))
      : [],
  );
  const { assessment, unplaced } = withApprovalReasons(assessed(states[0], states.at(-1)), approvals);
  const told = assessment.changes.map(
    ({ coordinate, accepted, fails }) => `${coordinate} ${accepted?.reason ?? (fails ? 'fails' : 'safe')}`,
  );
  return [...told, ...unplaced.map(({ reason }) => `lost ${reason}`)].join(', ');
}

test.each([
  [['a: Int', '+a: Float'], 'Query.a R1'],
  [['| enum E { X }', '+| enum E { Y }'], 'E.X R1, E.Y safe'],
  [['a(x: Int = 1): Int', '+a(x: Int): Int'], 'Query.a(x:) R1'],
  [['a: Int', '+a: Float', '+a: String'], 'Query.a R1. R2'],
  [['a: Int', '+a: Float', '+a: Int'], 'lost R1, lost R2'],
  [['a: Int', '+a: Float', '+a: Int!'], 'Query.a R1. R2'],
  [['a: Int', '+a: Float', 'a: Float!'], 'Query.a R1'],
  [['a: Int', '+a: [Float]', 'a: [Float!]!'], 'Query.a R1'],
  [['a: Int', '+a: [Float!]', 'a: [Float!]!'], 'Query.a R1'],
  [['a: Int', 'a: Int!', '+a: Float'], 'Query.a R2'],
  [['a: [[Int]]', '+a: Float', 'a: Float!'], 'Query.a R1'],
  [['a: Int', 'a: Int!', '+a: [[Float]]'], 'Query.a R2'],
  [['a: Int | scalar S', 'a: S | scalar S', '+a: Float | scalar S'], 'Query.a R2'],
  [['a(x: Int): Int', '+a(x: Float!): Int', 'a(x: Float): Int'], 'Query.a(x:) R1'],
  [['a: Int', '+a: T | scalar T', '+a: String | scalar T', 'a: String'], 'Query.a R1. R2'],
  [['a(x: Int = 1): Int', '+a(x: Int = 2): Int', '+a(x: Int = 3): Int'], 'Query.a(x:) R1. R2'],
  [['a: Int', '+a: Float', '+'], 'Query.a R1. R2'],
  [['a(x: Int): Int', '+a(x: ID): Int', '+'], 'Query.a R1. R2, Query.a(x:) R1. R2'],
  [['a: Int', '+', 'a: Float'], 'Query.a R1'],
  [['a: Int', '+', 'a: Int!'], 'Query.a R1'],
  [['a(x: Int, y: Int): Int', '+', 'a: Int'], 'Query.a(x:) R1, Query.a(y:) R1'],
  [['| type T { x: Int y: Int }', '+', '| type T { x: Int }'], 'T.y R1'],
  [['a: Int', '+a(x: Int!): Int', '+a(x: ID!): Int'], 'Query.a(x:) R1. R2'],
  [['a: Int', 'a(x: Int): Int', '+a(x: Int!): Int'], 'Query.a(x:) R2'],
  [['t: T | type T { x: Int }', '+'], 'Query.t R1, T R1, T.x R1'],
])('%j gives its reasons: %s', (states, expected) => {
  expect(released(...states)).toBe(expected);
});

test.each([
  [['a: Int', '+a: Float', ''], 'Query.a fails, lost R1'],
  [['a: Int', '+a: Float', 'a: String'], 'Query.a fails, lost R1'],
  [['a: Int', '+a: Float!', 'a: Float'], 'Query.a fails, lost R1'],
  [['a(x: Int): Int', '+a(x: Float): Int', 'a(x: Float!): Int'], 'Query.a(x:) fails, lost R1'],
  [['a: Int', '+a: Float', '+a: String', 'a: Boolean'], 'Query.a fails, lost R1, lost R2'],
  [['a: Int', '+a: Float', '+a: String', ''], 'Query.a fails, lost R1, lost R2'],
  [['a(x: Int = 1): Int', '+a(x: Int = 2): Int', 'a(x: Int = 3): Int'], 'Query.a(x:) fails, lost R1'],
  [['a(x: Int = 1): Int', '+a(x: ID = 1): Int', 'a(x: Int = 2): Int'], 'Query.a(x:) fails, lost R1'],
  [['a: Int ab: Int', '+ab: Int', 'a: Int'], 'Query.ab fails, lost R1'],
  [['a: Int', '+', 'a: Int @deprecated'], 'Query.a safe, lost R1'],
  [['a: Int b: Int', '+b: Int', 'a: Int b: Int!'], 'Query.b safe, lost R1'],
  [['', 'a: Int', '+', 'a: Int'], 'Query.a safe, lost R2'],
  [['', 'a: Int', '+a: Float'], 'Query.a safe, lost R2'],
  [['a: Int', '+a: Float', 'a(x: Int!): Int'], 'Query.a(x:) fails, lost R1'],
  [['| type T { x: Int y: Int }', '+| type T { x: Int }', ''], 'T fails, T.x fails, T.y R1'],
])('%j keeps a reason from another change: %s', (states, expected) => {
  expect(released(...states)).toBe(expected);
});

test('reasons are joined as sentences, each once, and clear the objection', () => {
  const before = assessed('a: Int', '');
  const objected = { ...before, changes: before.changes.map((change) => ({ ...change, objection: 'Too early.' })) };
  const approvals = ['See v1.2 first', 'Gone!', 'Gone!', 'Really\n  gone'].map((reason) => ({
    change: 'field-removed:Query.a',
    reason,
  }));
  const unknown = [
    { change: 'no-rule:Query.a', reason: 'Odd.' },
    { change: 'nonsense', reason: 'Odder.' },
  ];
  expect(withApprovalReasons(objected, approvals).assessment.changes).toMatchObject([
    { accepted: { by: 'approval', reason: 'See v1.2 first. Gone! Really gone' }, objection: undefined, fails: false },
  ]);
  expect(withApprovalReasons(assessed('a: Int', 'a: ID'), unknown).unplaced).toEqual(unknown);
});
