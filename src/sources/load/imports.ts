import { createRequire } from 'node:module';
import { dirname, posix, relative, resolve } from 'node:path';
import { definitionKey, type SourceDefinition } from '../../schema/model/schema';
import { definitionsFromDocument } from '../../schema/parse/from-document';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { getOrCreate, groupBy, isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { DISK, expandPattern } from '../files/file-tree';
import { type FoundFile, readText, type TextFile } from '../files/found-file';
import { realPath, withForwardSlashes } from '../files/paths';
import type { ReadContext } from './find-files';
import type { PointerOptions } from './pointers';

// Follows `#import` comments in GraphQL files, on disk, at a commit or on GitHub.

/** The second group is a `# import` comment up to its path, and the third the path. The first skips block strings. */
const IMPORT_LINE =
  /("""[^]*?(?<!\\)""")|^([ \t]*#[ \t]*import[ \t]+(?![ \t])(?:[^"'\n]*[ \t]from[ \t]+)?)["']([^"'\n]+)["']/gm;

/** Jumping from `#` to `#` is several times quicker than a search with a regular expression. */
function mentionsImport(text: string): boolean {
  for (let at = text.indexOf('#'); at >= 0; at = text.indexOf('#', at + 1)) {
    if (/^#[ \t]*import[ \t]/.test(text.slice(at, at + 100))) return true;
  }
  return false;
}

function importedPaths(text: string): string[] {
  if (!mentionsImport(text)) return [];
  return [...text.matchAll(IMPORT_LINE)].flatMap((match) => match[3] ?? []);
}

/** Lighthouse's `#import parts/*.graphql`, which brings whole files. The first group skips block strings. */
const BARE_IMPORT = /("""[^]*?(?<!\\)""")|^[ \t]*#[ \t]*import[ \t]([^"'\n]*?(?:\.g(?:raph)?qls?|\/\*));?[ \t]*\r?$/gim;

function bareImports(text: string): string[] {
  return mentionsImport(text) ? [...text.matchAll(BARE_IMPORT)].flatMap((match) => match[2]?.trim() ?? []) : [];
}

export const hasImports = (text: string): boolean => importedPaths(text).length + bareImports(text).length > 0;

function importedFile(from: FoundFile, path: string, tree = from.tree): FoundFile {
  const name = posix.join(posix.dirname(from.name), withForwardSlashes(relative(dirname(from.path), path)));
  return { tree, path, name, isNamed: true };
}

async function resolveBareImport(from: FoundFile, written: string, warn: Warn): Promise<FoundFile[]> {
  const { files, isGlob } = await expandPattern(from.tree, dirname(from.path), written);
  const missing = `${from.name} has "#import ${written}", which leads to no file${from.tree.where}.`;
  if (files.length === 0 && (!isGlob || /\s/.test(written)))
    throw new InputError(missing, 'Put the path in quotes, or correct it.');
  if (files.length === 0) warn(missing);
  return files.map((path) => importedFile(from, path));
}

/** The option `pathAliases` of graphql-tools: the first mapping that fits, from its `rootDir`. */
function aliasedPath(written: string, { pathAliases }: PointerOptions): string | undefined {
  if (!isRecord(pathAliases) || !isRecord(pathAliases.mappings)) return undefined;
  for (const [alias, target] of Object.entries(pathAliases.mappings)) {
    const prefix = alias.replace(/\*$/, '');
    if (alias === prefix ? written !== alias : !written.startsWith(prefix)) continue;
    const path = String(target).replace(/\*$/, () => written.slice(prefix.length));
    return path.startsWith('.')
      ? realPath(resolve(typeof pathAliases.rootDir === 'string' ? pathAliases.rootDir : '.', path))
      : path;
  }
  return undefined;
}

async function resolveImport(from: FoundFile, given: string, options: PointerOptions): Promise<FoundFile> {
  const written = aliasedPath(given, options) ?? given;
  const beside = resolve(dirname(from.path), written);
  if ((await from.tree.kindOf(beside)) === 'file') return importedFile(from, beside);
  try {
    const installed = written.startsWith('.')
      ? undefined
      : createRequire(from.path).resolve(written.replace(/^require:/, ''));
    // A workspace package is read from the same revision. Any other is not in git, so the installed version is used.
    if (installed)
      return importedFile(from, installed, (await from.tree.kindOf(installed)) === 'file' ? from.tree : DISK);
  } catch {
    // Reported below.
  }
  throw new InputError(
    `${from.name} imports ${given}, which does not exist${from.tree.where}.`,
    'Correct the import, or restore the file.',
  );
}

export interface ImportedFile extends TextFile {
  /** The absolute path of each import, by its path as written. */
  readonly targets: ReadonlyMap<string, string>;
}

/** A file and all that its `#import` comments lead to, in the same tree. */
export async function followImports(entry: TextFile, options: PointerOptions, warn: Warn): Promise<ImportedFile[]> {
  const pending = new Map<string, FoundFile>([[entry.path, entry]]);
  const visit = (file: FoundFile): FoundFile => getOrCreate(pending, file.path, () => file);
  const files: ImportedFile[] = [];
  for (const file of pending.values()) {
    const text = file === entry ? entry.text : await readText(warn, file);
    const targets = new Map<string, string>();
    for (const written of importedPaths(text)) {
      const target = await resolveImport(file, written, options);
      targets.set(written, target.path);
      visit(target);
    }
    for (const written of bareImports(text)) (await resolveBareImport(file, written, warn)).forEach(visit);
    files.push({ ...file, text, targets });
  }
  return files;
}

/**
 * The definitions of a file and of its imports. graphql-tools decides which ones the imports select, as it does for
 * codegen. We parse the files too, to keep each definition's location.
 */
export async function definitionsWithImports(
  { base, warn }: ReadContext,
  entry: TextFile,
  options: PointerOptions,
): Promise<SourceDefinition[]> {
  const files = await followImports(entry, options, warn);
  const written = files.flatMap(({ name, text }) => sourceFromSdl({ file: name, body: text }).parts);
  if (files.some(({ text }) => bareImports(text).length > 0)) return written;
  const keyOf = (path: string | undefined): string => `file-${files.findIndex((file) => file.path === path)}`;
  const contents = files.map(({ path: own, text, targets }) => {
    const relink = (match: string, block?: string, start?: string, path = ''): string =>
      block ? match : `${start}"${keyOf(targets.get(path))}"`;
    return [keyOf(own), text.replace(IMPORT_LINE, relink)] as const;
  });

  const { processImport } = await import('@graphql-tools/import');
  let selected: Map<string, SourceDefinition[]>;
  try {
    const document = processImport(keyOf(entry.path), base, Object.fromEntries(contents));
    selected = groupBy(definitionsFromDocument(document), ({ definition }) => definitionKey(definition));
  } catch (error) {
    throw new InputError(`The imports of ${entry.name} cannot be resolved: ${messageOf(error).trim()}`);
  }
  return written.flatMap((part) => {
    const chosen = (selected.get(definitionKey(part.definition)) ?? []).filter(
      ({ definition }) => definition.kind === part.definition.kind,
    );
    const signatures = new Set(
      chosen.flatMap(({ definition }) => definition.members.map(({ name, type }) => `${name} ${type}`)),
    );
    const members = part.definition.members.filter(({ name, type }) => signatures.has(`${name} ${type}`));
    const isChosen = chosen.length > 0 && (members.length > 0 || part.definition.members.length === 0);
    return isChosen ? { ...part, definition: { ...part.definition, members } } : [];
  });
}
