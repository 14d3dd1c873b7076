import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import type { Project } from '../project/project';
import type { ParsedSource, Schema, SourceText } from '../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../schema/model/snapshot';
import { assembleSchema } from '../schema/parse/assemble';
import { sourceOf } from '../schema/parse/from-document';
import { sourceFromGraphQLSchema } from '../schema/parse/from-graphql-schema';
import { sourceFromSdl } from '../schema/parse/from-sdl';
import { hasMergeOptions } from '../schema/parse/merge-options';
import type { DigestLocation } from '../sources/cache/digest';
import { DISK, expandPattern } from '../sources/files/file-tree';
import type { TextFile } from '../sources/files/found-file';
import { CODE_FILE, isOfKnownKind, JSON_FILE } from '../sources/files/kinds';
import { realPath } from '../sources/files/paths';
import { warnOfInterpolatedDefinition } from '../sources/load/code-files';
import { excludedBy, type ReadContext } from '../sources/load/find-files';
import { sourceFromLoaderResult } from '../sources/load/graphql-tools';
import { hasImports } from '../sources/load/imports';
import { sourcesToMerge } from '../sources/load/merge-order';
import { isOnDisk, type ParsedPointer } from '../sources/load/pointers';
import type { ProjectPointers } from '../sources/load/project-pointers';
import { snapshotInSchemaError, sourcesFromFile } from '../sources/load/schema-file';
import type { LoadedSchema } from '../sources/load/schema-loader';
import { compareText, memoized, unique } from '../support/collections';
import { ignoreInputError } from '../support/errors';
import type { Warn } from '../support/logging';
import { fileAt, shownName } from './codegen-files';
import { lazySchemaIfCached, plainSdl } from './lazy-schema-if-cached';

function sourcesOf(schema: GraphQLSchema): Types.DocumentFile[] {
  const { extendedSources } = schema.extensions;
  return Array.isArray(extendedSources) ? (extendedSources as Types.DocumentFile[]) : [];
}

export function schemaFiles(schema: GraphQLSchema): string[] {
  return sourcesOf(schema).flatMap(({ location }) => (location && isAbsolute(location) ? realPath(location) : []));
}

/**
 * Takes what codegen has parsed. A JSON file or a file with `#import` is parsed again, since codegen's result loses the
 * features that an introspection lacks, and the lines of imports.
 */
async function readSource(
  context: ReadContext,
  source: Types.DocumentFile,
  file: TextFile | undefined,
  pointers: readonly ParsedPointer[],
): Promise<ParsedSource[]> {
  const name = shownName(context.base, source.location ?? 'the schema');
  const asLoaded = (): ParsedSource[] => [sourceFromLoaderResult(source, name, file?.text, context.definitions)];
  if (!file) return asLoaded();
  if (source.schema && JSON_FILE.test(name)) return sourcesFromFile(context, file, {});
  if (!source.schema && CODE_FILE.test(name)) warnOfInterpolatedDefinition(name, file.text, context.warn);
  const isAsWritten = sourceOf(source.document?.definitions[0])?.body === file.text;
  if (isAsWritten || CODE_FILE.test(name) || !hasImports(file.text)) return asLoaded();
  const pathAliases = pointers.map(({ options }) => options.pathAliases).find(Boolean);
  // If we cannot follow an import that codegen could, codegen's result is used.
  return (await ignoreInputError(sourcesFromFile(context, file, { pathAliases }))) ?? asLoaded();
}

/**
 * The schema's files on disk. For a single JSON file or module codegen records no source, so the pointers are expanded.
 */
async function filesOf(base: string, schema: GraphQLSchema, pointers: readonly ParsedPointer[]): Promise<string[]> {
  const traced = schemaFiles(schema);
  const onDisk = pointers.filter(isOnDisk).map(({ text }) => text);
  const named = onDisk.map((text) => resolve(base, text));
  const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  if (traced.length > 0) return unique([...traced, ...named.filter(isFile).map(realPath)]);
  const isExcluded = await excludedBy(pointers, base);
  const matches = await Promise.all(onDisk.map((text) => expandPattern(DISK, base, text)));
  const matched = matches.flatMap(({ files }) => files);
  return unique(matched.filter((path) => isOfKnownKind(path) && !isExcluded(path)).map(realPath));
}

