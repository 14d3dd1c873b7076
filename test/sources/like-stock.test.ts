import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { generateSchema, toSdl } from '../helpers/generate-schema';
import { changesBetween, load } from '../helpers/loading';
import { graphql } from '../helpers/product';
import { createProject } from '../helpers/project';
import { seeded, seeds } from '../helpers/random';
import { ROOT } from '../helpers/root';

// The very loaders that codegen uses.
const fromCodegen = createRequire(`${ROOT}/node_modules/@graphql-codegen/cli/package.json`);
const { loadTypedefs } = fromCodegen('@graphql-tools/load');
const { GraphQLFileLoader } = fromCodegen('@graphql-tools/graphql-file-loader');
const { JsonFileLoader } = fromCodegen('@graphql-tools/json-file-loader');
const { CodeFileLoader } = fromCodegen('@graphql-tools/code-file-loader');

async function expectLikeStock(cwd: string, pointers: string[]): Promise<void> {
  const loaders = [new CodeFileLoader(), new GraphQLFileLoader(), new JsonFileLoader()];
  const sources: { document: unknown }[] = await loadTypedefs(pointers, { cwd, loaders });
  const texts = new Set(sources.map(({ document }) => graphql.print(document)));
  const stock = schemaFromInput([...texts].join('\n'), 'stock');
  const { schema, types } = await load(cwd, ...pointers);
  expect(types).toEqual([...stock.definitions.keys()].sort());
  expect(changesBetween(stock, schema)).toEqual([]);
}

describe('the shortcut for plain SDL', () => {
  test.each([
    ['descriptions', '"""\n  One.\n\n    Two \\""" é\n"""\ntype Query { "\\u00e9\\n" a: Int }'],
    ['comments', '# Important\ntype Query {\n  # a remark\n  a: Int # another\n}'],
    ['an import in a description', '"""\n#import "./none.graphql"\n"""\ntype Query { a: Int }'],
    ['commas and CRLF', '\uFEFFtype Query {\r\n  a(x: Int, y: [Int] = [1,2,],): Int,\r\n}'],
    ['extensions', 'type Query { a: E } extend type Query { b: Int } enum E { X } extend enum E { Y }'],
    ['roots', 'schema { query: Q } type Q { a: Int } type M { b: Int } extend schema { mutation: M }'],
    ['directives', 'directive @d(n: Float = 1e3) repeatable on | OBJECT type Query @d @d(n: 2) { a: Int @deprecated }'],
  ])('%s', (_, sdl) => expectLikeStock(createProject({ 'a.graphql': sdl }).dir, ['a.graphql']));

  test('generated schemas, spread over files', async () => {
    const project = createProject();
    for (const seed of seeds(25)) {
      const { types } = generateSchema(seeded(seed));
      const share = (rest: number): string => toSdl({ types: types.filter((_, index) => index % 2 === rest) });
      project.write({ [`${seed}/a.graphql`]: share(0), [`${seed}/b.graphql`]: share(1) });
      await expectLikeStock(project.dir, [`${seed}/*.graphql`]);
    }
  });
});

describe('globs', () => {
  const PATHS = [
    'top.graphql',
    'a/one.graphql',
    'a/two.gql',
    'a/three.graphqls',
    'a/.hidden.graphql',
    'a/.cache/four.graphql',
    'a/deep/five.graphql',
    'a/deep/er/six.graphql',
    'a/with space/é.graphql',
    'a/old.graphql/seven.graphql',
    'b/one.graphql',
    'b/v2.graphql',
    'b/tag.ts',
    'c/node_modules/pkg/eight.graphql',
    'c/nine.graphql',
    'elsewhere/ten.graphql',
  ];
  const content = (path: string, index: number): string =>
    path.endsWith('.ts') ? `export const t = /* GraphQL */ \`scalar S${index}\`;` : `scalar S${index}`;

  test.each([
    ['*.graphql'],
    ['./a/*.graphql'],
    ['a/**/*.graphql'],
    ['a/**'],
    ['a/*'],
    ['a'],
    ['a/'],
    ['*/one.graphql'],
    ['{a,b}/*.graphql'],
    ['{a/deep,b}/*.graphql'],
    ['a/*.{graphql,gql}'],
    ['a/*.graphql?(s)'],
    ['a/!(one).*'],
    ['@(a|b)/one.graphql'],
    ['(a|b)/one.graphql'],
    ['a/*.(graphql|gql)'],
    ['b/v[0-9].graphql'],
    ['b/v{1..3}.graphql'],
    ['b/??.graphql'],
    ['b/*'],
    ['a/.*.graphql'],
    ['a/.cache/*.graphql'],
    ['a/../b/*.graphql'],
    ['a/with*/*.graphql'],
    ['c/node_modules/**/*.graphql'],
    ['d/**/*.graphql'],
    ['a/*.graphql', 'a/one.graphql'],
    ['a/**/*.graphql', '!a/deep'],
    ['a/**/*.graphql', '!a/deep/'],
    ['a/**/*.graphql', '!a/deep/*'],
    ['a/**/*.graphql', '!./a/deep/**'],
    ['a/**/*.graphql', '!**/er'],
    ['a/**/*.graphql', '!a/de*'],
    ['a/**/*.graphql', '!a/{deep,none}'],
    ['a/**/*.graphql', '!a/*.graphql'],
    ['{a,b}/*.graphql', '!**/one.graphql'],
    ['{a,b}/*.graphql', '!one.graphql'],
    ['a/.cache/*.graphql', 'b/*.graphql', '!**/four.graphql'],
    ['!b/one.graphql', 'b/*.graphql'],
    ['b/one.graphql', 'b/v2.graphql', '!b/one.graphql'],
  ])('%s (%#)', async (...pointers) => {
    const project = createProject(Object.fromEntries(PATHS.map((path, index) => [path, content(path, index)])));
    project.write({ 'root.graphql': 'type Query { a: Int }', 'd/own.graphql': 'scalar Own' });
    symlinkSync('../elsewhere', project.path('d/linked'));
    await expectLikeStock(project.dir, ['root.graphql', ...pointers]);

    project.init();
    const atHead = pointers.map((pointer) => (pointer.startsWith('!') ? pointer : `git:HEAD:${pointer}`));
    // Git has no installed packages.
    if (!pointers[0].startsWith('c/')) {
      expect((await load(project.dir, 'root.graphql', ...atHead)).types).toEqual(
        (await load(project.dir, 'root.graphql', ...pointers)).types,
      );
    }
  });

  test('unlike the stock loaders, a glob enters node_modules only if it names it', async () => {
    const { dir } = createProject({ 'a.graphql': 'type Query { a: Int }', 'c/node_modules/b.graphql': 'scalar B' });
    expect((await load(dir, '**/*.graphql')).types).toEqual(['Query']);
  });
});
