// A run loads a dozen chunks in about half the time of the hundred modules in them. Dependencies stay outside.
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';

await build({
  input: ['src/index.ts', 'src/bin.ts'],
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  output: {
    dir: 'dist',
    cleanDir: true,
    format: 'cjs',
    strict: true,
    esModule: true,
    dynamicImportInCjs: false,
    chunkFileNames: 'chunks/[name].js',
  },
});
