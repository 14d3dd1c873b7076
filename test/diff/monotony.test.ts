import { expect, test } from 'vitest';
import { diffSchemas } from '../helpers/built-package';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair } from '../helpers/generate-schema';
import { build } from '../helpers/oracle';
import { graphql } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';

type Random = ReturnType<typeof seeded>;

/** With no valid operation at all, `failOn: used` is an error. */
const IDLE = 'query Idle { __typename }';

function stops(before: string, after: string, operations: readonly string[]): boolean {
  const { changes } = diffSchemas(before, after, { failOn: 'used', operations: [IDLE, ...operations] });
  return changes.some(({ fails }) => fails);
}

/** Pairs of schemas, each with an operation that stops the change. */
function* stoppedCases(count: number) {
  for (const seed of seeds(count)) {
    const random = seeded(seed);
    const [before, after] = generatePair(random);
    const schema = build(before);
    const operation = [1, 2, 3]
      .map(() => generateOperation(random, schema, 'Op'))
      .find((candidate) => stops(before, after, [candidate]));
    if (operation) yield { seed, random, before, after, operation };
  }
}

/** Adds a field or a directive that no schema has to one selection set. */
function withUnknown(random: Random, text: string, kind: 'field' | 'directive'): string {
  const places: number[] = [];
  graphql.visit(graphql.parse(text), {
    SelectionSet: ({ loc }) => void places.push(kind === 'field' ? loc.end - 1 : loc.start),
  });
  const at = random.pick(places);
  const added = kind === 'field' ? random.pick(['stray', 'stray(x: 1) { inner }']) : '@stray';
  return `${text.slice(0, at)} ${added} ${text.slice(at)}`;
}

test('naming more operations never turns a stop into a pass', () => {
  let tried = 0;
  for (const { seed, random, before, after, operation } of stoppedCases(40)) {
    // They share its name, and so the names of its fragments.
    const others = [before, after, before].map((sdl) => generateOperation(random, build(sdl), 'Op'));
    const more = [...others, withUnknown(random, others[0], 'field')];
    expect(stops(before, after, random.shuffled([operation, ...more])), `seed ${seed}`).toBe(true);

    const [head, ...fragments] = operation.split('\n');
    if (stops(before, after, fragments))
      expect(stops(before, after, [...fragments, random.pick([head, ...more])]), `seed ${seed}`).toBe(true);
    tried++;
  }
  expect(tried).toBeGreaterThan(5);
});

test.each(['field', 'directive'] as const)('an unknown %s never turns a stop into a pass', (kind) => {
  let tried = 0;
  for (const { seed, random, before, after, operation } of stoppedCases(40)) {
    const edited = withUnknown(random, operation, kind);
    expect(stops(before, after, [edited]), `seed ${seed}: ${edited}`).toBe(true);
    tried++;
  }
  expect(tried).toBeGreaterThan(5);
});
