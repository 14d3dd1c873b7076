import { expect, test } from 'vitest';
import { sourceFromInput } from '../../src/schema/parse/from-input';
import { decodeEntry, encodeEntry } from '../../src/sources/cache/entry';
import { generatePair } from '../helpers/generate-schema';
import { fullIntrospection } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';

test('an entry gives back exactly the model that was stored', () => {
  const definitions = ({ pieces }) =>
    pieces.flatMap(({ parts }) => parts.flatMap((group) => group.parts.map(({ definition }) => definition)));
  for (const seed of seeds(30)) {
    const [, sdl] = generatePair(seeded(seed));
    const parts = [sourceFromInput(sdl, 'schema.graphql'), sourceFromInput(fullIntrospection(sdl), 'schema.json')];
    const entry = { storedAt: 1, warnings: [], pieces: [{ name: 'schema', parts }] };
    const decoded = decodeEntry(JSON.parse(JSON.stringify(encodeEntry(entry))));
    expect(definitions(decoded), `seed ${seed}`).toStrictEqual(definitions(entry));
  }
});