/** False if something has taken types or fields out of the schema since it was loaded. */
function hasAllDefinitions(schema: GraphQLSchema, sources: readonly ParsedSource[]): boolean {
  return sources.every(({ parts }) =>
    parts.every(({ definition: { kind, name, members } }) => {
      if (kind !== 'object' && kind !== 'interface' && kind !== 'input') return true;
      const type = schema.getType(name);
      const fields = type && 'getFields' in type ? type.getFields() : undefined;
      return fields !== undefined && members.every((member) => member.name in fields);
    }),
  );
}

function withShownNames(base: string, { parts, missingFeatures }: ParsedSource): ParsedSource {
  const rename = memoized((source: SourceText) => ({ ...source, file: source.file && shownName(base, source.file) }));
  return { missingFeatures, parts: parts.map((part) => ({ ...part, source: part.source && rename(part.source) })) };
}

export function warnOfMissingInputs({ missingFeatures, missingByDefinition }: Schema, warn: Warn): void {
  if (![missingFeatures, ...missingByDefinition.values()].some((each) => each.includes('input-deprecations'))) return;
  warn(
    'The schema was introspected without deprecated arguments and input fields, so changes to those cannot be seen, ' +
      'and deprecating one looks like removing it. ' +
      'Set `inputValueDeprecation: true` where it is fetched.',
  );
}

/**
 * Builds our model from the parsed files. If there are none, or they do not match codegen's schema, it is built from
 * that schema instead, and `parts` is undefined.
 */
function buildModel(
  { base, warn }: ReadContext,
  host: GraphQLSchema,
  read: readonly ParsedSource[],
): { schema: Schema; parts: readonly ParsedSource[] | undefined } {
  const isAsRead = read.length > 0 && hasAllDefinitions(host, read);
  const parts = isAsRead ? read : [withShownNames(base, sourceFromGraphQLSchema(host))];
  const schema = assembleSchema(parts, 'The schema');
  warnOfMissingInputs(schema, warn);
  return { schema, parts: isAsRead ? read : undefined };
}

/**
 * The schema as its files have it. Codegen's merged schema would differ from the same files read as a baseline:
 * it turns `Int` with `Int!` into `Int!`, drops a second `@key`, and gains whatever other plugins add.
 */
export async function currentSchema(
  context: ReadContext,
  schema: GraphQLSchema,
  { schema: pointers, loaderOptions }: ProjectPointers,
  digestLocation: DigestLocation | undefined,
): Promise<LoadedSchema & Pick<Project, 'onUnchanged'>> {
  const sources = sourcesOf(schema);
  const found = await Promise.all(sources.map((source) => fileAt(context, source.location)));
  const snapshot = found.find((each) => each?.text.startsWith(SNAPSHOT_COMMENT));
  if (snapshot) throw snapshotInSchemaError(snapshot.name);
  const files = await filesOf(context.base, schema, pointers);

  // A digest covers the files, and not what a merge option makes of them.
  const mayDigest = digestLocation && !hasMergeOptions(loaderOptions);
  const texts = mayDigest ? sources.flatMap((source, index) => plainSdl(source, found[index]) ?? []) : [];
  texts.sort((a, b) => compareText(a.file ?? '', b.file ?? ''));
  if (mayDigest && texts.length > 0 && texts.length === sources.length) {
    const parts = (): ParsedSource[] => texts.map((text) => sourceFromSdl(text, context.definitions));
    return { files, ...lazySchemaIfCached(digestLocation, schema, texts, () => buildModel(context, schema, parts())) };
  }
  const read = await Promise.all(
    sources.map(async (source, index) => ({
      name: shownName(context.base, source.location ?? ''),
      parts: await readSource(context, source, found[index], pointers),
    })),
  );
  return { files, schema: buildModel(context, schema, sourcesToMerge(context.base, read, loaderOptions)).schema };
}
