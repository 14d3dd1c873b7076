import { getOrCreate } from '../../support/collections';
import { InputError } from '../../support/errors';
import { SKIP_REMEDY } from './command';
import { findRepositoryRoot, Repository } from './repository';

/** The git repositories of one run. Projects in the same repository share its git process. */
export class Repositories {
  private readonly byRoot = new Map<string, Repository>();

  containing(path: string): Repository | undefined {
    const root = findRepositoryRoot(path);
    return root === undefined ? undefined : getOrCreate(this.byRoot, root, () => new Repository(root));
  }

  /** `usedBy` names the pointer or command in the error. */
  require(folder: string, usedBy: string): Repository {
    const repository = this.containing(folder);
    if (repository) return repository;
    throw new InputError(
      `${usedBy} needs git, but ${folder} is not in a git repository. Run it in a clone, or give a file. ${SKIP_REMEDY}`,
    );
  }

  close(): void {
    for (const { objects } of this.byRoot.values()) objects.close();
  }
}
