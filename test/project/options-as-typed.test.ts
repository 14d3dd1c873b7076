import { afterEach, describe, expect, test, vi } from 'vitest';
import { restoreYamlSpelling } from '../../src/project/options/restore-yaml-spelling';
import { createProject } from '../helpers/project';
import { headings, query } from '../helpers/text';

afterEach(() => void vi.unstubAllEnvs());

const restored = (text: string, options: object, file = 'codegen.yml'): unknown =>
  restoreYamlSpelling(options, createProject({ [file]: text }).path(file));

describe('a value that YAML has changed', () => {
  test.each([
    ['version: 2.0', 2, '2.0'],
    ['version: 1.10 # soon', 1.1, '1.10'],
    ['version: 1e3', 1000, '1e3'],
    ['version: 0x10', 16, '0x10'],
    ['version: 007', 7, '007'],
    ['a: { version: 2.50 }', 2.5, '2.50'],
    ['release: &v 3.0\nversion: *v', 3, '3.0'],
    ['version: ${RELEASE}', 4.1, '4.10'],
    ['version: ${UNSET_RELEASE:5.0}', 5, '5.0'],
    ['version: 2030-02-31', new Date('2030-03-03'), '2030-02-31'],
  ])('%j', (text, version, typed) => {
    vi.stubEnv('RELEASE', '4.10');
    expect(restored(text, { version })).toEqual({ version: typed });
  });

  test('is found at any depth, and numbers that are meant as such stay', () => {
    const options = { allow: [{ until: new Date('2030-03-03') }], cache: { namespace: 1, ttl: 60 } };
    expect(restored('allow:\n  - until: 2030-02-31\ncache: { namespace: 1.0, ttl: 60.0 }', options)).toEqual({
      allow: [{ until: '2030-02-31' }],
      cache: { namespace: '1.0', ttl: 60 },
    });
  });

  test('is refused where two spellings read as the same', () => {
    expect(() => restored('a: { version: 1.1 }\nb: { version: 1.10 }', { version: 1.1 })).toThrow(/1\.1 and 1\.10/);
  });

  test('is not looked for in code', () => {
    expect(restored('version: 2.0', { version: 2 }, 'codegen.ts')).toEqual({ version: 2 });
  });
});

describe.each([
  [
    'codegen.yml',
    'codegen',
    (options: string) =>
      `schema: schema.graphql\ngenerates:\n  CHANGELOG.md:\n    preset: graphql-codegen-changelog\n    presetConfig:\n      baseline: old.graphql\n      ${options}\n`,
  ],
  [
    '.graphqlrc.yml',
    'write',
    (options: string) =>
      `schema: schema.graphql\nextensions:\n  changelog:\n    baseline: old.graphql\n    ${options}\n`,
  ],
])('in %s', (file, command, config) => {
  async function runWith(options: string, ...fields: string[]) {
    const project = createProject({ [file]: config(options), 'old.graphql': query('a', 'b') });
    project.schema(...fields);
    const env = { RELEASE: '2.10' };
    return { project, ...(await (command === 'write' ? project.cli(['write'], env) : project.codegen([], env))) };
  }

  test('a version from the environment heads the entry as it was set', async () => {
    const { project, code, output } = await runWith('version: ${RELEASE}', 'a', 'b', 'c');
    expect(code, output).toBe(0);
    expect(headings(project.read())).toEqual([expect.stringContaining('2.10')]);
  });

  test('an impossible day approves nothing', async () => {
    const approval = 'allow: [{ change: "field-removed:Query.b", reason: Unused., until: 2999-02-31 }]';
    const { project, code, output } = await runWith(approval, 'a');
    expect(code).not.toBe(0);
    expect(output).toContain('2999-02-31');
    expect(project.exists('CHANGELOG.md')).toBe(false);
  });
});
