import type { ParsedSource } from '../../schema/model/schema';
import { InputError } from '../../support/errors';
import type { TextFile } from '../files/found-file';
import { CODE_FILE, JSON_FILE } from '../files/kinds';
import type { ReadContext } from './find-files';
import { definitionsWithImports, hasImports } from './imports';
import type { PointerOptions } from './pointers';
import { sourceFromText } from './schema-text';

export function snapshotInSchemaError(name: string): InputError {
  return new InputError(
    `The snapshot ${name} is loaded as a part of the schema, where it would hide every removal.`,
    `Exclude it with "!${name}", or set \`snapshot\` to a path that the schema's globs do not match.`,
  );
}

export async function sourcesFromFile(
  context: ReadContext,
  file: TextFile,
  options: PointerOptions,
): Promise<ParsedSource[]> {
  const { path, name, text } = file;
  if (CODE_FILE.test(path)) return (await import('./code-schema')).sourcesFromCode(context, file, options);
  const isJson = JSON_FILE.test(path);
  if (isJson || options.skipGraphQLImport || !hasImports(text))
    return [sourceFromText(text, name, context.definitions, isJson || undefined)];
  const parts = await definitionsWithImports(context, file, options);
  return parts.length > 0 ? [{ parts, missingFeatures: [] }] : [];
}
