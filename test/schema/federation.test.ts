import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';

const link = (imports, version = '2.3') =>
  `extend schema @link(url: "https://specs.apollo.dev/federation/v${version}", import: [${imports}])\n`;
const product = (directives, fields = '') => `type Product ${directives} { id: ID! sku: String! ${fields} }\n`;
const [BY_ID, BY_SKU] = ['@key(fields: "id")', '@key(fields: "sku")'];
const QUERY = 'type Query { top: Product }\n';

describe('no phantom change', () => {
  test.each([
    ['plugin', ''],
    ['plugin', link('"@key", "@shareable"')],
    ['preset', link('"@key", "@shareable"')],
  ])("under codegen's federation: true, as %s (%#)", async (entry, header) => {
    const sdl = `${header}extend ${QUERY}${product(BY_ID)}extend type Product ${BY_SKU}\n`;
    const project = createProject({ 'old.graphql': sdl, 'schema.graphql': sdl });
    project.configure(entry, { baseline: 'old.graphql' }, { config: { federation: true } });
    expect([await generateIn(project), project.read()]).toEqual([{ code: 0, output: '' }, '# Changelog\n']);
    project.edit('schema.graphql', (text) => text.replace(`extend type Product ${BY_SKU}`, ''));
    expect((await generateIn(project)).output).toMatch(/no longer has `@key\(fields: "sku"\)`. \(schema.graphql:\d\)/);
  });
});
