import type { Place } from '../../report/annotations';
import { pullRequestHead } from '../../sources/git/ci-environment';
import { findRepositoryRoot, Repository } from '../../sources/git/repository';
import { InputError } from '../../support/errors';

// A job may check out the merge of a pull request with its target, while findings are drawn on the files of the
// pull request's own last commit, its head.

interface HeadFile {
  readonly file: string;
  /** From the head's file to the checkout's. */
  readonly patch: string;
}

/** The number that a line had before a patch. Undefined if the patch brought it. */
function lineBefore(patch: string, line: number): number | undefined {
  let [before, after, isInHunk] = [1, 1, false];
  for (const text of patch.split('\n')) {
    const hunk = /^@@ -(\d+)(,\d+)? \+(\d+)(,\d+)? /.exec(text);
    if (hunk) {
      // An empty range is named by the line before it.
      const start = Number(hunk[3]) + Number(hunk[4] === ',0');
      if (line < start) break;
      [before, after, isInHunk] = [Number(hunk[1]) + Number(hunk[2] === ',0'), start, true];
    } else if (isInHunk && text.startsWith('-')) before++;
    else if (isInHunk && /^[+ ]/.test(text)) {
      const isNew = text.startsWith('+');
      if (after++ === line) return isNew ? undefined : before;
      if (!isNew) before++;
    }
  }
  return before + line - after;
}

/** The head's name for a file of the checkout, which the target may have renamed. */
async function nameOnHead(repository: Repository, head: string, file: string): Promise<string | undefined> {
  if (await repository.run(['rev-parse', '--quiet', '--verify', `${head}:${file}`])) return file;
  // Each rename is three fields: its score, the old name and the new one.
  const flags = ['-r', '-z', '-M', '--diff-filter=R', '--name-status'];
  const fields = await repository.lines(['diff-tree', ...flags, head, 'HEAD'], '\0');
  return fields.find((_, index) => index % 3 === 1 && fields[index + 1] === file);
}

async function readHeadFile(repository: Repository, head: string, file: string): Promise<HeadFile | undefined> {
  const name = await nameOnHead(repository, head, file);
  if (name === undefined) return undefined;
  const paths = [name, file].map((path) => repository.pathspec(path));
  const flags = ['-p', '-U0', '-M01', '--text', '--patience', '--ignore-space-at-eol'];
  const patch = await repository.run(['diff-index', ...flags, head, '--', ...paths]);
  // The patch of a file in Git LFS tells nothing of its lines.
  return /^(deleted file mode |[+-]oid sha256:)/m.test(patch) ? undefined : { file: name, patch };
}

/**
 * Gives a function that moves a place in one of `files`, which are paths from the repository's root, to the head.
 * A place loses its line where the head lacks it or cannot be read. Outside a pull request, nothing moves.
 */
export async function placesOnHead(base: string, files: Iterable<string>): Promise<(place: Place) => Place> {
  const ref = pullRequestHead();
  if (ref === undefined) return (place) => place;
  const root = findRepositoryRoot(base);
  const onHead = new Map<string, HeadFile | undefined>();
  if (root) {
    const repository = new Repository(root);
    // A shallow clone may lack the head. That costs only the lines, and must not hide the findings.
    const unknown = (error: unknown): undefined => {
      if (!(error instanceof InputError)) throw error;
      return undefined;
    };
    for (const file of new Set(files)) onHead.set(file, await readHeadFile(repository, ref, file).catch(unknown));
  }
  return (place) => {
    const { file = place.file, patch } = onHead.get(place.file) ?? {};
    const line = patch === undefined || place.line === undefined ? undefined : lineBefore(patch, place.line);
    return line === undefined ? { file } : { ...place, file, line };
  };
}
