import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { allInOrder, getOrCreate, once, unique } from '../../support/collections';
import { InputError, UnavailableError } from '../../support/errors';
import { shellQuote } from '../../support/strings';
import { ancestors, displayPath, realPath } from '../files/paths';
import { runGit, SKIP_REMEDY } from './command';
import { GitObjects } from './objects';

export interface TreeEntry {
  readonly id: string;
  readonly type: 'file' | 'folder' | 'link' | 'submodule';
}

const ENTRY_TYPES: Partial<Record<string, TreeEntry['type']>> = {
  '40000': 'folder',
  '120000': 'link',
  '160000': 'submodule',
};

interface RepositoryState {
  readonly isShallow: boolean;
  readonly gitDir: string;
  /** What all work trees of the repository share. */
  readonly commonDir: string;
  /** The other parents of a merge in progress. */
  readonly merging: readonly string[];
  /** Such as `origin/main`. */
  readonly remoteBranches: readonly string[];
}

export function findRepositoryRoot(path: string): string | undefined {
  return [...ancestors(realPath(path))].find((folder) => existsSync(join(folder, '.git')));
}

/** A git repository as it is during one run. Answers from git are cached, except those of `run`. */
export class Repository {
  readonly objects: GitObjects;
  /** By commit, a file whose filter changed nothing. Either it has nothing to do, or it is not set up here. */
  readonly idleFilters = new Map<string, { readonly name: string; readonly filter: string }>();
  private readonly commits = new Map<string, Promise<string | undefined>>();
  private readonly answers = new Map<string, Promise<string>>();
  private readonly folders = new Map<string, Promise<Map<string, TreeEntry>>>();

  constructor(readonly root: string) {
    this.objects = new GitObjects(root);
  }

  readonly state = once(async (): Promise<RepositoryState> => {
    const questions = ['--is-shallow-repository', '--absolute-git-dir', '--git-common-dir', '--symbolic', '--remotes'];
    const [shallow, gitDir = '', common = '', ...remoteBranches] = await this.lines(['rev-parse', ...questions]);
    const mergeHead = join(gitDir, 'MERGE_HEAD');
    const merging = existsSync(mergeHead) ? (readFileSync(mergeHead, 'utf8').match(/\w+/g) ?? []) : [];
    return { isShallow: shallow === 'true', gitDir, commonDir: resolve(this.root, common), merging, remoteBranches };
  });

  /** The checked-out branch, or the one being rebased. Otherwise undefined if `HEAD` is detached. */
  async currentBranch(): Promise<string | undefined> {
    const { gitDir } = await this.state();
    const files = ['rebase-merge/head-name', 'rebase-apply/head-name']
      .map((name) => join(gitDir, name))
      .filter(existsSync);
    const ref = files[0] ? readFileSync(files[0], 'utf8') : await this.run(['symbolic-ref', '--quiet', 'HEAD']);
    return /refs\/heads\/(.+)/.exec(ref)?.[1];
  }

  /** A path, absolute or from the root, as git takes it after `--`, with no character read as a glob. */
  pathspec(path: string): string {
    return `:(top,literal)${displayPath(this.root, path)}`;
  }

  async ignores(path: string): Promise<boolean> {
    return (await this.lines(['check-ignore', '--', path])).length > 0;
  }

  async remotes(): Promise<string[]> {
    const fetched = (await this.state()).remoteBranches.map((name) => name.slice(0, name.indexOf('/')));
    return unique([...(await this.lines(['remote'])), ...fetched]);
  }

  async mainRemote(): Promise<string> {
    const remotes = await this.remotes();
    return remotes.includes('origin') ? 'origin' : (remotes[0] ?? 'origin');
  }

