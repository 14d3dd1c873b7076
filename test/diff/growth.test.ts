import { expect, test } from 'vitest';
import { SHAPES } from '../../bench/shapes.mjs';
import { diffSchemas } from '../helpers/built-package';
import { build, objections, witnessFlaw } from '../helpers/oracle';
import { markdownOf } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

function reportOf(name, size = SHAPES[name][0]) {
  const { before, after, operations } = SHAPES[name][1](size);
  return diffSchemas(before, after, operations ? { operations: [operations] } : {});
}

test('inputs in rings have a witness just if they have a value', () => {
  const found = { request: 0, 'generated-code': 0 };
  for (const seed of seeds(200)) {
    const random = seeded(seed);
    const inputs = Array.from({ length: 8 }, () => ({
      isOneOf: random.chance(0.6),
      links: random.some([0, 1, 2, 3, 4, 5, 6, 7, 8], 1, 3),
    }));
    const types = times(8, (index) => {
      const { isOneOf, links } = inputs[index];
      const fields = links.map((link) => `to${link}: In${link}${isOneOf ? '' : '!'}`);
      return `input In${index} ${isOneOf ? '@oneOf' : ''} { ${fields.join(' ')} }`;
    });
    const hasValue = new Set([8]);
    for (let round = 0; round < inputs.length; round++)
      for (const [index, { isOneOf, links }] of inputs.entries())
        if (links[isOneOf ? 'some' : 'every']((link) => hasValue.has(link))) hasValue.add(index);
    const [before, after] = [times(8, (index) => `f${index}(x: In${index}!): Int`), ''].map(
      (fields) => `type Query { keep: Int ${fields} } ${types} input In8 { text: String }`,
    );
    for (const change of diffSchemas(before, after).changes.filter(({ rule }) => rule === 'field-removed')) {
      expect(change.breaks === 'request', `seed ${seed}`).toBe(hasValue.has(Number(change.coordinate.at(-1))));
      if (change.witness) expect(witnessFlaw(build(before), build(after), change), `seed ${seed}`).toBeUndefined();
      found[change.breaks]++;
    }
  }
  expect(Math.min(...Object.values(found))).toBeGreaterThan(100);
});

test('a value that doubles with each type is left out, and the verdict stands', () => {
  const { before, after } = SHAPES['Inputs that each require the next twice'][1](30);
  expect(diffSchemas(before, after).changes[0]).toMatchObject({ breaks: 'request', witnessLeftOut: true, fails: true });
  expect(markdownOf(before, after)).toContain('The example is left out');
});

test('fragments that each spread the next twice get their verdict', () => {
  const { operations } = reportOf('Fragments that each spread the next twice', 300);
  expect(operations).toMatchObject([{ name: 'Tree', status: 'broken' }]);
});

test('fragments that merge in exponentially many ways get the verdict of graphql-js', () => {
  const [before, after] = ['gone: Int', ''].map((gone) => `type Query { a: Query b: Query leaf: Int ${gone} }`);
  const operation = `query Q { gone ...G0 } fragment F24 on Query { leaf } fragment G48 on Query { leaf }
    ${times(24, (index) => `fragment F${index} on Query { a { ...F${index + 1} } b { ...F${index + 1} } }`)}
    ${times(48, (index) => `fragment G${index} on Query { a { ...G${index + 1} ...F0 } b { ...G${index + 1} } }`)}`;
  expect(objections(build(before), operation)).toEqual([]);
  expect(diffSchemas(before, after, { operations: [operation] }).operations).toMatchObject([{ status: 'broken' }]);
});

test('`T` to `T!` is dangerous just where a namesake can come to the same place', () => {
  const levels = (name) => new Set(reportOf(name, 100).changes.map(({ level }) => level));
  expect(levels('`T` to `T!` on many types')).toEqual(new Set(['safe']));
  expect(levels('`T` to `T!` behind one interface')).toEqual(new Set(['dangerous']));
});

test('each operation lists its own changes, though operations share them', () => {
  const { operations } = reportOf('Operations times removed enum values', 40);
  expect(operations).toHaveLength(40);
  for (const { status, changes } of operations)
    expect([status, new Set(changes).size, changes.length]).toEqual(['broken', 40, 40]);
  const shared = reportOf('Operations times the changes in one fragment', 40).operations;
  expect(shared.map(({ changes }) => changes.length)).toEqual(Array(40).fill(40));
});

test('a JSON report past its limit is refused', () => {
  expect(() => reportOf('Operations times new implementers', 2300)).toThrow(
    /pairs of an operation and a change, and its limit/,
  );
});

test.each(Object.keys(SHAPES))('ten times the input prints at most twelve times as much: %s', (name) => {
  const [size, make] = SHAPES[name];
  const [small, large] = [size / 5, size * 2].map((given) => {
    const { before, after, operations } = make(Math.round(given));
    return markdownOf(before, after, {}, operations ? [operations] : []).length;
  });
  expect(large).toBeLessThanOrEqual(small * 12);
});

test.each(['One type in many unions', 'One type that leaves many interfaces'])(
  'past the bound on ways through one object, each witness still holds: %s',
  (name) => {
    const { before, after } = SHAPES[name][1](300);
    const [old, current] = [build(before), build(after)];
    const changes = diffSchemas(before, after).changes.filter(({ level }) => level !== 'safe');
    expect(changes).toHaveLength(name.includes('unions') ? 1 : 300);
    for (const { witness } of changes) {
      expect(objections(old, witness.operation)).toEqual([]);
      expect(objections(current, witness.operation)).not.toEqual([]);
    }
  },
);

test('each of many lost keys has the witness of its own fields', () => {
  const lost = reportOf('Many keys and directives replaced on one type', 20).changes.filter(
    ({ rule }) => rule === 'key-removed',
  );
  expect(lost).toHaveLength(20);
  for (const { message, witness } of lost) expect(witness.operation).toContain(`${/old\d+/.exec(message)[0]}: "1"`);
});
