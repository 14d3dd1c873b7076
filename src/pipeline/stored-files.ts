import { isUtf8 } from 'node:buffer';
import { type Changelog, parseChangelog } from '../changelog/parse';
import { displayPath, readDiskFile } from '../load/file-tree';
import type { GitTree } from '../load/git-tree';
import type { LoadContext } from '../load/workspace';
import { InputError } from '../support/errors';

export interface OutputFile {
  /** Absolute. */
  readonly path: string;
  readonly content: string;
}

export function readStored({ base }: LoadContext, path: string): string | undefined {
  return readDiskFile(path, displayPath(base, path))?.toString();
}

export async function readCommitted(commit: GitTree | undefined, path: string): Promise<string | undefined> {
  return (await commit?.kindOf(path)) === 'file' ? (await commit?.read(path))?.toString() : undefined;
}

export function readChangelog({ base }: LoadContext, path: string): Changelog {
  const file = displayPath(base, path);
  const bytes = readDiskFile(path, file) ?? Buffer.alloc(0);
  // Hosts write UTF-8, so no other encoding would keep its bytes.
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new InputError(`${file} is not UTF-8, so writing to it would damage it. Save it as UTF-8, then run again.`);
  return parseChangelog(bytes.toString(), file);
}

/** The changelog at each of these commits. */
export async function readPublished(
  context: LoadContext,
  commits: readonly GitTree[],
  path: string,
): Promise<Changelog[]> {
  const file = displayPath(context.base, path);
  try {
    return await Promise.all(
      commits.map(async (commit) => parseChangelog((await readCommitted(commit, path)) ?? '', file + commit.where)),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The commit cannot be mended, and the branch that mends the file must be able to run.
    context.warn(
      `The committed ${file} cannot be read, so only its current markers tell what is published. ${error.message.split('. ')[0]}.`,
    );
    return [];
  }
}
