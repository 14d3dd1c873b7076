import type { GraphQLSchema } from 'graphql';
import { hasEmptyReason } from '../schema/parse/from-graphql-schema';
import { JSON_FILE } from '../sources/files/kinds';
import { isGone } from '../sources/load/find-files';
import { isExclusion, type ParsedPointer } from '../sources/load/pointers';
import type { LoadedSchema, SchemaLoader } from '../sources/load/schema-loader';
import { warnOfMissingInputs } from './current-schema';
import type { CodegenHost } from './host';
import { isSchemaUrl, withCodegenLoader } from './schema-url';

/**
 * Whether codegen's schema leaves open what is deprecated. Some servers send an empty reason with `isDeprecated: false`,
 * and codegen keeps only the reason. A deprecation that never was would let a removal pass.
 */
export const hasDoubtfulDeprecations = (schema: GraphQLSchema, pointers: readonly ParsedPointer[]): boolean =>
  pointers.some((pointer) => isSchemaUrl(pointer) || JSON_FILE.test(pointer.text)) && hasEmptyReason(schema);

/** Reads the `schema` of one of codegen's outputs with our own loaders, to the result that codegen's would give. */
export async function loadLikeCodegen(
  loader: SchemaLoader,
  host: CodegenHost,
  pointers: readonly ParsedPointer[],
): Promise<LoadedSchema> {
  const { base, warn } = loader.access;
  // Codegen skips a missing file, if the list has other sources.
  const gone = await Promise.all(pointers.map((pointer) => isGone(base, pointer)));
  const present = pointers.filter((_, index) => !gone[index]);
  const loaded = await loader.load(
    (present.every(isExclusion) ? pointers : present).map((pointer) =>
      isSchemaUrl(pointer) ? withCodegenLoader(host, pointer) : pointer,
    ),
  );
  warnOfMissingInputs(loaded.schema, warn);
  return loaded;
}
