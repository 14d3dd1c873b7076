import { basename } from 'node:path';
import type { BaseLoaderOptions, Loader, Source } from '@graphql-tools/utils';
import type { SourceText } from '../../schema/model/schema';
import { isGraphQLSchema } from '../../schema/parse/from-graphql-schema';
import { sourceFromInput } from '../../schema/parse/from-input';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { asList, isRecord } from '../../support/collections';
import { DISK } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { CODE_FILE } from '../files/kinds';
import {
  hasMarkedTemplate,
  interpolatesUnknownText,
  pluck,
  pluckWithMarked,
  warnOfInterpolatedDefinition,
} from './code-files';
import { toLoaderResult } from './graphql-tools';
import { definitionsWithImports } from './imports';
import { importTypeScript } from './installed-codegen';
import type { PointerOptions } from './pointers';
import type { ReadContext } from './read-context';

/**
 * Runs a module with graphql-tools' loader, and returns the schema that it exports. If that fails for a TypeScript
 * file, it is run the way codegen runs its config.
 */
async function runModule(path: string, options: PointerOptions): Promise<Source[]> {
  const { CodeFileLoader } = await import('@graphql-tools/code-file-loader');
  try {
    return await new CodeFileLoader().handleSinglePath(path, { ...options, noPluck: true });
  } catch (error) {
    let exported = /\.[cm]?tsx?$/.test(path) ? await importTypeScript(path) : undefined;
    if (exported === undefined) throw error;
    for (const keys of [
      ['schema', 'typeDefs', 'default'],
      ['schema', 'typeDefs'],
    ]) {
      const holder = exported;
      if (isRecord(holder)) exported = await Promise.resolve(keys.map((key) => holder[key]).find(Boolean) ?? holder);
    }
    const isSchema = (value: unknown): boolean =>
      typeof value === 'string' ||
      isGraphQLSchema(value) ||
      (isRecord(value) && ('definitions' in value || '__schema' in value || 'data' in value));
    return asList(exported)
      .filter(isSchema)
      .map((value) =>
        isGraphQLSchema(value)
          ? { location: path, schema: value }
          : toLoaderResult(path, sourceFromInput(value, basename(path))),
      );
  }
}

const DEFINES_TYPES = /^\s*(extend\s+)?(type|interface|union|enum|input|scalar|directive|schema)\s+[A-Za-z_@{]/m;

/** The type definitions in a file's `#graphql` strings. None if they would be only a part of what running it gives. */
async function markedDefinitions(file: FoundFile, text: string, options: PointerOptions): Promise<SourceText[]> {
  if (!hasMarkedTemplate(text) || interpolatesUnknownText(text)) return [];
  return (await pluckWithMarked(file, text, options)).filter(({ body }) => DEFINES_TYPES.test(body));
}

/**
 * A graphql-tools loader for a code file, or SDL with `#import`, in any file tree. The stock loaders read only the
 * disk, and only UTF-8.
 */
export function fileLoader(
  { base, definitions, warn }: ReadContext,
  file: FoundFile,
  text: string,
): Loader<PointerOptions & BaseLoaderOptions> {
  const { path, name, tree } = file;
  return {
    async load(_, options = {}) {
      if (!CODE_FILE.test(path))
        return [
          toLoaderResult(path, {
            parts: await definitionsWithImports(file, text, base, options, warn),
            missingFeatures: [],
          }),
        ];
      const tags = options.noPluck ? [] : await pluck(file, text, options);
      if (tags.length > 0) warnOfInterpolatedDefinition(name, text, warn);
      const loaded = (texts: SourceText[]): Source[] =>
        texts.map((tag) => toLoaderResult(path, sourceFromSdl(tag, definitions)));
      if (tags.length > 0 || options.noRequire) return loaded(tags);
      // Codegen runs a module without tags. Only the checked-out code can be run, and one without exports in vain.
      const marked = options.noPluck ? [] : await markedDefinitions(file, text, options);
      const isRun = tree === DISK && (marked.length === 0 || /\bexports?\b/.test(text));
      const exported = isRun ? await runModule(path, options) : [];
      return exported.length > 0 ? exported : loaded(marked);
    },
  };
}