  /**
   * Advice for an error message on how to fetch all branches. A plain `git fetch` brings no other branch into a
   * single-branch clone.
   */
  async fetchRemedy(): Promise<string> {
    const remote = await this.mainRemote();
    const { isShallow } = await this.state();
    const command = `git fetch${isShallow ? ' --unshallow' : ''} --tags ${shellQuote(remote)} ${shellQuote(`+refs/heads/*:refs/remotes/${remote}/*`)}`;
    return isShallow
      ? `Run \`${command}\`; in GitHub Actions, give actions/checkout \`fetch-depth: 0\`. ${SKIP_REMEDY}`
      : `Run \`${command}\`.`;
  }

  async lines(args: readonly string[], separator: string | RegExp = /\r?\n/): Promise<string[]> {
    return (await getOrCreate(this.answers, args.join('\0'), () => this.run(args))).split(separator).filter(Boolean);
  }

  async run(args: readonly string[]): Promise<string> {
    return (await runGit(this.root, args)).toString();
  }

  findCommit(ref: string): Promise<string | undefined> {
    // eslint-disable-next-line no-control-regex -- a line break would be a second request
    if (/^-|[\u0000-\u001f]/.test(ref))
      throw new InputError(`${JSON.stringify(ref)} is not a git ref. Give a branch, a tag or a commit.`);
    return getOrCreate(this.commits, ref, async () => {
      // Forking a process slows the memory writes that follow it, so both git processes are started together.
      const [state, commit] = [this.state(), this.objects.read(`${ref}^{commit}`)];
      await allInOrder<unknown>([state, commit]);
      // Git would prefer a local branch or tag that someone has named `origin/main` by mistake.
      const isRemote = (await state).remoteBranches.includes(ref);
      return isRemote ? this.findCommit(`refs/remotes/${ref}`) : (await commit)?.id;
    });
  }

  /** `usedBy` names the pointer or option in errors. */
  async commit(ref: string, usedBy: string): Promise<string> {
    const id = await this.findCommit(ref);
    if (id) return id;
    if (/^0{40,}$/.test(ref)) {
      throw new InputError(
        `${usedBy}: the ref is all zeros, which CI gives for the first push of a branch. Compare with the main branch instead.`,
      );
    }
    const cause = (await this.state()).isShallow
      ? `this is a shallow clone, and it lacks the ref "${ref}".`
      : `git does not know the ref "${ref}". Check its spelling, or fetch it.`;
    throw new InputError(`${usedBy}: ${cause} ${await this.fetchRemedy()}`);
  }

  /** The merge bases of `first` with a merge of the others. None of them contains another. */
  async findMergeBases(first: string, others: readonly string[]): Promise<string[]> {
    if (others.includes(first)) return [first];
    // Sorted, so that both orders of two commits share one cached answer.
    const commits = others.length === 1 ? [first, ...others].sort() : [first, ...others];
    return this.lines(['merge-base', '--all', ...commits]);
  }

  async findMergeBase(first: string, others: readonly string[]): Promise<string | undefined> {
    return (await this.findMergeBases(first, others))[0];
  }

  /** The entries of a tree, or of a commit's root. */
  folder(id: string): Promise<Map<string, TreeEntry>> {
    return getOrCreate(this.folders, id, async () => {
      const tree = await this.objects.read(`${id}^{tree}`);
      if (!tree)
        throw new UnavailableError(
          `The repository at ${this.root} lacks the tree of ${id}. Fetch it with \`git fetch --refetch\`.`,
        );
      const entries = new Map<string, TreeEntry>();
      const { content } = tree;
      // Each entry is `<mode> <name>\0<id as bytes>`.
      for (let start = 0; start < content.length;) {
        const space = content.indexOf(' ', start);
        const end = content.indexOf(0, space);
        const next = end + 1 + tree.id.length / 2;
        const type = ENTRY_TYPES[content.toString('latin1', start, space)] ?? 'file';
        entries.set(content.toString('utf8', space + 1, end), { id: content.toString('hex', end + 1, next), type });
        start = next;
      }
      return entries;
    });
  }
}
