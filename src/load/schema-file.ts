import { DISK } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { CODE_FILE, JSON_FILE } from '../files/kinds';
import { slashed } from '../files/paths';
import type { Parts } from '../model/schema';
import type { DefinitionStore } from '../parse/definition-store';
import { partsFromSdl } from '../parse/from-sdl';
import { InputError } from '../support/errors';
import type { Warn } from '../support/messages';
import { hasImports, partsWithImports } from './imports';
import type { PointerOptions } from './pointers';
import { partsFromText } from './schema-text';

export function snapshotInSchema(name: string): InputError {
  return new InputError(
    `The snapshot ${name} is loaded as a part of the schema, where it would hide every removal. ` +
      `Exclude it with "!${name}", or set \`snapshot\` to a path that the schema's globs do not match.`,
  );
}

/** What reading a file needs beside the file. */
export interface Reading {
  readonly base: string;
  readonly definitions: DefinitionStore;
  readonly warn: Warn;
}

const INTERPOLATED_MEMBERS = /(gql|graphql)\(?`[^`]*\{[^}`]*\$\{/;

const BUILDS_SCHEMA =
  /\b(typeDefs|buildSchema|makeExecutableSchema|GraphQLSchema)\b|[`'"]\s*(extend\s+)?(type|input|enum|scalar|union|interface)\s+[A-Z]/;

async function partsFromCode(
  { base, definitions, warn }: Reading,
  file: FoundFile,
  text: string,
  options: PointerOptions,
): Promise<Parts[]> {
  const { path, name, tree, isNamed } = file;
  const { loadWithGraphqlTools, pluck } = await import('./code-files');
  const tags = options.noPluck ? [] : await pluck(file, text);
  // Only the checked-out code can be run.
  const parts =
    tags.length > 0 || tree !== DISK
      ? tags.map((source) => partsFromSdl(source, definitions))
      : await loadWithGraphqlTools(
          slashed(path).replace(/[()[\]{}*?]/g, '\\$&'),
          { ...options, noPluck: true },
          base,
          name,
        );
  if (tags.length > 0 && INTERPOLATED_MEMBERS.test(text)) {
    warn(`${name} has \${…} inside a definition, which is left out, so changes to what it stands for cannot be seen.`);
  }
  // On disk such a module is run and counts, so at a ref it must not be passed over.
  const isLeftOut = tree !== DISK && BUILDS_SCHEMA.test(text);
  if (parts.length > 0 || !(isNamed || isLeftOut)) return parts;
  throw new InputError(
    tree === DISK
      ? `${name} has no schema in a gql tag or an export. Export the schema from it as \`schema\` or by default.`
      : `${name}${tree.where} has no schema in a gql tag. Code at a ref is never run: commit the schema as SDL, use the preset, or exclude the file.`,
  );
}

export async function partsFromFile(
  reading: Reading,
  file: FoundFile,
  text: string,
  options: PointerOptions = {},
): Promise<Parts[]> {
  const { path, name } = file;
  if (CODE_FILE.test(path)) return partsFromCode(reading, file, text, options);
  const isJson = JSON_FILE.test(path) || undefined;
  if (!isJson && !options.skipGraphQLImport && hasImports(text))
    return [{ parts: await partsWithImports(file, text, reading.base, reading.warn), lacks: [] }];
  return [partsFromText(text, name, reading.definitions, isJson)];
}
