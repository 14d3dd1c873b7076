import { expect, test } from 'vitest';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { outline } from '../../src/report/outline/outline';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { diffSchemas } from '../helpers/built-package';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair, generateSchema, toSdl } from '../helpers/generate-schema';
import { build, objections, witnessFlaw } from '../helpers/oracle';
import { fullIntrospection, graphql, ids } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';

function forEachPair(count, check) {
  for (const seed of seeds(count)) {
    const random = seeded(seed);
    const [before, after] = generatePair(random);
    check({ random, before, after, context: `seed ${seed}\n${before}\n--- after\n${after}` });
  }
}

function reorderedAndSplit(random, schema) {
  const shuffle = (members) =>
    random.shuffled(members).map((member) => ({ ...member, args: member.args && random.shuffled(member.args) }));
  const types = schema.types.flatMap((definition) => {
    const whole = { ...definition, members: shuffle(definition.members), links: random.shuffled(definition.links) };
    if (definition.kind === 'directive' || whole.members.length < 2) return [whole];
    const extension = { ...whole, kind: `extend ${whole.kind}`, members: whole.members.slice(1), oneOf: false };
    return [{ ...whole, members: whole.members.slice(0, 1), links: [] }, extension];
  });
  return toSdl({ types: random.shuffled(types) });
}

test('a schema equals itself however it is written or carried', () => {
  for (const seed of seeds(60)) {
    const random = seeded(seed);
    const schema = generateSchema(random);
    const sdl = toSdl(schema);
    const snapshot = printSnapshot(schemaFromInput(sdl, 'schema'));
    const thin = graphql.graphqlSync({ schema: build(sdl), source: graphql.getIntrospectionQuery() });
    const forms = [
      reorderedAndSplit(random, schema),
      graphql.parse(sdl),
      build(sdl),
      snapshot,
      fullIntrospection(sdl),
      thin,
    ];
    for (const form of [...forms, graphql.buildClientSchema(fullIntrospection(sdl))]) {
      const report = diffSchemas(sdl, form);
      expect([ids(report), report.after], `seed ${seed}`).toEqual([[], report.before]);
    }
    for (const form of forms.slice(0, 4))
      expect(printSnapshot(schemaFromInput(form, 'schema')), `seed ${seed}`).toBe(snapshot);
  }
});

/** The schema with a new name for one of its types. */
function withRenamedType(random, sdl) {
  const name = random.pick(sdl.match(/(?<=^(?:type|interface|union|enum|input|scalar) )\w\b/gm));
  return sdl.replace(new RegExp(`\\b${name}\\b`, 'g'), 'Renamed');
}

test.each([
  ['edits', (_, sdl) => sdl],
  ['edits and a renamed type', withRenamedType],
])('after %s, every witness is valid before and shows its break after', (_, finish) => {
  let witnesses = 0;
  forEachPair(400, ({ random, before, after: edited, context: pair }) => {
    const after = finish(random, edited);
    const context = `${pair}\n--- finished\n${after}`;
    const report = diffSchemas(before, after);
    const [old, current] = [build(before), build(after)];
    expect(new Set(ids(report)).size, context).toBe(report.changes.length);
    expect(report.before === report.after, context).toBe(report.changes.length === 0);
    for (const change of report.changes) {
      if (change.level === 'breaking')
        expect(change.witness === undefined, context).toBe(change.breaks === 'generated-code');
      if (!change.witness) continue;
      witnesses++;
      expect(
        witnessFlaw(old, current, change),
        `${change.id} ${JSON.stringify(change.witness)}\n${context}`,
      ).toBeUndefined();
    }
  });
  expect(witnesses).toBeGreaterThan(500);
});

test('an operation that stops validating is never missed, and `broken` is the verdict of graphql-js', () => {
  let brokenInAll = 0;
  forEachPair(200, ({ random, before, after, context }) => {
    const [old, current] = [build(before), build(after)];
    const operations = Array.from({ length: 16 }, (_, index) =>
      generateOperation(random, index < 13 ? old : current, `Op${index}`),
    );
    const broken = operations.flatMap((text, index) =>
      objections(old, text).length === 0 && objections(current, text).length > 0 ? `Op${index}` : [],
    );
    const details = `${context}\n${operations.join('\n')}`;
    const report = diffSchemas(before, after, { operations });
    const reported = report.operations.filter(({ status }) => status === 'broken');
    expect(
      reported.map(({ name }) => name),
      details,
    ).toEqual(broken);
    for (const { name, changes } of reported) {
      const reason = report.changes.find(({ id, level }) => changes[0] === id && level === 'breaking');
      expect(reason?.witness, `${name}\n${details}`).toBeDefined();
    }
    const blind = diffSchemas(before, after, { compatibility: 'wire' });
    if (broken.length > 0)
      expect(
        blind.changes.some(({ level }) => level !== 'safe'),
        details,
      ).toBe(true);
    brokenInAll += broken.length;
  });
  expect(brokenInAll).toBeGreaterThan(100);
});

test('what is added one way is removed the other way', () => {
  const endingIn = (report, ending) =>
    report.changes
      .filter(({ rule }) => rule.endsWith(ending))
      .map(({ rule, coordinate }) => `${rule.replace('required-', '').replace(ending, '')} ${coordinate}`)
      .sort();
  forEachPair(200, ({ before, after, context }) => {
    const [forth, back] = [diffSchemas(before, after), diffSchemas(after, before)];
    expect(endingIn(forth, '-added'), context).toEqual(endingIn(back, '-removed'));
    expect(endingIn(forth, '-removed'), context).toEqual(endingIn(back, '-added'));
  });
});

test('each change is in exactly one line of the changelog, and each break without a cause is named on it', () => {
  forEachPair(200, ({ before, after, context }) => {
    const assessment = assess(diff(schemaFromInput(before, 'a'), schemaFromInput(after, 'b')), {
      options: resolvePolicy(),
      documents: [],
      today: '2030-01-01',
    });
    const { lines } = outline(assessment);
    expect(lines.flatMap(ids).sort(), context).toEqual(ids(assessment).sort());
    for (const { section, phrase, changes } of lines) {
      for (const { coordinate, id } of changes.filter(({ level, cause }) => level === 'breaking' && !cause)) {
        expect(section, context).toBe('Breaking');
        if (!coordinate.startsWith('schema'))
          expect(
            phrase.map(({ text }) => text),
            `${id}\n${context}`,
          ).toContain(coordinate);
      }
    }
  });
});
