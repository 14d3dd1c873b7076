import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

const UNIT = 'test/**/*.unit.test.ts';
const INSTALLED = 'test/hosts/installed.test.ts';
const CLICKHOUSE = 'test/hosts/clickhouse.test.ts';
// The tests' own repositories are not the pull request that CI may be running for.
for (const name of Object.keys(process.env)) if (/^(GITHUB_|CI_|GITLAB_)/.test(name)) delete process.env[name];

/** Node cannot `require` TypeScript, so a lazy `require('./x')` in the source becomes an import, which is watched too. */
const requireAsImport = {
  name: 'require-as-import',
  enforce: 'pre',
  transform(code, id) {
    if (!/\/src\/.*\.ts$/.test(id)) return null;
    const imports = [];
    const body = code.replace(/(?<![.\w])require\(('\.[^']*')\)/g, (_, path) => {
      const name = `required${imports.length}`;
      imports.push(`import * as ${name} from ${path};`);
      return name;
    });
    return imports.length > 0 ? { code: body + imports.join('\n'), map: null } : null;
  },
};

const project = (name, test) => ({
  plugins: [requireAsImport],
  // An import must give the copy of graphql that `require` gives. Vite would pick the ES module beside it.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') }] },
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
