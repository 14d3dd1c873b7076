import { existsSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OutputFile } from '../../project/store/stored-files';
import { writeFiles } from '../../project/store/write-files';
import { ancestors, realPath } from '../../sources/files/paths';

export type Write = (files: readonly OutputFile[]) => Promise<void>;

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Takes back all that `work` has written if it throws, or if the process is interrupted. */
export async function withUndoableWrites<T>(base: string, work: (write: Write) => Promise<T>): Promise<T> {
  const steps: (() => void)[] = [];
  const undo = (): void =>
    steps
      .splice(0)
      .reverse()
      .forEach((step) => step());
  const onSignal = (signal: NodeJS.Signals): void => {
    undo();
    process.kill(process.pid, signal);
  };
  const write: Write = async (files) => {
    for (const file of files) {
      const path = realPath(file.path);
      const earlier = existsSync(path) ? readFileSync(path) : undefined;
      const newFolders = [...ancestors(dirname(path))].filter((folder) => !existsSync(folder));
      steps.push(() => newFolders.filter(existsSync).forEach((folder) => rmdirSync(folder)));
      await writeFiles(base, [file]);
      steps.push(() => (earlier ? writeFileSync(path, earlier) : rmSync(path, { force: true })));
    }
  };
  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    return await work(write);
  } catch (error) {
    undo();
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
