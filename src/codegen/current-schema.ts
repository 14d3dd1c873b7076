import { isAbsolute } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { DISK } from '../files/file-tree';
import { type FoundFile, readText } from '../files/found-file';
import { CODE_FILE, JSON_FILE } from '../files/kinds';
import { displayPath, realPath } from '../files/paths';
import { embeddedSource, partsFromSource } from '../load/code-files';
import { hasImports } from '../load/imports';
import { showPointer } from '../load/pointers';
import { partsFromFile, type Reading, snapshotInSchema } from '../load/schema-file';
import type { Loaded } from '../load/schema-loader';
import type { Parts, SourceText } from '../model/schema';
import { SNAPSHOT_COMMENT } from '../model/snapshot';
import type { OperationDocument } from '../operations/link';
import { assemble } from '../parse/assemble';
import { sourceOf } from '../parse/from-document';
import { partsFromGraphQLSchema } from '../parse/from-graphql-schema';
import { compareText, remember } from '../support/collections';

function sourcesOf(schema: GraphQLSchema): Types.DocumentFile[] {
  const { extendedSources } = schema.extensions;
  return Array.isArray(extendedSources) ? (extendedSources as Types.DocumentFile[]) : [];
}

export function schemaFiles(schema: GraphQLSchema): string[] {
  return sourcesOf(schema).flatMap(({ location }) => (location && isAbsolute(location) ? realPath(location) : []));
}

const shownName = (base: string, location: string): string =>
  isAbsolute(location) ? displayPath(base, realPath(location)) : showPointer(location);

async function fileAt(
  { base, warn }: Pick<Reading, 'base' | 'warn'>,
  location = '',
): Promise<{ file: FoundFile; text: string } | undefined> {
  if (!isAbsolute(location) || (await DISK.kindOf(location)) !== 'file') return undefined;
  const file = { tree: DISK, path: realPath(location), name: shownName(base, location), isNamed: true };
  return { file, text: await readText(warn, file) };
}

async function readSource(reading: Reading, source: Types.DocumentFile): Promise<Parts[]> {
  const found = await fileAt(reading, source.location);
  if (found?.text.startsWith(SNAPSHOT_COMMENT)) throw snapshotInSchema(found.file.name);
  // The host's reading of these loses locations, or what an introspection result could not tell.
  if (
    found &&
    !CODE_FILE.test(found.file.path) &&
    (hasImports(found.text) || (source.schema && JSON_FILE.test(found.file.path)))
  ) {
    return partsFromFile(reading, found.file, found.text);
  }
  return [
    partsFromSource(source, shownName(reading.base, source.location ?? 'the schema'), found?.text, reading.definitions),
  ];
}

/** False if something has taken types or fields out of the schema since it was loaded. */
function matches(schema: GraphQLSchema, sources: readonly Parts[]): boolean {
  return sources.every(({ parts }) =>
    parts.every(({ definition: { kind, name, members } }) => {
      if (kind !== 'object' && kind !== 'interface' && kind !== 'input') return true;
      const type = schema.getType(name);
      const fields = type && 'getFields' in type ? type.getFields() : undefined;
      return fields !== undefined && members.every((member) => member.name in fields);
    }),
  );
}

function withShownNames(base: string, { parts, lacks }: Parts): Parts {
  const renamed = new Map<SourceText, SourceText>();
  const rename = (source: SourceText): SourceText => ({
    ...source,
    file: source.file && shownName(base, source.file),
  });
  return {
    lacks,
    parts: parts.map((part) => ({
      ...part,
      source: part.source && remember(renamed, part.source, () => rename(part.source as SourceText)),
    })),
  };
}

/**
 * The schema as its files have it. Codegen's merged schema would differ from the same files read as a baseline:
 * it turns `Int` with `Int!` into `Int!`, drops a second `@key`, and gains whatever other plugins add.
 */
export async function currentSchema(reading: Reading, schema: GraphQLSchema): Promise<Loaded> {
  const nameOf = ({ location = '' }: Types.DocumentFile): string => shownName(reading.base, location);
  const sources = sourcesOf(schema)
    .map((source) => ({ source, name: nameOf(source) }))
    .sort((a, b) => compareText(a.name, b.name));
  const read = (await Promise.all(sources.map(({ source }) => readSource(reading, source)))).flat();
  const parts =
    read.length > 0 && matches(schema, read) ? read : [withShownNames(reading.base, partsFromGraphQLSchema(schema))];
  const model = assemble(parts, 'The schema');
  if (parts.some(({ lacks }) => lacks.includes('input-deprecations'))) {
    reading.warn(
      'The schema was introspected without deprecated arguments and input fields, so changes to those cannot be seen, ' +
        'and deprecating one looks like removing it. ' +
        'Set `inputValueDeprecation: true` where it is fetched.',
    );
  }
  return { schema: model, files: schemaFiles(schema) };
}

export async function hostDocuments(
  reading: Pick<Reading, 'base' | 'warn'>,
  documents: readonly Types.DocumentFile[],
): Promise<OperationDocument[]> {
  const read = documents.map(async ({ document, location = 'documents' }) => {
    if (!document) return [];
    const body = sourceOf(document.definitions[0])?.body ?? '';
    const found = CODE_FILE.test(location) ? await fileAt(reading, location) : undefined;
    return { document, source: embeddedSource(shownName(reading.base, location), body, found?.text) };
  });
  return (await Promise.all(read)).flat();
}
