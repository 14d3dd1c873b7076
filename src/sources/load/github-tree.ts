import { join, relative, resolve } from 'node:path';
import { isRecord, once } from '../../support/collections';
import { InputError } from '../../support/errors';
import { type FileTree, globMatcher, isGlob } from '../files/file-tree';
import { withForwardSlashes } from '../files/paths';
import { HttpClient } from '../network/http';
import type { ParsedPointer } from './pointers';
import { parseJson } from './schema-text';

/** A `FileTree` needs absolute paths, so the repository's files get this made-up root. The disk is never read. */
const ROOT = resolve('/');

function remedyForStatus(status: number, headers: Headers, hasToken: boolean): string | undefined {
  if (headers.get('x-ratelimit-remaining') === '0')
    return `The rate limit is used up: ${hasToken ? 'try again later' : 'set GITHUB_TOKEN'}.`;
  if (status === 404)
    return 'Check the repository, the ref and the path. A private repository needs `token` or GITHUB_TOKEN.';
  return status === 401 || status === 403
    ? 'Check that `token` or GITHUB_TOKEN is valid and may read the contents.'
    : undefined;
}

function mayReachInto(glob: string, folder: string): boolean {
  const [patterns, names] = [glob.split('/'), folder.split('/')];
  for (const [index, name] of names.entries()) {
    const pattern = patterns[index] ?? '';
    if (pattern.includes('**')) return true;
    if (index === patterns.length - 1 || (!isGlob(pattern) && pattern !== name)) return false;
  }
  return true;
}

/** Reads through GitHub's REST API: its GraphQL API cuts large files short. */
export function openGitHub({ text, options }: ParsedPointer): { tree: FileTree; base: string; path: string } {
  const [, repository, ref, path] = /^github:([\w.-]+\/[\w.-]+)#([^:]+):\/?(.+)$/.exec(text) ?? [];
  if (!repository || !ref || !path)
    throw new InputError(`${text} is not complete. Write it as github:owner/repo#ref:path.`);
  const token = options.token ?? process.env.GITHUB_TOKEN;
  const api =
    (typeof options.apiUrl === 'string' && options.apiUrl) || process.env.GITHUB_API_URL || 'https://api.github.com';
  const client = new HttpClient(text, options, token ? { authorization: `Bearer ${token}` } : {});
  const inRepository = (absolute: string): string => withForwardSlashes(relative(ROOT, absolute));

  async function get(route: string, accept: string): Promise<Buffer> {
    const headers = { accept, 'user-agent': 'graphql-codegen-changelog', 'x-github-api-version': '2022-11-28' };
    const reply = await client.request(`${api.replace(/\/$/, '')}/repos/${repository}/${route}`, { headers });
    if (reply.status >= 300)
      throw client.statusError(reply, remedyForStatus(reply.status, reply.headers, Boolean(token)));
    if (/text\/html/.test(reply.headers.get('content-type') ?? '')) {
      throw new InputError(
        `${text} was answered with an HTML page, such as a login page. Check GITHUB_API_URL and any proxy.`,
      );
    }
    return reply.body;
  }

  const allFiles = once(async (): Promise<string[]> => {
    const listing = parseJson(
      (await get(`git/trees/${encodeURIComponent(ref)}?recursive=1`, 'application/vnd.github+json')).toString(),
      text,
    );
    if (!isRecord(listing) || !Array.isArray(listing.tree) || listing.truncated) {
      throw new InputError(
        `GitHub does not list all files of ${repository}, so the glob in ${text} could miss some. Name each file.`,
      );
    }
    const entries = listing.tree.filter(isRecord);
    const submodule = entries.find((entry) => entry.type === 'commit' && mayReachInto(path, String(entry.path)));
    if (submodule) {
      throw new InputError(
        `${String(submodule.path)} is a git submodule, whose files GitHub does not list for ${text}. Narrow the glob, and give the submodule a pointer of its own.`,
      );
    }
    return entries.flatMap((entry) => (entry.type === 'blob' ? String(entry.path) : []));
  });
  const below = async (folder: string): Promise<string[]> => {
    const prefix = inRepository(folder) && `${inRepository(folder)}/`;
    return (await allFiles()).filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length));
  };

  const tree: FileTree = {
    id: `github:${repository}#${ref}`,
    where: ` at ${repository}#${ref}`,
    async kindOf(absolute) {
      // Without a glob, skip listing the repository: reading a missing file fails with its own error.
      if (!isGlob(path) || (await allFiles()).includes(inRepository(absolute))) return 'file';
      return (await below(absolute)).length > 0 ? 'folder' : undefined;
    },
    read(absolute) {
      const encoded = inRepository(absolute).split('/').map(encodeURIComponent).join('/');
      return get(`contents/${encoded}?ref=${encodeURIComponent(ref)}`, 'application/vnd.github.raw+json');
    },
    match: async (folder, glob) =>
      (await below(folder)).filter(await globMatcher(glob)).map((file) => join(folder, file)),
  };
  return { tree, base: ROOT, path };
}
