import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

const UNIT = 'test/**/*.unit.test.ts';
const INSTALLED = 'test/hosts/installed.test.ts';
const CLICKHOUSE = 'test/hosts/clickhouse.test.ts';
// The tests' own repositories are not the pull request that CI may be running for.
for (const name of Object.keys(process.env)) if (/^(GITHUB_|CI_|GITLAB_)/.test(name)) delete process.env[name];

const { resolve } = createRequire(import.meta.url);
const LOADER = `require(${JSON.stringify(resolve('./test/helpers/node-loader.cjs'))})`;

/** Makes the source load what it needs as the built package does. */
const loadAsBuilt = {
  name: 'load-as-built',
  enforce: 'pre',
  transform(code, id) {
    if (!/\/src\/.*\.ts$/.test(id)) return null;
    const imports = [];
    const body = code
      // Node cannot `require` TypeScript. An import is watched, too.
      .replace(/(?<![.\w])require\(('\.[^']*')\)/g, (_, path) => {
        const name = `required${imports.length}`;
        imports.push(`import * as ${name} from ${path};`);
        return name;
      })
      .replace(/await import\((?='[^.])/g, () => `await ${LOADER}.importByRequire(`)
      // Code that Vitest has evaluated cannot reach Node's `import()`.
      .replace(/new Function\(.*return import\(\w+\)'\)/, () => `${LOADER}.nativeImport`);
    return body === code ? null : { code: body + imports.join('\n'), map: null };
  },
};

const project = (name, test) => ({
  plugins: [loadAsBuilt],
  // An import must give the copy of graphql that `require` gives. Vite would pick the ES module beside it.
  resolve: { alias: [{ find: /^graphql$/, replacement: resolve('graphql') }] },
  test: { name, testTimeout: 180_000, hookTimeout: 600_000, ...test },
});
const withBuild = (name, test) => project(name, { globalSetup: '.ci/fresh-build.mjs', ...test });

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // These import the source alone, and share its modules within a worker.
      project('unit', { include: [UNIT], isolate: false }),
      withBuild('product', { include: ['test/**/*.test.ts'], exclude: [UNIT, INSTALLED, CLICKHOUSE] }),
      // These install from the registry.
      withBuild('hosts', { include: [INSTALLED] }),
      // This starts `clickhouse-server`, which must be installed.
      withBuild('clickhouse', { include: [CLICKHOUSE] }),
    ],
  },
});
