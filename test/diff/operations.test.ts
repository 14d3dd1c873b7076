import { expect, test } from 'vitest';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

test('operations come from files, gql tags and manifests, each with its own fragments', async () => {
  const project = createProject({
    'before.graphql': query('a', 'b'),
    'after.graphql': query('a', 'c'),
    'ops/file.graphql': '#import "../shared/f.graphql"\nquery InFile { ...F }\nquery New { c }\nquery Never { nope }',
    'shared/f.graphql': 'fragment F on Query { b }',
    'ops/code.tsx':
      'import { gql } from "@apollo/client";\n\nconst q = gql`\n  query InCode { b }\n`;\nexport const App = () => <p />;',
    'ops/plain.ts': 'export const nothing = 1;',
    'ops/apollo.json': {
      format: 'apollo-persisted-query-manifest',
      version: 1,
      operations: [{ id: 'h1', name: 'Shipped', type: 'query', body: 'query Shipped { b }' }],
    },
    'ops/relay.json': { h2: '{ ...F } fragment F on Query { b }', h3: '{ ...F } fragment F on Query { a }' },
  });
  const { code, stdout, stderr } = await project.cli([
    'diff',
    'before.graphql',
    'after.graphql',
    '--operations',
    'ops/*',
    '--format',
    'json',
  ]);
  expect(code).toBe(1);
  expect(
    JSON.parse(stdout).operations.map(({ name, location }) => `${name} ${location.file}:${location.line}`),
  ).toEqual(['Shipped ops/apollo.json:6', 'InCode ops/code.tsx:4', 'InFile ops/file.graphql:2', 'h2 ops/relay.json:2']);
  expect(stderr).toBe(
    'warning: The operation Never (ops/file.graphql:4) is valid on neither schema, so it counts only for what it can be seen to use: Query has no field nope.\n',
  );
});
