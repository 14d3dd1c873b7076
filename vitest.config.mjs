import { defineConfig } from 'vitest/config';

const INSTALLED = 'test/hosts/installed.test.ts';
const CLICKHOUSE = 'test/traffic/clickhouse.test.ts';
// The tests' own repositories are not the pull request that CI may be running for.
for (const name of Object.keys(process.env)) if (/^(GITHUB_|CI_|GITLAB_)/.test(name)) delete process.env[name];

const shared = { testTimeout: 180_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'product', include: ['test/**/*.test.ts'], exclude: [INSTALLED, CLICKHOUSE] } },
      // These install from the registry.
      { test: { ...shared, name: 'hosts', include: [INSTALLED] } },
      // This starts `clickhouse-server`, which must be installed.
      { test: { ...shared, name: 'clickhouse', include: [CLICKHOUSE] } },
    ],
  },
});
