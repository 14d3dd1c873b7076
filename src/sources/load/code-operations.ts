import { dirname, extname } from 'node:path';
import type { SourceText } from '../../schema/model/schema';
import { once } from '../../support/collections';
import type { Plucked } from '../cache/plucks';
import { decode, isLfsPointer } from '../files/decode';
import { readDiskFile } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { GitTree } from '../git/tree';
import {
  embeddedSource,
  hasMarkedTemplate,
  interpolatedSelectionMessage,
  interpolatesInside,
  pluckWithMarked,
} from './code-files';
import { fastPluck } from './fast-pluck';
import type { FileAccess } from './find-files';
import { manifestIn, resolveFrom } from './installed-codegen';
import { mayHoldTags } from './may-hold-tags';
import type { PointerOptions } from './pointers';

// Gets the operations out of a code file, and parses the code only if it may hold some and no earlier run has seen it.

const pluckerVersion = once((): unknown => {
  const manifest = resolveFrom(__dirname, '@graphql-tools/graphql-tag-pluck/package.json');
  return manifest && manifestIn(dirname(manifest)).version;
});

/** What plucking depends on beside the content. Undefined if `pluckConfig` has a function, which may depend on anything. */
function factsOf(path: string, { pluckConfig }: PointerOptions): string | undefined {
  const functions: unknown[] = [];
  const facts = JSON.stringify([pluckerVersion(), extname(path), pluckConfig], (_, value: unknown) => {
    if (typeof value === 'function') functions.push(value);
    // An option that is set to `undefined` turns its default off.
    return value === undefined ? { unset: true } : value;
  });
  return functions.length === 0 ? facts : undefined;
}

function workTreeCopy(path: string): Buffer | undefined {
  try {
    return readDiskFile(path);
  } catch {
    // The commit's own file is read instead.
    return undefined;
  }
}

/** Most files of a commit are the same in the work tree, which is far quicker to read. */
async function bytesOf({ tree, path }: FoundFile): Promise<Buffer> {
  if (!(tree instanceof GitTree)) return tree.read(path);
  const copy = workTreeCopy(path);
  // A copy that is no plain text may still await its git filter.
  const isPlain = copy && !isLfsPointer(copy) && !copy.includes(0);
  return isPlain && (await tree.stores(path, copy)) ? copy : tree.read(path);
}

/** The `gql` tags and `#graphql` strings of a code file. */
export async function operationTemplates(
  { plucks, warn }: FileAccess,
  file: FoundFile,
  options: PointerOptions,
): Promise<SourceText[]> {
  const { path, name, tree } = file;
  const bytes = await bytesOf(file);
  const code = decode(bytes, name + tree.where, warn);
  if (!mayHoldTags(path, code, Boolean(options.pluckConfig)) && !hasMarkedTemplate(code)) return [];

  async function parse(): Promise<Plucked> {
    const bodies = options.pluckConfig ? undefined : await fastPluck(path, code);
    const found =
      bodies?.map((body) => embeddedSource(name, body, code)) ??
      (await pluckWithMarked({ ...file, text: code }, options));
    return {
      templates: found.map(({ body, linesBefore }) => ({ body, linesBefore })),
      interpolates: found.length > 0 && interpolatesInside(code),
    };
  }
  const facts = factsOf(path, options);
  const { templates, interpolates } = await (facts === undefined ? parse() : plucks.get(bytes, facts, parse));
  if (interpolates) warn(interpolatedSelectionMessage(name));
  return templates.map((template) => ({ file: name, ...template }));
}
