import type { ParsedSource } from '../../schema/model/schema';
import { InputError } from '../../support/errors';
import { DISK } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { CODE_FILE, JSON_FILE } from '../files/kinds';
import { hasImports } from './imports';
import type { PointerOptions } from './pointers';
import type { ReadContext } from './read-context';
import { sourceFromText } from './schema-text';

export function snapshotInSchemaError(name: string): InputError {
  return new InputError(
    `The snapshot ${name} is loaded as a part of the schema, where it would hide every removal.`,
    `Exclude it with "!${name}", or set \`snapshot\` to a path that the schema's globs do not match.`,
  );
}

const BUILDS_SCHEMA =
  /\b(typeDefs|buildSchema|makeExecutableSchema|GraphQLSchema)\b|[`'"]\s*(extend\s+)?(type|input|enum|scalar|union|interface)\s+[A-Z]/;

function assertMayLackSchema({ name, tree, isNamed }: FoundFile, text: string, { noRequire }: PointerOptions): void {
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

export async function sourcesFromFile(
  context: ReadContext,
  file: FoundFile,
  text: string,
  options: PointerOptions = {},
): Promise<ParsedSource[]> {
  const { path, name } = file;
  const [isCode, isJson] = [CODE_FILE.test(path), JSON_FILE.test(path)];
  // SDL without imports and JSON bypass graphql-tools, which takes longer to import than the diff takes to run.
  if (!isCode && (isJson || options.skipGraphQLImport || !hasImports(text)))
    return [sourceFromText(text, name, context.definitions, isJson || undefined)];

  const [{ loadSources, sourceFromLoaderResult }, { fileLoader }] = await Promise.all([
    import('./graphql-tools'),
    import('./file-loader'),
  ]);
  const sources = await loadSources({ text: path, options }, context.base, name, fileLoader(context, file, text));
  if (isCode && sources.length === 0) assertMayLackSchema(file, text, options);
  return sources.map((source) => sourceFromLoaderResult(source, name));
}
