import { existsSync, readFileSync } from 'node:fs';
import type { OutputFile } from '../project/store/stored-files';
import { getOrCreate } from '../support/collections';

const emittedByOutput = new Map<string, Set<string>>();

/** A file as codegen reads it to see whether it has changed. It writes no empty content, so a missing one stays so. */
export const asOnDisk = (path: string): OutputFile => ({
  path,
  content: existsSync(path) ? readFileSync(path, 'utf8') : '',
});

/**
 * Adds the files that earlier runs of this process returned for the output. Under `--watch`, codegen deletes a file
 * that a preset stops returning, as it does when the gate fails or the file is unchanged.
 */
export function withEarlierFiles(output: string, files: readonly OutputFile[]): OutputFile[] {
  const emitted = getOrCreate(emittedByOutput, output, () => new Set<string>());
  const earlier = [...emitted].filter((path) => !files.some((file) => file.path === path) && existsSync(path));
  for (const { path } of files) emitted.add(path);
  return [...files, ...earlier.map(asOnDisk)];
}
