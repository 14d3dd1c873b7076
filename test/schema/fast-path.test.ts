import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DefinitionStore } from '../../src/schema/parse/definition-store';
import { parseSdl } from '../../src/schema/parse/from-sdl';
import { readSdl } from '../../src/schema/parse/sdl-reader';
import { collapseWhitespace } from '../../src/support/strings';
import { diffSchemas } from '../helpers/built-package';
import { generatePair } from '../helpers/generate-schema';
import { graphql } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';
import { ROOT } from '../helpers/root';

/** Offsets from the start of the file, and descriptions without the white space that means nothing. */
function comparable(parts) {
  return parts.map(({ definition, isExtension, baseOffset = 0 }) => {
    const plain = (key, value) =>
      key === 'offset' ? value + baseOffset : key === 'description' && value ? collapseWhitespace(value) : value;
    return JSON.stringify({ isExtension, definition }, plain);
  });
}

const parsed = (sdl, file) => graphql.parse(new graphql.Source(sdl, file));

const SAMPLE = `${readFileSync(`${ROOT}/fixtures/format-1/after.graphql`, 'utf8')}
extend schema @a { mutation: Mutation }
type Old implements Node, Other @d(a: """ b """, c: [-1.5e3, null, {}], e: "\\u00e9\\n") {}
""" \\""" """ union U = | A | B
extend enum E { "d" V @deprecated }
enum F @t(n: "a") @t(n: "a)") { A @t(n: "a") B @t(n: "a)") @t(n: "a) b") C @t (n: "a") @t }`;

const NOISE = [
  ...'{}[]()!:=@&|,#"\\.-$0 \n\r\t\0\uFEFF\u2028é\ud800',
  '"""',
  '""',
  '1.',
  '1e',
  '01',
  '\\u{41}',
  '\\ud83d',
  ...['extend', 'type', 'query', 'on', 'null', 'true', 'implements', 'repeatable', 'schema'].map((word) => ` ${word} `),
];

function mutated(random, text) {
  const at = random.below(text.length);
  return (
    text.slice(0, at) +
    (random.chance(0.7) ? random.pick(NOISE) : '') +
    text.slice(at + random.pick([0, 0, 1, 1, 5, 20]))
  );
}

test('the reader gives what graphql-js gives, or leaves the text to it, errors included', () => {
  const outcomes = { read: 0, invalid: 0 };
  // One store for all texts: each must be read as if the others had never been seen.
  const store = new DefinitionStore(true);
  for (const seed of seeds(4000)) {
    const random = seeded(seed);
    const body = mutated(random, random.chance(0.5) ? SAMPLE : mutated(random, SAMPLE));
    const source = { file: 'schema.graphql', body };
    const fast = readSdl(source, store);
    if (!fast) outcomes.invalid++;
    else {
      outcomes.read++;
      expect(comparable(fast), `seed ${seed}`).toEqual(comparable(parseSdl(source)));
    }
  }
  expect(Math.min(outcomes.read, outcomes.invalid)).toBeGreaterThan(500);
});

test('a report is the same from text as from parsed documents', () => {
  for (const seed of seeds(100)) {
    const [before, after] = generatePair(seeded(seed));
    expect(diffSchemas(before, after), `seed ${seed}`).toEqual(
      diffSchemas(parsed(before, 'before'), parsed(after, 'after')),
    );
  }
});

test("and so for two releases of GitHub's schema, whose breaks are those that graphql-js finds", () => {
  const [before, after] = ['before', 'after'].map((side) =>
    readFileSync(`${ROOT}/node_modules/github-schema-${side}/schema.graphql`, 'utf8'),
  );
  expect(readSdl({ file: 'before', body: before }).length).toBeGreaterThan(1000);
  const report = diffSchemas(after, before);
  expect(report).toEqual(diffSchemas(parsed(after, 'before'), parsed(before, 'after')));
  const breaking = new Set(
    report.changes.filter(({ level }) => level === 'breaking').map(({ coordinate }) => coordinate),
  );
  const removals = graphql
    .findBreakingChanges(graphql.buildSchema(after), graphql.buildSchema(before))
    .filter(({ type }) => /^(TYPE|FIELD)_REMOVED$/.test(type));
  expect(removals.length).toBeGreaterThan(50);
  expect(removals.filter(({ description }) => !breaking.has(description.split(' ')[0]))).toEqual([]);
});
