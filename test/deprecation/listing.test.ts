import { expect, test } from 'vitest';
import { generateOperation } from '../support/generate-operation';
import { generatePair } from '../support/generate-schema';
import { build, objections } from '../support/oracle';
import { graphql, internal } from '../support/product';
import { createProject, onDay, query } from '../support/project';
import { seeded, seeds } from '../support/random';
import { everyDay, judge, lines, modelOf, readLog, request, TODAY } from '../support/traffic';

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
    for (const { coordinate, status } of internal('gate/list-deprecations').listDeprecations(
      model,
      model,
      circumstances,
    )) {
      const after = mapMembers(sdl, (_, at) => (at === coordinate ? null : undefined));
      const fails = judge(sdl, after, circumstances).some((change) => change.fails);
      expect.soft(fails, `seed ${seed}: ${coordinate} is ${status}`).toBe(status !== 'removable');
      statuses.add(status);
    }
  }
  expect(statuses.size).toBe(4);
});

const FIELDS = {
  free: 'free: Int @deprecated(reason: "Removal on 2030-01-01.")',
  busy: 'busy: Int @deprecated(reason: "Use `a`.")',
  known: 'known: Int @deprecated',
  later: 'later: Int @deprecated(reason: "Use `a`.", deletionDate: "2031-01-01")',
  vague: 'vague: Int @deprecated(reason: "Removal on 01/02/2031.")',
  major: 'major: Int @deprecated(reason: "Will be removed in v3.")',
};

test('the command agrees with `check`, and shows first what can go', async () => {
  const project = createProject({
    'schema.graphql': query('a', ...Object.values(FIELDS)),
    'app.graphql': 'query Home { known }',
    'CHANGELOG.md': '# Changelog\n\n## 2.4.0\n\nBy hand.\n',
    'log.jsonl': lines(...everyDay('{ a }'), request('{ busy }', { client: 'ios', clientVersion: '4.2', count: 1200 })),
  });
  const deprecation = { allowRemoval: true, keepPromises: true, whenUnused: true };
  project.configure('preset', { deprecation, usage: { from: 'log.jsonl' }, operations: 'app.graphql' });
  const cli = (...args) => project.cli(args, onDay(TODAY));
  await cli('write');
  expect((await cli('deprecations')).stdout).toMatchInlineSnapshot(`
    "Can go today (1)
      Query.free
          Overdue since 2030-01-01.

    Still in use (2)
      Query.known
          Used by operation Home.
      Query.busy
          Used by ios 4.2 (1,200 requests, last on 2030-03-31).

    Waiting (2)
      Query.later
          Its deprecation promised that it stays until 2031-01-01.
      Query.major
          Its deprecation promised that it stays until version 3, and this is 2.4.0. If it is meant for
          that one, set \`version\`.

    Not known (1)
      Query.vague
          The date in its deprecation, 01/02/2031, is ambiguous. Write it as YYYY-MM-DD and publish that
          first.

    6 deprecations, 1 overdue. What is unused rests on 1,231 requests from 2030-03-01 to 2030-03-31 and the known operations.
    "
  `);
  expect((await cli('deprecations', '--format', 'markdown')).stdout).toContain('## Can go today (1)\n\n- `Query.free`');
  const { formatVersion, deprecations } = JSON.parse((await cli('deprecations', '--format', 'json')).stdout);
  expect([formatVersion, deprecations.length]).toEqual([1, 6]);
  expect(deprecations[0]).toEqual({
    coordinate: 'Query.busy',
    reason: 'Use `a`.',
    status: 'in-use',
    overdue: false,
    clients: [{ name: 'ios', version: '4.2', requests: 1200, lastSeen: TODAY }],
  });
  // What is overdue fails nothing.
  expect((await cli('check')).code).toBe(0);
  for (const { coordinate, status } of deprecations) {
    project.schema('a', ...Object.values(FIELDS).filter((field) => field !== FIELDS[coordinate.slice(6)]));
    expect((await cli('check')).code, coordinate).toBe(status === 'removable' ? 0 : 1);
  }
});

test('hundreds of deprecations fit on a page or two', async () => {
  const fields = Array.from({ length: 12 }, (_, index) => `old${index}: Int @deprecated(reason: "Use new${index}.")`);
  const types = Array.from({ length: 50 }, (_, index) => `type T${index} { id: ID ${fields.join(' ')} }`);
  const project = createProject({ 'schema.graphql': query('a') + types.join('\n') });
  const { stdout } = await project.cli(['deprecations', 'schema.graphql', '--allow-removal']);
  expect(stdout).toContain('600 deprecations. No operations and no traffic tell who uses them.');
  expect(stdout.split('\n').length).toBeLessThan(80);
});

test('the upcoming page is grouped by what was promised', () => {
  const page = internal('report/upcoming').renderUpcoming(modelOf(query('a', ...Object.values(FIELDS))));
  expect(page.match(/^## .*|Query\.\w+/gm)).toEqual([
    ...['## On 2030-01-01', 'Query.free', '## On 2031-01-01', 'Query.later', '## In version 3', 'Query.major'],
    ...['## No day is set', 'Query.busy', 'Query.known', 'Query.vague'],
  ]);
});
