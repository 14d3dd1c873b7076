import type { Types } from '@graphql-codegen/plugin-helpers';
import type { FoundFile } from '../files/found-file';
import { UNNAMED_SOURCE } from '../model/locate';
import type { Parts, SourceText } from '../model/schema';
import type { DefinitionStore } from '../parse/definition-store';
import { partsFromDocument, sourceOf } from '../parse/from-document';
import { partsFromGraphQLSchema } from '../parse/from-graphql-schema';
import { partsFromSdl } from '../parse/from-sdl';
import { InputError, messageOf } from '../support/errors';
import type { PointerOptions } from './pointers';

/** Text that was taken out of a code file, placed on its line in that file. */
export function embeddedSource(file: string, body: string, fileText: string | undefined): SourceText {
  if (body === fileText) return { file, body };
  const [, lead = '', firstLine = ''] = /^(\s*)(.*)/.exec(body) ?? [];
  const whole = fileText?.indexOf(body.trim()) ?? -1;
  const offset = whole >= 0 ? whole : (fileText?.indexOf(firstLine) ?? -1);
  const lines = (text: string): number => text.split('\n').length - 1;
  return { file, body, linesBefore: fileText && offset >= 0 ? lines(fileText.slice(0, offset)) - lines(lead) : 0 };
}

/** The GraphQL in a code file's `gql` tags and `graphql()` calls. The code is not run. */
export async function pluck({ path, name }: FoundFile, text: string): Promise<SourceText[]> {
  if (!/gql|graphql/i.test(text)) return [];
  const { gqlPluckFromCodeString } = await import('@graphql-tools/graphql-tag-pluck');
  try {
    const sources = await gqlPluckFromCodeString(
      path.replace(/\.\w+$/, (extension) => extension.toLowerCase()),
      text,
      { skipIndent: true },
    );
    return sources.filter(({ body }) => body.trim() !== '').map(({ body }) => embeddedSource(name, body, text));
  } catch (error) {
    throw new InputError(
      `${name} cannot be parsed as code: ${messageOf(error)}. Correct it, or exclude it with "!${name}".`,
    );
  }
}

/** What a graphql-tools loader found. */
export function partsFromSource(
  { schema, rawSDL, document }: Types.DocumentFile,
  name: string,
  fileText?: string,
  store?: DefinitionStore,
): Parts {
  if (schema) {
    const { parts, lacks } = partsFromGraphQLSchema(schema);
    // The lines of a string that the code passed to `buildSchema` are no place in any file.
    return {
      lacks,
      parts: parts.map((part) => (part.source?.file === UNNAMED_SOURCE ? { ...part, source: undefined } : part)),
    };
  }
  // For a file, `rawSDL` is printed anew and has other lines than the text that was parsed.
  const sources = new Set(document?.definitions.map(sourceOf));
  const text = (sources.size === 1 ? [...sources][0]?.body : undefined) ?? rawSDL;
  if (text !== undefined) return partsFromSdl(embeddedSource(name, text, fileText), store);
  return { parts: document ? partsFromDocument(document) : [], lacks: [] };
}

/** Loads a module that exports a schema, or a pointer with a `loader` of its own. */
export async function loadWithGraphqlTools(
  pointer: string,
  options: PointerOptions,
  cwd: string,
  name: string,
): Promise<Parts[]> {
  const [{ loadTypedefs, NoTypeDefinitionsFound }, { CodeFileLoader }] = await Promise.all([
    import('@graphql-tools/load'),
    import('@graphql-tools/code-file-loader'),
  ]);
  try {
    const sources = await loadTypedefs(
      { [pointer]: options },
      { cwd, loaders: [new CodeFileLoader()], noSilentErrors: true, assumeValidSDL: true },
    );
    return sources.map((source) => partsFromSource(source, name));
  } catch (error) {
    if (error instanceof NoTypeDefinitionsFound) return [];
    throw new InputError(`${name} cannot be loaded: ${messageOf(error).trim().split('\n', 3).join(' ')}`);
  }
}
