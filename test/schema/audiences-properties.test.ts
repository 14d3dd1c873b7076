import { expect, test } from 'vitest';
import { createEntry, markerFor } from '../../src/changelog/drafts/entry';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { renderChangeset } from '../../src/report/changeset';
import { renderHtml } from '../../src/report/html/page';
import { visibleSchema } from '../../src/schema/audience/visible-schema';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { diffSchemas } from '../helpers/built-package';
import { editSchema, generateSchema, toSdl } from '../helpers/generate-schema';
import { build, witnessFlaw } from '../helpers/oracle';
import { seeded, seeds } from '../helpers/random';

const INTERNAL = '@tag(name: "internal")';
const OUTSIDERS = { excludeTags: ['internal'] };
const view = (sdl, audience) => visibleSchema(schemaFromInput(sdl, 'schema'), audience, 'schema');

/** Adds hidden elements of every kind, and things that only they reach. Each has `ecret` in its name. */
function withSecrets(random, schema) {
  const copy = structuredClone(schema);
  const mark = () => random.pick([INTERNAL, '@inaccessible']);
  const n = random.below(1000);
  for (const definition of copy.types.filter(() => random.chance(0.6))) {
    const { kind, members } = definition;
    const field = kind === 'type' && definition.links.length === 0 && random.pick(members);
    if (kind === 'type')
      members.unshift(
        { name: `secret${n}`, type: `ReachedSecret${n}`, applied: mark() },
        { name: `secretDangling${n}`, type: `Secret${n}` },
      );
    if (kind === 'enum') members.push({ name: `SECRET_${n}`, applied: mark() });
    if (kind === 'input') members.push({ name: `secret${n}`, type: `SecretInput${n}`, applied: mark() });
    if (kind === 'union') definition.links.push(`Secret${n}`);
    if (field) field.args.push({ name: `secret${n}`, type: 'Int', applied: mark() });
  }
  const hidden = `type Secret${n} ${mark()} { x: Int }\ntype ReachedSecret${n} { x: ${random.pick(['Int', 'ID!'])} @secretRule }\ninput SecretInput${n} { x: Int }`;
  return `${'\n'.repeat(random.below(5))}${hidden}\ndirective @secretRule on FIELD_DEFINITION\n${toSdl(copy)}`;
}

test('no hidden name is in any output, and a change to hidden elements moves no byte of one', () => {
  const heading = { date: '2030-01-01' };
  function outputs(before, after) {
    const assessment = assess(diff(view(before, OUTSIDERS), view(after, OUTSIDERS)), {
      options: resolvePolicy(),
      documents: [],
      today: heading.date,
    });
    return [
      createEntry(markerFor(assessment, heading), assessment, heading).text,
      JSON.stringify(diffSchemas(before, after, { audience: OUTSIDERS })),
      renderHtml(assessment, {}),
      renderChangeset(assessment, 'api'),
      printSnapshot(assessment.after),
    ].join('\n');
  }
  let witnesses = 0;
  for (const seed of seeds(80)) {
    const random = seeded(seed);
    const original = generateSchema(random);
    const edited = editSchema(random, original, 3);
    const [before, after] = [withSecrets(random, original), withSecrets(random, edited)];
    const text = outputs(before, after);
    expect(text, `seed ${seed}`).not.toMatch(/secret|internal|inaccessible/i);
    expect(outputs(withSecrets(random, original), withSecrets(random, edited)), `seed ${seed}`).toBe(text);
    for (const change of diffSchemas(before, after, { audience: OUTSIDERS }).changes.filter(({ witness }) => witness)) {
      witnesses++;
      expect(
        witnessFlaw(
          build(printSnapshot(view(before, OUTSIDERS))),
          build(printSnapshot(view(after, OUTSIDERS))),
          change,
        ),
        `seed ${seed}`,
      ).toBeUndefined();
    }
  }
  expect(witnesses).toBeGreaterThan(100);
});
