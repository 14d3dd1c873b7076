// Lowest first. A folder may import only those before it, so neither files nor folders can form a circle across them.
const PURE = [
  ...[
    'support',
    'model',
    'federation',
    'parse',
    'audience',
    'deprecation',
    'diff',
    'evidence',
    'operations',
    'usage',
    'policy',
    'assess',
  ],
  ...['render', 'changelog'],
];
const OUTSIDE = [
  'ci',
  'files',
  'git',
  'trunk',
  'network',
  'cache',
  'load',
  'traffic',
  'review',
  'store',
  'options',
  'baseline',
  'run',
  'release',
  'history',
];
const ENTRIES = ['library.ts', 'codegen', 'cli', 'index.ts', 'bin.ts'];
const LAYERS = [...PURE, ...OUTSIDE, ...ENTRIES];

const within = (names) => `^src/(${names.join('|')})(/|$)`;

export default {
  forbidden: [
    { name: 'no-circle', from: {}, to: { circular: true } },
    { name: 'folder-has-no-layer', from: { path: '^src/' }, to: { path: '^src/', pathNot: within(LAYERS) } },
    ...LAYERS.slice(0, -1).map((layer, index) => ({
      name: 'no-upward-import',
      from: { path: within([layer]) },
      to: { path: within(LAYERS.slice(index + 1)) },
    })),
    {
      name: 'pure-code-does-no-io',
      from: { path: within(PURE) },
      to: { dependencyTypes: ['core'], path: '^(node:)?(fs|child_process|https?|net)\\b' },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
