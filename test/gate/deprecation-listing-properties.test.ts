import { expect, test } from 'vitest';
import { listDeprecations } from '../../src/gate/list-deprecations';
import { resolvePolicy } from '../../src/gate/options';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair } from '../helpers/generate-schema';
import { build, objections } from '../helpers/oracle';
import { graphql } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';
import { judge, lines, modelOf, readLog, request, TODAY } from '../helpers/traffic';

const REASONS = ['Gone.', 'Removal on 2030-01-01.', 'Removal on 2031-01-01.', 'Removed in v2.', 'Removed 01/06/2030.'];

/** Gives each field, argument and enum value to `change`, which may replace or remove it. */
function mapMembers(sdl: string, change) {
  const leave = (node, _key, _parent, _path, ancestors) => {
    const [type, field, argument] = [...ancestors, node].flatMap(({ name, kind }) =>
      name ? (kind === 'DirectiveDefinition' ? '@' : '') + name.value : [],
    );
    const inType = `${type}.${field}${argument ? `(${argument}:)` : ''}`;
    return change(node, type.startsWith('@') ? `${type}(${field}:)` : inType);
  };
  const visitor = { FieldDefinition: { leave }, InputValueDefinition: { leave }, EnumValueDefinition: { leave } };
  return graphql.print(graphql.visit(graphql.parse(sdl), visitor));
}

function deprecateSome(random, sdl: string): string {
  return mapMembers(sdl, (node) => {
    if (node.directives.some(({ name }) => name.value === 'deprecated') || !random.chance(0.3)) return undefined;
    const [{ directives }] = graphql.parse(`scalar A @deprecated(reason: "${random.pick(REASONS)}")`).definitions;
    return { ...node, directives: [...node.directives, ...directives] };
  });
}

test('each element has the status that the gate gives its removal alone', async () => {
  const statuses = new Set();
  for (const seed of seeds(40)) {
    const random = seeded(seed);
    const [plain] = generatePair(random);
    const [sdl, schema] = [deprecateSome(random, plain), build(plain)];
    const [known, ...sent] = ['A', 'B', 'C']
      .map((name) => generateOperation(random, schema, name))
      .filter((text) => objections(schema, text).length === 0);
    const circumstances = {
      today: TODAY,
      documents: known && random.chance(0.5) ? [{ document: graphql.parse(known) }] : [],
      traffic: (await readLog(lines(...['{ __typename }', ...sent].map((text) => request(text))))).traffic,
      options: {
        usage: {},
        failOn: random.pick(['breaking', 'used', 'dangerous']),
        deprecation: {
          allowRemoval: random.chance(0.8),
          keepPromises: random.chance(0.7),
          whenUnused: random.chance(0.7),
        },
      },
    };
    const model = modelOf(sdl);
    for (const { coordinate, status } of listDeprecations(model, model, {
      ...circumstances,
      options: resolvePolicy(circumstances.options),
    })) {
      const after = mapMembers(sdl, (_, at) => (at === coordinate ? null : undefined));
      const fails = judge(sdl, after, circumstances).some((change) => change.fails);
      expect.soft(fails, `seed ${seed}: ${coordinate} is ${status}`).toBe(status !== 'removable');
      statuses.add(status);
    }
  }
  expect(statuses.size).toBe(4);
});
