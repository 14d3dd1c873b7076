import { basename } from 'node:path';
import type { Loader } from '@graphql-tools/utils';
import type { ParsedSource, SourceText } from '../../schema/model/schema';
import { isGraphQLSchema } from '../../schema/parse/from-graphql-schema';
import { sourceFromInput } from '../../schema/parse/from-input';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { asList, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { DISK } from '../files/file-tree';
import type { TextFile } from '../files/found-file';
import {
  hasMarkedTemplate,
  interpolatesUnknownText,
  pluck,
  pluckWithMarked,
  warnOfInterpolatedDefinition,
} from './code-files';
import type { ReadContext } from './find-files';
import { loadSources, sourceFromLoaderResult, withLoadErrors } from './graphql-tools';
import { importTypeScript } from './installed-codegen';
import type { PointerOptions } from './pointers';

const isSchema = (value: unknown): boolean =>
  typeof value === 'string' ||
  isGraphQLSchema(value) ||
  (isRecord(value) && ('definitions' in value || '__schema' in value || 'data' in value));

/** The export under the first of these names, or else the holder itself. */
const exportOf = (holder: unknown, ...names: string[]): unknown =>
  isRecord(holder) ? (names.map((name) => holder[name]).find(Boolean) ?? holder) : holder;

/**
 * Runs a module with graphql-tools' loader, and returns the schema that it exports. If that fails for a TypeScript
 * file, it is run the way codegen runs its config.
 */
async function runModule(base: string, { path, name }: TextFile, options: PointerOptions): Promise<ParsedSource[]> {
  const { CodeFileLoader } = await import('@graphql-tools/code-file-loader');
  const loader: Loader = { load: (_, all) => new CodeFileLoader().handleSinglePath(path, { ...all, noPluck: true }) };
  try {
    const sources = await loadSources({ text: path, options }, base, name, loader);
    return sources.map((source) => sourceFromLoaderResult(source, name));
  } catch (error) {
    const module = /\.[cm]?tsx?$/.test(path) ? await importTypeScript(path) : undefined;
    if (module === undefined) throw error;
    const exported = await exportOf(await exportOf(module, 'schema', 'typeDefs', 'default'), 'schema', 'typeDefs');
    const read = (value: unknown): ParsedSource =>
      isGraphQLSchema(value) ? sourceFromLoaderResult({ schema: value }, name) : sourceFromInput(value, basename(path));
    return asList(exported).filter(isSchema).map(read);
  }
}

const DEFINES_TYPES = /^\s*(extend\s+)?(type|interface|union|enum|input|scalar|directive|schema)\s+[A-Za-z_@{]/m;

/** The type definitions in a file's `#graphql` strings. None if they would be only a part of what running it gives. */
async function markedDefinitions(file: TextFile, options: PointerOptions): Promise<SourceText[]> {
  if (!hasMarkedTemplate(file.text) || interpolatesUnknownText(file.text)) return [];
  return (await pluckWithMarked(file, options)).filter(({ body }) => DEFINES_TYPES.test(body));
}

const BUILDS_SCHEMA =
  /\b(typeDefs|buildSchema|makeExecutableSchema|GraphQLSchema)\b|[`'"]\s*(extend\s+)?(type|input|enum|scalar|union|interface)\s+[A-Z]/;

function assertMayLackSchema({ name, tree, isNamed, text }: TextFile, { noRequire }: PointerOptions): void {
  // A module that builds a schema is run when it is on disk, but never at a ref. Skipping it there in silence would
  // leave its types out of the baseline.
  const isLeftOut = tree !== DISK && !noRequire && BUILDS_SCHEMA.test(text.replace(/#[ ]?graphql\b/gi, ''));
  if (!isNamed && !isLeftOut) return;
  throw tree === DISK
    ? new InputError(
        `${name} has no schema in a gql tag or an export.`,
        'Export the schema from it as `schema` or by default.',
      )
    : new InputError(
        `${name}${tree.where} has no schema in a gql tag.`,
        'Code at a ref is never run: commit the schema as SDL, use the preset, or exclude the file.',
      );
}

/** The schema in a code file of any file tree. The stock loader reads only the disk, and only UTF-8. */
export async function sourcesFromCode(
  { base, definitions, warn }: ReadContext,
  file: TextFile,
  options: PointerOptions,
): Promise<ParsedSource[]> {
  const { path, name, tree, text } = file;
  const tags = options.noPluck ? [] : await pluck(file, options);
  if (tags.length > 0) warnOfInterpolatedDefinition(name, text, warn);
  // Codegen runs a module without tags. Only the checked-out code can be run, and one without exports in vain.
  const isModule = tags.length === 0 && !options.noRequire;
  const marked = isModule && !options.noPluck ? await markedDefinitions(file, options) : [];
  const isRun = isModule && tree === DISK && (marked.length === 0 || /\bexports?\b/.test(text));
  const exported = isRun ? await withLoadErrors({ text: path, options }, name, runModule(base, file, options)) : [];
  const found = exported.length > 0 ? exported : [...tags, ...marked].map((each) => sourceFromSdl(each, definitions));
  const sources = found.filter(({ parts }) => parts.length > 0);
  if (sources.length === 0) assertMayLackSchema(file, options);
  return sources;
}
