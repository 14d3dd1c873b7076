import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../support/errors';
import { assertWithinSizeLimit } from '../files/decode';
import { DISK, type FileTree, globMatcher } from '../files/file-tree';
import { displayPath } from '../files/paths';
import type { Repository, TreeEntry } from './repository';

const MAX_LINKS = 20;

/** The files of one commit, under the paths that they have in the work tree. */
export class GitTree implements FileTree {
  readonly where: string;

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
    const name = displayPath(this.repository.root, path) + this.where;
    const entry = await this.entry(path);
    const blob = entry && (await this.repository.objects.read(entry.id));
    if (!blob)
      throw new InputError(`The repository lacks the content of ${name}.`, 'Fetch it with `git fetch --refetch`.');
    assertWithinSizeLimit(blob.size, name);
    return blob.content;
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
        if (entry?.type !== 'folder') return entry?.type === 'file' && isMatch(path) ? [join(folder, path)] : [];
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

  /** The files that hold this text. */
  async filesWith(text: string): Promise<string[]> {
    const { repository, id } = this;
    const found = await repository.lines(['grep', '-lIz', '--fixed-strings', '-e', text, id, '--'], '\0');
    return found.map((file) => join(repository.root, file.slice(id.length + 1)));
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
      const target = (await this.repository.objects.read(entry.id))?.content.toString() ?? '';
      return this.entry(resolve(dirname(here), target, ...segments.slice(index + 1)), links + 1);
    }
    return entry;
  }

  /** A submodule is an error, since skipping its files would hide whatever was removed from them. */
  private submoduleError(path: string): InputError {
    return new InputError(
      `${displayPath(this.repository.root, path)} is a git submodule, whose files are not in the commit${this.where}.`,
      'Use the preset, which keeps a snapshot of the whole schema, or narrow the glob.',
    );
  }
}
