import { expect, test } from 'vitest';
import { assess, diff, passes } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { diffSchemas } from '../../src/library';
import { renderMarkdownBody } from '../../src/report/markdown';
import { toReport } from '../../src/report/report';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { definitionsWithinReach, effectsOnValid, effectsOnWritten } from '../helpers/client-oracle';
import { generateOperation } from '../helpers/generate-operation';
import { toSdl } from '../helpers/generate-schema';
import { editSubtly, generateSubtleSchema } from '../helpers/generate-subtle-edits';
import { build, objections } from '../helpers/oracle';
import { graphql } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';

const IDLE = 'query Idle { __typename }';

function generateOperations(random, schema) {
  const operations = [];
  for (let tries = 0; operations.length < 3 && tries < 30; tries++) {
    const name = `Op${operations.length}`;
    const text = generateOperation(random, schema, name);
    if (objections(schema, text).length === 0)
      operations.push({ name, text, document: graphql.parse(text), file: text });
  }
  // The twin spreads the fragments of another file.
  const twins = operations.slice(0, 1).map(({ text }) => {
    const whole = text.replace('Op0', 'Twin');
    return { name: 'Twin', text: whole, document: graphql.parse(whole), file: whole.split('\n')[0] };
  });
  return [...operations, ...twins];
}

/** Each schema is edited several times over, since making one and its operations costs most. */
function forEachEdit(firstSeed, schemas, countEdits, check) {
  for (const seed of seeds(schemas)) {
    const random = seeded(firstSeed + seed);
    const model = generateSubtleSchema(random);
    const before = toSdl(model);
    const old = build(before);
    const generated = generateOperations(random, old);
    for (let round = 0; round < 6; round++) {
      const after = toSdl(editSubtly(random, model, countEdits(random)));
      const current = build(after);
      const operations = generated.map((operation) => {
        const [objection] = objections(current, operation.text);
        const effects = [
          ...effectsOnWritten(old, current, operation.document),
          ...(objection ? [{ what: objection }] : effectsOnValid(old, current, operation.document)),
        ];
        return { ...operation, isBroken: objection !== undefined, effects };
      });
      const files = generated.map(({ file }) => file);
      const context = `seed ${seed}, round ${round}\n${before}\n--- after\n${after}\n--- operations\n${files.join('\n')}`;
      if (current.getQueryType()) check({ before, after, old, current, operations, files, context });
    }
  }
}

function assessed(before, after, files, previousFiles) {
  const documentsOf = (texts) => texts?.map((text) => ({ document: graphql.parse(text) }));
  return assess(diff(schemaFromInput(before, 'before'), schemaFromInput(after, 'after')), {
    options: resolvePolicy({ role: 'client' }),
    documents: documentsOf(files),
    previousDocuments: documentsOf(previousFiles),
    today: '2030-01-01',
  });
}

/** Expects a change that explains each effect, in the report and in the entry. Gives the number of effects. */
function expectEffectsTold(operations, { changes }, entry, context) {
  for (const { name, effects } of operations) {
    const own = changes.filter(({ usedBy = [] }) => usedBy.some(({ operation }) => operation === name));
    // A bullet with the lines under it.
    const items = entry.split(/\n(?=[-#<])/).filter((item) => item.includes(name));
    for (const { what, about } of effects) {
      const causes = own.filter(({ coordinate }) => about?.includes(coordinate) ?? true);
      const message = `${name}: ${what}\n${entry}\n${context}`;
      expect(causes, message).not.toEqual([]);
      // The line of a removed type stands for all that follows from the removal.
      const leads = changes.filter(({ id }) => causes.some(({ cause }) => cause === id));
      const words = [...causes, ...leads].map(
        ({ coordinate }) => new RegExp(`\\b${coordinate.match(/\w+/g).at(-1)}\\b`),
      );
      expect(
        items.some((item) => words.some((word) => word.test(item))),
        `Not in the entry. ${message}`,
      ).toBe(true);
    }
  }
  return operations.flatMap(({ effects }) => effects).length;
}

test.each([
  ['one edit', 0, () => 1],
  ['several edits', 1e6, (random) => 2 + random.below(4)],
])('a client hears what graphql-js shows to concern it, and fails only if broken: %s', (_, firstSeed, countEdits) => {
  let effects = 0;
  let unreachable = 0;
  forEachEdit(firstSeed, 10, countEdits, ({ before, after, old, current, operations, files, context }) => {
    const report = diffSchemas(before, after, { role: 'client', operations: [IDLE, ...files] });
    effects += expectEffectsTold(
      operations,
      report,
      renderMarkdownBody(assessed(before, after, [IDLE, ...files])),
      context,
    );
    expect(
      report.changes.some(({ fails }) => fails),
      context,
    ).toBe(operations.some(({ isBroken }) => isBroken));

    for (const { name, document } of operations) {
      const reach = new Set([old, current].flatMap((schema) => [...definitionsWithinReach(schema, document)]));
      for (const { id, rule, coordinate, usedBy = [] } of report.changes) {
        if (rule.startsWith('root-') || reach.has(coordinate.split(/[.(]/)[0])) continue;
        unreachable++;
        expect(
          usedBy.map(({ operation }) => operation),
          `${id}\n${context}`,
        ).not.toContain(name);
      }
    }
  });
  expect(Math.min(effects, unreachable)).toBeGreaterThan(20);
});

test('an operation that only the baseline has is told of, and fails nothing', () => {
  let effects = 0;
  forEachEdit(
    2e6,
    8,
    (random) => 1 + random.below(3),
    ({ before, after, operations, files, context }) => {
      const assessment = assessed(before, after, [IDLE], files);
      effects += expectEffectsTold(operations, toReport(assessment), renderMarkdownBody(assessment), context);
      expect(passes(assessment), context).toBe(true);
    },
  );
  expect(effects).toBeGreaterThan(20);
});

test('an operation that was invalid already fails for a removed field, and not for a harmless edit', () => {
  let removals = 0;
  forEachEdit(
    3e6,
    8,
    () => 4,
    ({ before, after, operations, context }) => {
      for (const { text, isBroken, effects } of operations.slice(0, 3)) {
        const selectsRemoved = effects.some(({ what }) => what.startsWith('removed field'));
        if (isBroken && !selectsRemoved) continue;
        removals += Number(selectsRemoved);
        const flawed = text.replace(/ }(\n|$)/, ' unknown }$1');
        const { changes } = diffSchemas(before, after, { failOn: 'broken', operations: [IDLE, flawed] });
        expect(
          changes.some(({ fails }) => fails),
          `${flawed}\n${context}`,
        ).toBe(selectsRemoved);
      }
    },
  );
  expect(removals).toBeGreaterThan(0);
});
