import { existsSync, readFileSync } from 'node:fs';
import type { OutputFile } from '../project/store/stored-files';
import { getOrCreate } from '../support/collections';
import type { CodegenCli } from './codegen-api';

const emittedByOutput = new Map<string, Set<string>>();

/**
 * A file that codegen is to keep. It writes only once all outputs are done, by when a release or an editor may have
 * changed the file. So the CLI gets empty content, which it never writes. `--check`, which writes nothing, and a program
 * that calls codegen get the text.
 */
export function leftAsItIs(cli: CodegenCli | undefined, path: string): OutputFile {
  const needsText = !cli || cli.flags.check;
  return { path, content: needsText && existsSync(path) ? readFileSync(path, 'utf8') : '' };
}

/**
 * Adds the files that earlier runs of this process returned for the output. Under `--watch`, codegen deletes a file
 * that a preset stops returning, as it does when the gate fails or the file is unchanged.
 */
export function withEarlierFiles(
  cli: CodegenCli | undefined,
  output: string,
  files: readonly OutputFile[],
): OutputFile[] {
  const emitted = getOrCreate(emittedByOutput, output, () => new Set<string>());
  const earlier = [...emitted].filter((path) => !files.some((file) => file.path === path) && existsSync(path));
  for (const { path } of files) emitted.add(path);
  return [...files, ...earlier.map((path) => leftAsItIs(cli, path))];
}
