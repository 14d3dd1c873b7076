import { existsSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OutputFile } from '../../project/store/stored-files';
import { writeFiles } from '../../project/store/write-files';
import { ancestors, realPath } from '../../sources/files/paths';

type Write = (files: readonly OutputFile[]) => Promise<void>;

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Returns the files that `work` has written. Takes them back if it throws, or if the process is interrupted. */
export async function withUndoableWrites(base: string, work: (write: Write) => Promise<void>): Promise<OutputFile[]> {
  const written: OutputFile[] = [];
  /** Newest first. */
  const undoSteps: (() => void)[] = [];
  const undo = (): void => undoSteps.splice(0).forEach((step) => step());
  const onSignal = (signal: NodeJS.Signals): void => {
    undo();
    process.kill(process.pid, signal);
  };
  const write: Write = async (files) => {
    for (const file of files) {
      const path = realPath(file.path);
      const earlier = existsSync(path) ? readFileSync(path) : undefined;
      const newFolders = [...ancestors(dirname(path))].filter((folder) => !existsSync(folder));
      undoSteps.unshift(() => newFolders.filter(existsSync).forEach((folder) => rmdirSync(folder)));
      await writeFiles(base, [file]);
      written.push(file);
      undoSteps.unshift(() => (earlier ? writeFileSync(path, earlier) : rmSync(path, { force: true })));
    }
  };
  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    await work(write);
    return written;
  } catch (error) {
    undo();
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
