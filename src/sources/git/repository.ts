import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { allInOrder, getOrCreate, once, unique } from '../../support/collections';
import { codeOf, InputError } from '../../support/errors';
import { shellQuote } from '../../support/strings';
import { realPath } from '../files/paths';
import { childProcess } from './lazy';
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

export const SKIP_REMEDY =
  "For a build that needs only codegen's other outputs, set GRAPHQL_CHANGELOG=off to skip the changelog.";

interface RepositoryState {
  readonly isShallow: boolean;
  readonly gitDir: string;
  /** The other parents of a merge in progress. */
  readonly merging: readonly string[];
  /** Such as `origin/main`. */
  readonly remoteBranches: readonly string[];
}

export function findRepositoryRoot(path: string): string | undefined {
  for (let folder = realPath(path); ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** A git repository as it is during one run. Answers from git are cached, except those of `run`. */
export class Repository {
  readonly objects: GitObjects;
  private readonly commits = new Map<string, Promise<string | undefined>>();
  private readonly answers = new Map<string, Promise<string>>();
  private readonly folders = new Map<string, Promise<Map<string, TreeEntry>>>();

  constructor(readonly root: string) {
    this.objects = new GitObjects(root);
  }

  readonly state = once(async (): Promise<RepositoryState> => {
    const questions = ['--is-shallow-repository', '--absolute-git-dir', '--symbolic', '--remotes'];
    const [shallow, gitDir = '', ...remoteBranches] = await this.lines(['rev-parse', ...questions]);
    const mergeHead = join(gitDir, 'MERGE_HEAD');
    const merging = existsSync(mergeHead) ? (readFileSync(mergeHead, 'utf8').match(/\w+/g) ?? []) : [];
    return { isShallow: shallow === 'true', gitDir, merging, remoteBranches };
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

  async ignores(path: string): Promise<boolean> {
    return (await this.lines(['check-ignore', '--', path])).length > 0;
  }

  async remotes(): Promise<string[]> {
    const fetched = (await this.state()).remoteBranches.map((name) => name.slice(0, name.indexOf('/')));
    return unique([...(await this.lines(['remote'])), ...fetched]);
  }

  /**
   * Advice for an error message on how to fetch all branches. A plain `git fetch` brings no other branch into a
   * single-branch clone.
   */
  async fetchRemedy(): Promise<string> {
    const remotes = await this.remotes();
    const remote = remotes.includes('origin') ? 'origin' : (remotes[0] ?? 'origin');
    const { isShallow } = await this.state();
    const command = `git fetch${isShallow ? ' --unshallow' : ''} --tags ${shellQuote(remote)} ${shellQuote(`+refs/heads/*:refs/remotes/${remote}/*`)}`;
    return isShallow
      ? `Run \`${command}\`; in GitHub Actions, give actions/checkout \`fetch-depth: 0\`. ${SKIP_REMEDY}`
      : `Run \`${command}\`.`;
  }

  async lines(args: readonly string[], separator: string | RegExp = /\r?\n/): Promise<string[]> {
    return (await getOrCreate(this.answers, args.join('\0'), () => this.run(args))).split(separator).filter(Boolean);
  }

  /**
   * Runs git and returns its output. Exit code 1 with nothing on stderr is git's way of saying "none", and is no error.
   */
  run(args: readonly string[]): Promise<string> {
    return new Promise((resolve, reject) => {
      childProcess().execFile('git', args, { cwd: this.root, maxBuffer: 2 ** 29 }, (error, stdout, stderr) => {
        if (!error || (codeOf(error) === 1 && stderr === '')) resolve(stdout);
        else if (codeOf(error) === 'ENOENT')
          reject(new InputError(`git is not on the PATH. Install it, or give a file as the baseline. ${SKIP_REMEDY}`));
        else reject(new InputError(`git failed in ${this.root}: ${stderr.trim() || error.message}\n${SKIP_REMEDY}`));
      });
    });
  }

  findCommit(ref: string): Promise<string | undefined> {
    // eslint-disable-next-line no-control-regex -- a line break would be a second request
    if (/^-|[\u0000-\u001f]/.test(ref))
      throw new InputError(`${JSON.stringify(ref)} is not a git ref. Give a branch, a tag or a commit.`);
    return getOrCreate(this.commits, ref, async () => {
      // Forking a process slows the memory writes that follow it, so both git processes are started together.
      const [state, commit] = [this.state(), this.objects.read(`${ref}^{commit}`)];
      await allInOrder<unknown>([state, commit]);
      return (await commit)?.id;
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
    if ((await this.state()).isShallow)
      throw new InputError(
        `${usedBy}: this is a shallow clone, and it lacks the ref "${ref}". ${await this.fetchRemedy()}`,
      );
    throw new InputError(
      `${usedBy}: git does not know the ref "${ref}". Check its spelling, or fetch it. ${await this.fetchRemedy()}`,
    );
  }

  /** The merge base of `first` with a merge of the others. */
  async findMergeBase(first: string, others: readonly string[]): Promise<string | undefined> {
    if (others.includes(first)) return first;
    // Sorted, so that both orders of two commits share one cached answer.
    const commits = others.length === 1 ? [first, ...others].sort() : [first, ...others];
    return (await this.lines(['merge-base', ...commits]))[0];
  }

  /** The entries of a tree, or of a commit's root. */
  folder(id: string): Promise<Map<string, TreeEntry>> {
    return getOrCreate(this.folders, id, async () => {
      const tree = await this.objects.read(`${id}^{tree}`);
      if (!tree)
        throw new InputError(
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
