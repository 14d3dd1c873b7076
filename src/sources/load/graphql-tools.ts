import type { BaseLoaderOptions, Loader, Source } from '@graphql-tools/utils';
import { UNNAMED_SOURCE } from '../../schema/model/locate';
import { asWritten } from '../../schema/model/normalize-value';
import { printDefinition } from '../../schema/model/print';
import type { Definition, ParsedSource } from '../../schema/model/schema';
import type { DefinitionStore } from '../../schema/parse/definition-store';
import { definitionsFromDocument, sourceOf } from '../../schema/parse/from-document';
import { sourceFromGraphQLSchema } from '../../schema/parse/from-graphql-schema';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { asList } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { HttpClient } from '../network/http';
import { embeddedSource } from './code-files';
import type { ParsedPointer, PointerOptions } from './pointers';

/**
 * A graphql-tools `Source` that also carries our parsed model, which knows more than SDL can say, such as the features
 * that an introspection result lacks.
 */
interface ModelledSource extends Source {
  readonly parts?: ParsedSource;
}

export function toLoaderResult(location: string, parts: ParsedSource): ModelledSource {
  const context = asWritten({ definitions: new Map() });
  const isPrintable = ({ kind, members, relatedNames }: Definition): boolean =>
    kind === 'schema' ? members.length > 0 : kind !== 'directive' || relatedNames.length > 0;
  // graphql-tools parses this text, and graphql 16 refuses a directive on a directive.
  const plain = (definition: Definition): Definition =>
    definition.kind === 'directive' ? { ...definition, deprecation: undefined, directives: [] } : definition;
  const definitions = parts.parts.map(({ definition }) => plain(definition)).filter(isPrintable);
  return { location, parts, rawSDL: definitions.map((definition) => printDefinition(context, definition)).join('\n') };
}

/** Converts a graphql-tools `Source`, whether we or codegen loaded it, to our model. */
export function sourceFromLoaderResult(
  { parts: modelled, schema, rawSDL, document }: ModelledSource,
  name: string,
  fileText?: string,
  store?: DefinitionStore,
): ParsedSource {
  if (modelled) return modelled;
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

/** Loads a pointer through graphql-tools, with this loader unless the pointer names its own. */
export async function loadSources(
  { text, options }: ParsedPointer,
  cwd: string,
  name: string,
  loader?: Loader<PointerOptions & BaseLoaderOptions>,
): Promise<Source[]> {
  const { loadTypedefs, NoTypeDefinitionsFound } = await import('@graphql-tools/load');
  try {
    return await loadTypedefs({ [text]: options }, { cwd, loaders: [...asList(loader)], assumeValidSDL: true });
  } catch (error) {
    if (error instanceof NoTypeDefinitionsFound) return [];
    const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
    if (cause instanceof InputError) throw cause;
    const said =
      messageOf(cause)
        .trim()
        .split(/\n[ \t]+at /)[0] ?? '';
    throw new InputError(`${name} cannot be loaded: ${new HttpClient(text, options).secrets.quote(said)}`);
  }
}
