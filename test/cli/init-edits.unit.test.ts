import { format } from 'prettier';
import { expect, test } from 'vitest';
import { additionOf, decide } from '../../src/cli/init/choices';
import { readConfigText } from '../../src/cli/init/locate-config';
import { findTarget } from '../../src/cli/init/target';

async function edit(name: string, source: string, args = {}) {
  const text = await readConfigText(name, source);
  const kind = name.includes('graphql') ? 'graphql-config' : 'codegen';
  const target = findTarget({ text, kind, root: name === 'package.json' ? ['codegen'] : [] }, name, args);
  const { choices, doubt } = decide(text.data, target, { hasRemote: true }, [], args);
  return { target, choices, doubt, edited: text.with(additionOf(text, target, choices)) };
}

function keepsLines(before: string, after: string) {
  const rest = before.split('\n');
  for (const line of after.split('\n')) if (line === rest[0]) rest.shift();
  return rest.length === 0;
}

const OBJECT = `{\nschema: 's.graphql', // ours\ngenerates: {\n'a.ts': { plugins: ['x'] } } }`;
const TYPE = `import type { CodegenConfig } from '@graphql-codegen/cli';\n\n`;
const CONFIGS = [
  [
    'codegen.yml',
    `# Top\nschema: 's.graphql'\ngenerates:\n  a.ts: # why\n    plugins:\n      - x\n# Hooks\nhooks: {}\n`,
  ],
  ['codegen.yml', `schema: s.graphql\ngenerates:\n  a.ts: &a\n    header: |\n      text\n\n  b.ts:\n    <<: *a\n`],
  ['codegen.yml', `generates:\n  a.ts:\n    schema:\n      - \${URL}:\n          headers:\n            a: b\n`],
  ['codegen.json', `{\n"schema": "s.graphql", "generates": {\n"a.ts": { "plugins": ["x"] } } }`],
  ['package.json', `{"name": "a", "codegen": {"schema": "s.graphql", "generates": {"a.ts": {"plugins": ["x"]}}}}`],
  ['codegen.ts', `${TYPE}const config: CodegenConfig = ${OBJECT};\nexport default config;`],
  ['codegen.mts', `${TYPE}export default ${OBJECT} satisfies CodegenConfig;`],
  ['codegen.ts', `const generates = {\n'a.ts': { schema: 's.graphql' } };\nexport default { generates } as const;`],
  ['codegen.cjs', `/** @type {import('@graphql-codegen/cli').CodegenConfig} */\nmodule.exports = ${OBJECT};`],
  ['.graphqlrc.yml', `schema:\n  s.graphql:\n    noRequire: true\n`],
  ['.graphqlrc.yml', `schema: s.graphql\nextensions:\n  codegen:\n    generates:\n      a.ts:\n        - x\n`],
  ['graphql.config.js', `module.exports = {\nprojects: {\nv1: { schema: 'a' }, default: {\nschema: 'b' } } };`],
];
const STYLES = [
  {},
  { singleQuote: true, tabWidth: 4, semi: false, endOfLine: 'crlf' },
  { useTabs: true, trailingComma: 'none' },
];

test.each(CONFIGS)('%s keeps its lines and its style, and then has a changelog (%#)', async (name, written) => {
  for (const style of STYLES) {
    const options = { ...style, filepath: name };
    const source = await format(written, options);
    const { edited, doubt } = await edit(name, source);
    expect(doubt).toBeUndefined();
    expect(keepsLines(source, edited), edited).toBe(true);
    expect(edited).toBe(await format(edited, options));
    expect((await edit(name, edited)).target.changelogs).toEqual([
      { output: 'CHANGELOG.md', role: 'owner', writeOn: 'release' },
    ]);
  }
});

test.each([
  ['codegen.yml', '{ schema: s.graphql, generates: { a.ts: { plugins: [x] } } }'],
  ['codegen.yml', 'schema: ${A}\ngenerates: {\n  a.ts: { plugins: [x] }\n}'],
  ['codegen.yml', 'schema: s.graphql\ngenerates: {}'],
  ['codegen.json', '{"schema":"s.graphql","generates":{}}'],
  ['codegen.js', 'module.exports = { schema: "s.graphql", generates: { ...others } }'],
])('%s in braces gets a changelog (%#)', async (name, source) => {
  expect((await edit(name, (await edit(name, source)).edited)).target.changelogs).toHaveLength(1);
});

test.each([
  ['codegen.yml', 'schema: s\ngenerates: &all\n  a.ts: [x]\ncopy: *all\n'],
  ['codegen.yml', 'all: &all\n  a.ts: [x]\nschema: s\ngenerates: *all\n'],
  ['codegen.yml', 'schema: [\n'],
  ['codegen.ts', 'export default makeConfig({ schema: "s", generates: {} });'],
  ['codegen.ts', 'export default { schema: "s", generates: outputs() };'],
  ['codegen.ts', 'export default { ...base, schema: "s" };'],
])('%s is not edited where the meaning is unsure (%#)', async (name, source) => {
  expect((await edit(name, source)).edited).toBeUndefined();
});

test('the output takes the pointers of its siblings, and several schemas need a choice', async () => {
  const source = `generates:
  a.ts: { schema: s.graphql, documents: a.graphql }
  b.ts: { schema: [s.graphql], documents: [a.graphql, b.graphql] }
`;
  const expected = { schema: { value: 's.graphql' }, documents: { value: ['a.graphql', 'b.graphql'] } };
  expect((await edit('codegen.yml', source)).choices).toMatchObject(expected);
  const several = `${source}  c.ts: { schema: t.graphql, documents: c.graphql }\n`;
  expect((await edit('codegen.yml', several)).doubt).toMatch(/different schemas/);
  expect((await edit('codegen.yml', several, { schema: 's.graphql' })).choices).toMatchObject(expected);
});

test.each([
  ["schema: 'https://example.com/graphql', documents: 'a'", {}, 'client', 'release'],
  ["schema: ['own.graphql', process.env.API_URL], documents: 'a'", {}, 'client', 'release'],
  ["schema: { [api]: { headers } }, documents: 'a'", {}, 'client', 'release'],
  ["schema: 'node_modules/api/schema.json', documents: 'a'", {}, 'client', 'change'],
  ["schema: require.resolve('api/schema.json'), documents: 'a'", {}, 'client', 'change'],
  ["schema: 'https://example.com/graphql'", {}, undefined, 'release'],
  ["schema: 'url.graphql', documents: 'a'", {}, 'owner', 'release'],
  ["schema: 'api.graphql', documents: 'a'", { role: 'client' }, 'client', 'change'],
  ["schema: 'https://example.com/graphql', documents: 'a'", { role: 'owner' }, 'owner', 'release'],
])('%s with %j is for the role %s, and writes on %s', async (keys, args, role, writeOn) => {
  const { choices, edited } = await edit('codegen.js', `module.exports = { ${keys}, generates: {} };`, args);
  expect([choices.role?.value, choices.writeOn.value]).toEqual([role, writeOn]);
  expect(edited.includes("role: 'client'")).toBe(role === 'client');
});
