import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { product } from '../helpers/built-package';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { serve } from '../helpers/server';
import { query } from '../helpers/text';

const { operationFingerprints } = product;

const SCHEMA = `type Query { book(where: Where, n: Int = 1): Book hit: Hit other: Int }
  type Book { title: String format: Format pages: Int } type Film { id: ID } union Hit = Book
  enum Format { PAPER } input Where { inner: Inner } input Inner { id: ID }`;
const OPERATION = 'query Q($w: Where) { book(where: $w) { title format } hit { __typename } }';
const fingerprint = (schema = SCHEMA, operation = OPERATION, options = {}) =>
  operationFingerprints(schema, [operation], options).Q;

test("the report holds the fingerprints of codegen's documents, in the cache's namespace", async () => {
  const project = createProject({ 'schema.graphql': SCHEMA, 'q.graphql': OPERATION });
  project.configure(
    'preset',
    { reports: { fingerprints: 'keys.json' }, cache: { namespace: 'v2' } },
    { documents: 'q.graphql' },
  );
  await generateIn(project);
  expect(JSON.parse(project.read('keys.json'))).toEqual({ Q: fingerprint(SCHEMA, OPERATION, { namespace: 'v2' }) });
});

test("Yoga's response cache keeps its hits across a deploy, except where the operation's type changed", async () => {
  const require = createRequire(import.meta.url);
  const { createServer } = require(`${ROOT}/fixtures/response-cache/server.cjs`);
  const cache = require('@graphql-yoga/plugin-response-cache').createInMemoryCache();
  const operations = { Books: 'query Books { book { title } }', Films: 'query Films { film { year } }' };
  const resolved = [];
  const resolvers = {
    Query: {
      book: () => (resolved.push('Books'), { title: 'Emma' }),
      film: () => (resolved.push('Films'), { year: 1996 }),
    },
  };

  async function deployAndAsk(film) {
    const typeDefs = `${query('book: Book', 'film: Film')} type Book { title: String } type Film { ${film} }`;
    const fingerprints = operationFingerprints(typeDefs, Object.values(operations));
    const origin = await serve(createServer({ typeDefs, resolvers, fingerprints, cache }));
    const answers = {};
    for (const [operationName, text] of Object.entries(operations)) {
      const body = JSON.stringify({ operationName, query: text });
      const response = await fetch(`${origin}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      Object.assign(answers, (await response.json()).data);
    }
    return { resolved: resolved.splice(0), answers };
  }

  const book = { title: 'Emma' };
  expect(await deployAndAsk('year: Int')).toEqual({
    resolved: ['Books', 'Films'],
    answers: { book, film: { year: 1996 } },
  });
  expect(await deployAndAsk('year: Int cast: [String]')).toEqual({
    resolved: [],
    answers: { book, film: { year: 1996 } },
  });
  expect(await deployAndAsk('year: String')).toEqual({
    resolved: ['Films'],
    answers: { book, film: { year: '1996' } },
  });
});
