// A run loads a few dozen chunks in about half the time of the modules in them. Dependencies stay outside.
import { realpathSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { build } from 'rolldown';

// Every run needs these modules and what they import, so they are one chunk. A path that is gone fails the build.
const CORE = [
  'src/gate/assess.ts',
  'src/project/options/validate.ts',
  'src/report/report.ts',
  'src/schema/audience/visible-schema.ts',
  'src/schema/parse/from-input.ts',
].map((path) => realpathSync(path));

/** A module that is loaded with `require` gets a chunk too. Left alone, it would be inlined, and read by every run. */
const splitAtRequire = {
  name: 'split-at-require',
  resolveId(id, importer, { kind }) {
    if (kind !== 'require-call' || !id.startsWith('.')) return null;
    const file = `lazy-${basename(id)}.js`;
    this.emitFile({ type: 'chunk', id, importer, fileName: `chunks/${file}` });
    return { id: `./${file}`, external: true };
  },
};

await build({
  input: ['src/index.ts', 'src/bin.ts'],
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  makeAbsoluteExternalsRelative: false,
  plugins: [splitAtRequire],
  output: {
    dir: 'dist',
    cleanDir: true,
    format: 'cjs',
    strict: true,
    esModule: true,
    dynamicImportInCjs: false,
    chunkFileNames: 'chunks/[name].js',
    codeSplitting: { groups: [{ name: 'core', test: (id) => CORE.includes(id) }] },
  },
});
