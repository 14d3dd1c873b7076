// Each list is in order, lowest first. A part may import only the parts before it, so folders can form no circle.
const PURE = ['support', 'schema', 'diff', 'gate', 'report', 'changelog'];
const ORDER = {
  src: [...PURE, 'sources', 'project', 'library.ts', 'codegen', 'cli', 'index.ts', 'bin.ts'],
  'src/schema': ['model', 'federation', 'parse', 'audience', 'deprecation'],
  'src/diff': ['compare', 'evidence', 'operations', 'usage'],
  'src/changelog': ['text', 'repair', 'parse.ts', 'drafts', 'feed'],
  'src/sources': ['files', 'git', 'network', 'cache', 'load', 'traffic'],
  'src/project': ['store', 'options', 'project.ts', 'ledger', 'plan', 'revision', 'baseline', 'run', 'history'],
  'src/cli': [
    '[^/]+(?<!main|command-table).ts',
    'config',
    'review',
    'workflows',
    'init',
    'commands',
    'command-table.ts',
    'main.ts',
  ],
};

const within = (folder, parts) => `^${folder}/(${parts.join('|')})(/|$)`;

export default {
  forbidden: [
    { name: 'no-circle', from: {}, to: { circular: true } },
    ...Object.entries(ORDER).flatMap(([folder, parts]) => [
      { name: 'part-is-not-in-the-order', from: {}, to: { path: `^${folder}/`, pathNot: within(folder, parts) } },
      ...parts.slice(0, -1).map((part, index) => ({
        name: 'no-upward-import',
        from: { path: within(folder, [part]) },
        to: { path: within(folder, parts.slice(index + 1)) },
      })),
    ]),
    {
      name: 'lazy-schema-stays-hidden',
      from: { pathNot: '^src/(schema/model/|codegen/lazy-schema-if-cached|sources/cache/digest)' },
      to: { path: '^src/schema/model/lazy-schema' },
    },
    {
      name: 'pure-code-does-no-io',
      from: { path: within('src', PURE) },
      to: { dependencyTypes: ['core'], path: '^(node:)?(fs|child_process|https?|net)\\b' },
    },
    {
      name: 'ledger-and-plan-take-data',
      from: { path: within('src/project', ['ledger', 'plan']) },
      to: { path: '^(node:)?fs\\b|^src/sources/(?!files/paths)|^src/project/store/(changelog-file|write-files)' },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
