import { expect, test } from 'vitest';
import { withWorkspace } from '../../src/project/run/workspace';
import { operationsOf } from '../../src/sources/load/operations';
import { parsePointers } from '../../src/sources/load/pointers';
import { diffSchemas } from '../helpers/built-package';
import { changesBetween, load, refusalOf } from '../helpers/loading';
import { createProject } from '../helpers/project';

const TEXT = 'query Page { a }';

test.each([
  ['Apollo Kotlin and iOS', { f00: { name: 'Page', source: TEXT } }],
  ["Cosmo's router", { version: 1, revision: 'r', generatedAt: '2030-01-01', operations: { f00: TEXT } }],
  ["Cosmo's storage", { version: 1, body: TEXT }],
  ['Relay, with an id that is a key of other formats', { operations: TEXT }],
])('reads the manifest of %s', async (_, manifest) => {
  const { dir } = createProject({ 'manifest.json': manifest });
  const documents = await withWorkspace((workspace) =>
    operationsOf(workspace.fileAccess(dir, expect.unreachable), parsePointers('manifest.json'), undefined),
  );
  expect(documents.map(({ document }) => document.loc.source.body)).toEqual([TEXT]);
});

test("an operation with Relay's __id is valid, and so can be broken", () => {
  const report = diffSchemas('type Query { a: ID b: ID }', 'type Query { b: ID }', { operations: ['{ __id a }'] });
  expect(JSON.stringify(report)).toContain('"broken"');
});

test.each([
  [{ onFieldTypeConflict: (existing) => existing }, 'type Query { a(x: ID): Int b: ID } scalar S'],
  [{ onFieldTypeConflict: (_, other) => other }, 'type Query { a(x: ID): String b: ID } scalar S'],
  [{ ignoreFieldConflicts: true, exclusions: ['S', 'Query.b'] }, 'type Query { a(x: ID): String }'],
])('merges with %o', async (options, merged) => {
  const { dir } = createProject({
    'parts/1.graphql': 'type Query { a(x: Int): Int b: ID } scalar S',
    'parts/2.graphql': 'extend type Query { a(x: ID): String }',
  });
  const { schema } = await load(dir, { 'parts/*.graphql': options });
  expect(changesBetween((await load(dir, merged)).schema, schema)).toEqual([]);
});

test('a schema in #graphql strings is read at a ref, unless a part of it comes from elsewhere', async () => {
  const main = 'export const typeDefs = `#graphql\n type Query { a: ID }\n ${BOOK}`;';
  const project = createProject({
    'whole.js': `const BOOK = \`#graphql\n type Book { id: ID }\`;\n${main}`,
    'part.js': `import { BOOK } from './book.js';\n${main}`,
  });
  project.init();
  expect((await load(project.dir, 'git:HEAD:whole.js')).types).toEqual(['Book', 'Query']);
  expect(await refusalOf(project.dir, 'git:HEAD:part.js')).toContain('Code at a ref is never run');
});
