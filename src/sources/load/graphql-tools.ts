import type { Loader, Source } from '@graphql-tools/utils';
import { UNNAMED_SOURCE } from '../../schema/model/locate';
import type { ParsedSource } from '../../schema/model/schema';
import type { DefinitionStore } from '../../schema/parse/definition-store';
import { definitionsFromDocument, sourceOf } from '../../schema/parse/from-document';
import { sourceFromGraphQLSchema } from '../../schema/parse/from-graphql-schema';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { asList } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { HttpClient } from '../network/http';
import { embeddedSource } from './code-files';
import type { ParsedPointer } from './pointers';

/** Converts a graphql-tools `Source`, whether we or codegen loaded it, to our model. */
export function sourceFromLoaderResult(
  { schema, rawSDL, document }: Source,
  name: string,
  fileText?: string,
  store?: DefinitionStore,
): ParsedSource {
  if (schema) {
    const { parts, missingFeatures } = sourceFromGraphQLSchema(schema);
    // Drop locations in a string that the code passed to `buildSchema`: its line numbers match no file.
    return {
      missingFeatures,
      parts: parts.map((part) => (part.source?.file === UNNAMED_SOURCE ? { ...part, source: undefined } : part)),
    };
  }
  // For a file, `rawSDL` is printed anew and has other lines than the text that was parsed.
  const sources = new Set(document?.definitions.map(sourceOf));
  const text = (sources.size === 1 ? [...sources][0]?.body : undefined) ?? rawSDL;
  if (text !== undefined) return sourceFromSdl(embeddedSource(name, text, fileText), store);
  return { parts: document ? definitionsFromDocument(document) : [], missingFeatures: [] };
}

/** Words the failure of code that is not ours, without its stack and the pointer's credentials. */
export function withLoadErrors<T>({ text, options }: ParsedPointer, name: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
    if (cause instanceof InputError) throw cause;
    const said = messageOf(cause).replace(/\n[ \t]+at .*/s, '');
    throw new InputError(`${name} cannot be loaded: ${new HttpClient(text, options).secrets.quote(said.trim())}`);
  });
}

/** Loads a pointer through graphql-tools, with this loader unless the pointer names its own. */
export async function loadSources(
  pointer: ParsedPointer,
  cwd: string,
  name: string,
  loader?: Loader,
): Promise<Source[]> {
  const { loadTypedefs, NoTypeDefinitionsFound } = await import('@graphql-tools/load');
  const options = { cwd, loaders: [...asList(loader)], assumeValidSDL: true };
  const loading = loadTypedefs({ [pointer.text]: pointer.options }, options).catch((error: unknown) => {
    if (error instanceof NoTypeDefinitionsFound) return [];
    throw error;
  });
  return withLoadErrors(pointer, name, loading);
}
