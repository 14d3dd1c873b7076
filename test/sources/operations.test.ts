import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

/** A project that is about to lose `Query.old`. */
function losingOld(files: Record<string, string>, options: object = {}, root: object = {}) {
  const project = createProject({ 'old.graphql': query('kept', 'old'), 'schema.graphql': query('kept'), ...files });
  project.configure('preset', { baseline: 'old.graphql', failOn: 'used', ...options }, root);
  return project;
}

/** Codegen's `documents`, or our `operations`. */
const naming = (files: Record<string, string>, role: string, glob: string) =>
  role === 'documents' ? losingOld(files, {}, { documents: glob }) : losingOld(files, { operations: [glob] });
const ROLES = ['documents', 'operations'];

describe.each(ROLES)('under %s', (role) => {
  test('an interpolation is warned of only where it hides selections', async () => {
    const project = naming(
      {
        'app/inside.ts': 'export const a = gql`query A { kept ${more} }`;',
        'app/outside.ts': 'export const b = gql`query B { kept } ${fragments}`;',
      },
      role,
      'app/*.ts',
    );
    const { code, output } = await generateIn(project);
    expect([code, output]).toEqual([0, expect.stringContaining('inside.ts has ${…} inside an operation')]);
    expect(output).not.toContain('outside.ts');
  });

  test('an #import wins over a nearer fragment', async () => {
    const files = {
      'app/page/query.graphql': '#import "../../kit/part.graphql"\nquery Page { ...Part }',
      'app/page/part.graphql': 'fragment Part on Query { kept }',
      'kit/part.graphql': 'fragment Part on Query { old }',
    };
    const { code, output } = await generateIn(naming(files, role, 'app/**/*.graphql'));
    expect([code, output]).toEqual([1, expect.stringContaining('Breaks: Page')]);
  });

  test('an #import brings a fragment from a package', async () => {
    const files = {
      'app/query.graphql': '#import "ui-kit/part.graphql"\nquery Page { ...Part }',
      'node_modules/ui-kit/part.graphql': 'fragment Part on Query { old }',
    };
    const { code, output } = await generateIn(naming(files, role, 'app/*.graphql'));
    expect([code, output]).toEqual([1, expect.stringContaining('Breaks: Page')]);
  });
});

test('a spread means the fragment of its own release', async () => {
  const project = losingOld(
    { 'app/page.graphql': 'query Shipped { ...Part }', 'app/part.graphql': 'fragment Part on Query { old }' },
    { operations: ['app/*.graphql', 'git:v1:app/*.graphql'] },
  );
  project.init();
  project.git('tag', 'v1');
  project.write({
    'app/page.graphql': 'query Next { ...Part }',
    'app/part.graphql': 'fragment Part on Query { kept }',
  });
  const { code, output } = await generateIn(project);
  expect([code, output]).toEqual([1, expect.stringContaining('Breaks: Shipped')]);
  expect(output).not.toContain('Next');
});

describe('a file that does not parse, in a glob of GraphQL and code', () => {
  const FILES = {
    'app/fine.ts': 'export const a = gql`query Fine { kept }`;',
    'app/uses.graphql': 'query Uses { old }',
    'app/torn.graphql': 'query Torn { kept',
  };
  const ROOT = { documents: 'app/*.{ts,graphql}' };

  test('is an error where the gate rests on operations', async () => {
    const { code, output } = await losingOld(FILES, {}, ROOT).codegen();
    expect([code, output]).toEqual([1, expect.stringContaining('torn.graphql')]);
  });

  test('is otherwise a warning, and the files beside it still count', async () => {
    const { output } = await losingOld(FILES, { failOn: 'breaking' }, ROOT).codegen();
    expect(output).toMatch(/torn\.graphql[^]*Breaks: Uses/);
  });
});

describe.each(ROLES)('a change that removes a field and edits the query in %s', (role) => {
  async function edited(published: string) {
    const project = createProject({ 'schema.graphql': query('kept', 'old'), 'app/page.graphql': published });
    const configure = (more: string[]): void => {
      const operations = role === 'operations' ? ['app/*.graphql', ...more] : more;
      project.configure(
        'preset',
        { failOn: 'used', ...(operations.length > 0 && { operations }) },
        role === 'documents' ? { documents: 'app/*.graphql' } : {},
      );
    };
    configure([]);
    await generateIn(project);
    project.init();
    project.publish();
    project.write({ 'schema.graphql': query('kept'), 'app/page.graphql': 'query Page { kept }' });
    project.commit();
    // Only codegen's CLI tells us the pointers of `documents`.
    return { project, configure, ...(await project.codegen()) };
  }

  test('passes with a pointer that makes it fail', async () => {
    const { project, configure, code, output } = await edited('query Page { kept old }');
    expect([code, output]).toEqual([0, expect.stringMatching(/Query\.old.*still met by.*Page/)]);
    configure([...output.matchAll(/^ {2}- "(.*)"$/gm)].map(([, pointer]) => pointer));
    expect(await generateIn(project)).toEqual({ code: 1, output: expect.stringContaining('Breaks: Page') });
  });

  test('is silent if the published query did not use the field', async () => {
    const { code, output } = await edited('query Page { kept __typename }');
    expect([code, output]).toEqual([0, expect.not.stringContaining('[changelog]')]);
  });
});
