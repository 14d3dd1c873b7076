import { defineConfig } from 'vitest/config';

const INSTALLED = 'test/hosts/installed.test.ts';
const shared = { testTimeout: 180_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'product', include: ['test/**/*.test.ts'], exclude: [INSTALLED] } },
      // These install from the registry.
      { test: { ...shared, name: 'hosts', include: [INSTALLED] } },
    ],
  },
});
