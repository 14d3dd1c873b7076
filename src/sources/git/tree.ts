import { createHash } from 'node:crypto';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError, UnavailableError } from '../../support/errors';
import { DISK, type FileTree, globMatcher } from '../files/file-tree';
import { displayPath } from '../files/paths';
import { contentOf } from './filters';
import type { GitObject } from './objects';
import type { Repository, TreeEntry } from './repository';

const MAX_LINKS = 20;

/** The files of one commit, under the paths that they have in the work tree. */
export class GitTree implements FileTree {
  readonly where: string;
  /** The object ids of the files that `match` has found. */
  private readonly matchedIds = new Map<string, string>();

  constructor(
    readonly repository: Repository,
    readonly id: string,
    /** The commit's name as a `git:` pointer spells it. */
    readonly ref = id.slice(0, 7),
    description = ref,
  ) {
    this.where = ` at ${description}`;
  }

  async kindOf(path: string): Promise<'file' | 'folder' | undefined> {
    const entry = await this.entry(path);
    return entry && (entry.type === 'folder' ? 'folder' : 'file');
  }

  async read(path: string): Promise<Buffer> {
    return contentOf(this.repository, await this.blob(await this.entry(path), path), path, this);
  }

  /** Whether the commit stores exactly these bytes at a path. The id tells, so git need not send the file. */
  async stores(path: string, bytes: Buffer): Promise<boolean> {
    const id = this.matchedIds.get(path) ?? (await this.entry(path))?.id;
    const digest = createHash(this.id.length === 64 ? 'sha256' : 'sha1');
    return id === digest.update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  }

  /** Call this before going on without a file that makes no sense: it may only be encrypted. */
  assertFiltersRan(): void {
    const idle = this.repository.idleFilters.get(this.id);
    if (!idle) return;
    throw new UnavailableError(
      `The files${this.where} cannot be read, and the git filter "${idle.filter}" left ${idle.name} as it is stored.`,
      'Set up that filter in this clone. If the file itself is faulty, set `baseline` to a sound schema for one run.',
    );
  }

  async match(folder: string, glob: string): Promise<string[]> {
    const isMatch = await globMatcher(glob);
    const maxDepth = glob.includes('**') ? 100 : glob.split('/').length;
    const visit = async (prefix: string, id: string, depth: number, links: number): Promise<string[]> => {
      const found = [...(await this.repository.folder(id))].map(async ([name, written]) => {
        const path = prefix + name;
        const isLink = written.type === 'link';
        const entry = isLink ? await this.entry(join(folder, path)) : written;
        if (
          entry?.type === 'submodule' &&
          (await DISK.match(folder, glob)).some((file) => file.startsWith(join(folder, path) + sep))
        ) {
          throw this.submoduleError(join(folder, path));
        }
        if (entry?.type === 'file' && isMatch(path)) {
          const file = join(folder, path);
          this.matchedIds.set(file, entry.id);
          return [file];
        }
        if (entry?.type !== 'folder') return [];
        // Follow at most one linked folder per path, which ends any cycle of links.
        return depth < maxDepth && links + Number(isLink) < 2
          ? visit(`${path}/`, entry.id, depth + 1, links + Number(isLink))
          : [];
      });
      return (await Promise.all(found)).flat();
    };
    const start = await this.entry(folder);
    return start ? visit('', start.id, 1, 0) : [];
  }

  /** The git object at a path. Follows symbolic links, as reading the work tree would. */
  async entry(path: string, links = 0): Promise<TreeEntry | undefined> {
    const { root } = this.repository;
    const inside = relative(root, path);
    if (inside.split(sep)[0] === '..' || isAbsolute(inside) || links > MAX_LINKS) return undefined;
    const segments = inside === '' ? [] : inside.split(sep);
    let entry: TreeEntry | undefined = { id: this.id, type: 'folder' };
    for (const [index, segment] of segments.entries()) {
      entry = entry?.type === 'folder' ? (await this.repository.folder(entry.id)).get(segment) : undefined;
      const here = join(root, ...segments.slice(0, index + 1));
      if (entry?.type === 'submodule') throw this.submoduleError(here);
      if (entry?.type !== 'link') continue;
      const target = (await this.blob(entry, here)).content.toString();
      return this.entry(resolve(dirname(here), target, ...segments.slice(index + 1)), links + 1);
    }
    return entry;
  }

  private async blob(entry: TreeEntry | undefined, path: string): Promise<GitObject> {
    const blob = entry && (await this.repository.objects.read(entry.id));
    if (blob) return blob;
    throw new UnavailableError(
      `The repository lacks the content of ${displayPath(this.repository.root, path)}${this.where}.`,
      'Fetch it with `git fetch --refetch --no-filter`.',
    );
  }

  /** A submodule is an error, since skipping its files would hide whatever was removed from them. */
  private submoduleError(path: string): InputError {
    return new InputError(
      `${displayPath(this.repository.root, path)} is a git submodule, whose files are not in the commit${this.where}.`,
      'Use the preset, which keeps a snapshot of the whole schema, or narrow the glob.',
    );
  }
}

/** `main` for the commit that was found as `main...HEAD`. */
export const branchOfMergeBase = ({ ref }: GitTree): string | undefined =>
  ref.includes('...') ? ref.split('...').find((side) => side !== '' && side !== 'HEAD') : undefined;
