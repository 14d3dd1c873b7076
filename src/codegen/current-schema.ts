import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import type { Project } from '../project/run/project';
import type { Parts, Schema, SourceText } from '../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../schema/model/snapshot';
import { assemble } from '../schema/parse/assemble';
import { sourceOf } from '../schema/parse/from-document';
import { partsFromGraphQLSchema } from '../schema/parse/from-graphql-schema';
import { partsFromSdl } from '../schema/parse/from-sdl';
import type { DigestSlot } from '../sources/cache/digest';
import { DISK, expand } from '../sources/files/file-tree';
import { CODE_FILE, isOfKnownKind, JSON_FILE } from '../sources/files/kinds';
import { realPath } from '../sources/files/paths';
import { warnOfInterpolatedDefinition } from '../sources/load/code-files';
import { excludedBy } from '../sources/load/find-files';
import { partsFromSource } from '../sources/load/graphql-tools';
import { hasImports } from '../sources/load/imports';
import { isOnDisk, type ParsedPointer } from '../sources/load/pointers';
import type { Reading } from '../sources/load/reading';
import { partsFromFile, snapshotInSchema } from '../sources/load/schema-file';
import type { Loaded } from '../sources/load/schema-loader';
import { compareText, remember, unique } from '../support/collections';
import { unlessUnreadable } from '../support/errors';
import { fileAt, type HostFile, shownName } from './host-files';
import { plainSdl, unlessSeen } from './seen-schema';

function sourcesOf(schema: GraphQLSchema): Types.DocumentFile[] {
  const { extendedSources } = schema.extensions;
  return Array.isArray(extendedSources) ? (extendedSources as Types.DocumentFile[]) : [];
}

export function schemaFiles(schema: GraphQLSchema): string[] {
  return sourcesOf(schema).flatMap(({ location }) => (location && isAbsolute(location) ? realPath(location) : []));
}

/** The host's reading of an import loses the lines, and that of introspection what the result could not tell. */
async function readAgain(
  reading: Reading,
  source: Types.DocumentFile,
  { file, text }: HostFile,
  pointers: readonly ParsedPointer[],
): Promise<Parts[] | undefined> {
  if (source.schema && JSON_FILE.test(file.path)) return partsFromFile(reading, file, text);
  const isAsWritten = sourceOf(source.document?.definitions[0])?.body === text;
  if (isAsWritten || CODE_FILE.test(file.path) || !hasImports(text)) return undefined;
  const pathAliases = pointers.map(({ options }) => options.pathAliases).find(Boolean);
  // Where only the host can follow an import, its reading has to do.
  return unlessUnreadable(partsFromFile(reading, file, text, { pathAliases }));
}

async function readSource(
  reading: Reading,
  source: Types.DocumentFile,
  found: HostFile | undefined,
  pointers: readonly ParsedPointer[],
): Promise<Parts[]> {
  const name = shownName(reading.base, source.location ?? 'the schema');
  if (found && CODE_FILE.test(name) && !source.schema) warnOfInterpolatedDefinition(name, found.text, reading.warn);
  return (
    (found && (await readAgain(reading, source, found, pointers))) ?? [
      partsFromSource(source, name, found?.text, reading.definitions),
    ]
  );
}

/** For a single JSON file or module, codegen keeps no trace of the source. */
async function filesOf(base: string, schema: GraphQLSchema, pointers: readonly ParsedPointer[]): Promise<string[]> {
  const traced = schemaFiles(schema);
  const onDisk = pointers.filter(isOnDisk).map(({ text }) => text);
  const named = onDisk.map((text) => resolve(base, text));
  const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  if (traced.length > 0) return unique([...traced, ...named.filter(isFile).map(realPath)]);
  const isExcluded = await excludedBy(pointers, base);
  const matched = (await Promise.all(onDisk.map((text) => expand(DISK, base, text)))).flatMap(({ files }) => files);
  return unique(matched.filter((path) => isOfKnownKind(path) && !isExcluded(path)).map(realPath));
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

/** `parts` is missing where the files do not say what codegen holds, and its schema has to do. */
function modelOf(
  { base, warn }: Reading,
  host: GraphQLSchema,
  read: readonly Parts[],
): { schema: Schema; parts: readonly Parts[] | undefined } {
  const isAsRead = read.length > 0 && matches(host, read);
  const parts = isAsRead ? read : [withShownNames(base, partsFromGraphQLSchema(host))];
  const schema = assemble(parts, 'The schema');
  if (parts.some(({ lacks }) => lacks.includes('input-deprecations'))) {
    warn(
      'The schema was introspected without deprecated arguments and input fields, so changes to those cannot be digestSlot, ' +
        'and deprecating one looks like removing it. ' +
        'Set `inputValueDeprecation: true` where it is fetched.',
    );
  }
  return { schema, parts: isAsRead ? read : undefined };
}

/**
 * The schema as its files have it. Codegen's merged schema would differ from the same files read as a baseline:
 * it turns `Int` with `Int!` into `Int!`, drops a second `@key`, and gains whatever other plugins add.
 */
export async function currentSchema(
  reading: Reading,
  schema: GraphQLSchema,
  pointers: readonly ParsedPointer[],
  digestSlot: DigestSlot | undefined,
): Promise<Loaded & Pick<Project, 'onUnchanged'>> {
  const nameOf = ({ location = '' }: Types.DocumentFile): string => shownName(reading.base, location);
  const sources = sourcesOf(schema)
    .map((source) => ({ source, name: nameOf(source) }))
    .sort((a, b) => compareText(a.name, b.name));
  const found = await Promise.all(sources.map(({ source }) => fileAt(reading, source.location)));
  const snapshot = found.find((each) => each?.text.startsWith(SNAPSHOT_COMMENT));
  if (snapshot) throw snapshotInSchema(snapshot.file.name);
  const files = await filesOf(reading.base, schema, pointers);

  const texts = digestSlot ? sources.flatMap(({ source }, index) => plainSdl(source, found[index]) ?? []) : [];
  if (digestSlot && texts.length > 0 && texts.length === sources.length) {
    const parts = (): Parts[] => texts.map((text) => partsFromSdl(text, reading.definitions));
    return { files, ...unlessSeen(digestSlot, schema, texts, () => modelOf(reading, schema, parts())) };
  }
  const read = await Promise.all(
    sources.map(({ source }, index) => readSource(reading, source, found[index], pointers)),
  );
  return { files, schema: modelOf(reading, schema, read.flat()).schema };
}
