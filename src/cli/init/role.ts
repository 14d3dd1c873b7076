import { readDiskFile } from '../../sources/files/file-tree';
import { CODE_FILE } from '../../sources/files/kinds';
import { hasMarkedTemplate } from '../../sources/load/code-files';
import { type FileSearch, findFiles } from '../../sources/load/find-files';
import { isOnDisk, parsePointers } from '../../sources/load/pointers';
import { asList, unique } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import { Expression, isMapping, UNKNOWN_KEYS } from './config-text';

// What a config's text tells of whose API it names. The config is not run for this.

export type Origin = 'url' | 'package' | 'files';

/** A name such as `API_URL` or `endpoint`, in code or in a `${…}`. */
const NAMES_ADDRESS = /https?:\/\/|(url|uri|endpoint)(?![a-z])/i;

function originOfPointer(pointer: unknown): Origin {
  if (isMapping(pointer)) {
    // A computed key is an address with its headers.
    const isAddress = (key: string): boolean => key === UNKNOWN_KEYS || valueHasHeaders(pointer[key]);
    return Object.keys(pointer).some(isAddress) ? 'url' : originOf(Object.keys(pointer));
  }
  const isCode = pointer instanceof Expression;
  const text = isCode ? pointer.source : String(pointer);
  if (/\bnode_modules\b|\b(require|meta)\.resolve\(\s*['"`][^./]/.test(text)) return 'package';
  const isComputed = isCode || text.startsWith('${');
  return /^(https?:\/\/|github:)/i.test(text) || (isComputed && NAMES_ADDRESS.test(text)) ? 'url' : 'files';
}

const valueHasHeaders = (options: unknown): boolean => isMapping(options) && 'headers' in options;

/** A client may add files of its own to the API's schema, so the furthest origin counts. */
export function originOf(schema: unknown): Origin {
  const origins = asList(schema).map(originOfPointer);
  return origins.includes('url') ? 'url' : origins.includes('package') ? 'package' : 'files';
}

/** The environment variables that a config reads, without those that a runner sets. */
export function variablesIn(path: string, source: string): string[] {
  const pattern = /\.[cm]?[jt]s$/.test(path) ? /\bprocess\.env(?:\.|\[['"])([A-Za-z_]\w*)/g : /\$\{([A-Za-z_]\w*)/g;
  return unique([...source.matchAll(pattern)].flatMap(([, name]) => name ?? [])).filter(
    (name) => !/^(CI|NODE_ENV|HOME|PWD|PATH|GITHUB_(?!TOKEN$)\w*|CI_\w*)$/.test(name),
  );
}

const TAG = /\b(gql|graphql)\s{0,20}\(?\s{0,20}`|\/\*\s{0,20}graphql\s{0,20}\*\//i;

/** Whether all operations are in `#graphql` strings. Codegen then finds no document, and stops. */
export async function hasOnlyMarkedStrings(search: FileSearch, documents: unknown): Promise<boolean> {
  const written = asList(documents);
  if (!written.every((pointer) => typeof pointer === 'string')) return false;
  const pointers = parsePointers(written);
  let hasMarked = false;
  for (const pointer of pointers.filter(isOnDisk))
    for (const { path, name } of (await ignoreInputError(findFiles(search, pointer, pointers))) ?? []) {
      if (!CODE_FILE.test(path)) return false;
      const text = readDiskFile(path, name)?.toString() ?? '';
      if (hasMarkedTemplate(text)) hasMarked = true;
      else if (TAG.test(text)) return false;
    }
  return hasMarked;
}
