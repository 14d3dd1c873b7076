import { createDefinition } from './create';
import { isKey } from './federation-keys';
import { hasFormat3Detail } from './format-3-details';
import { printDescription, snapshotText } from './print';
import {
  DEFAULT_ROOT_NAMES,
  type ParsedSource,
  ROOT_OPERATIONS,
  rootType,
  type Schema,
  SCHEMA_FEATURES,
} from './schema';

export const SNAPSHOT_COMMENT = '# graphql-changelog snapshot';

/** The line above a definition in a snapshot's file. Prettier has no such comment for a whole file. */
export const SNAPSHOT_PRETTIER_IGNORE = '# prettier-ignore\n';

/** Starts the header line that lists the features which the snapshot's source could not express. */
const MISSING_FEATURES_COMMENT = '# graphql-changelog lacks:';

const AUDIENCE_COMMENT = '# graphql-changelog audience: this is only what one audience sees.';

function needsSchemaBlock(schema: Schema): boolean {
  const isImplied = ROOT_OPERATIONS.every((operation) => {
    const usual = DEFAULT_ROOT_NAMES[operation];
    return rootType(schema, operation) === (schema.definitions.get(usual)?.kind === 'object' ? usual : undefined);
  });
  const { root } = schema;
  return root.directives.length > 0 || (root.members.length > 0 && (!isImplied || printDescription(root, '') !== ''));
}

/** The schema as sorted SDL that reads back to the same fingerprint, on any version of graphql. */
export function printSnapshot(schema: Schema): string {
  const header = [`${SNAPSHOT_COMMENT} v1. Commit this file; do not edit it.`];
  if (schema.isForAudience) header.push(AUDIENCE_COMMENT);
  if (schema.missingFeatures.length > 0)
    header.push(`${MISSING_FEATURES_COMMENT} ${schema.missingFeatures.join(', ')}`);

  // An entity can be without its `@key`, after introspection or filtering for an audience. A `_Entity` union records
  // those.
  const keyless = (schema.entities ?? []).filter(
    (name) => schema.definitions.get(name)?.directives.some(isKey) === false,
  );
  const entities = keyless.length === 0 ? [] : [createDefinition('union', '_Entity', { relatedNames: keyless })];
  const definitions = [...(needsSchemaBlock(schema) ? [schema.root] : []), ...schema.definitions.values(), ...entities];
  return `${[header.join('\n'), ...definitions.map((definition) => snapshotText(schema.definitions, definition))].join('\n\n')}\n`;
}

/** What the comments of `printSnapshot` say of a text, whose definitions are `parts`. */
export function readSnapshotHeader(body: string, parts: ParsedSource['parts']): Omit<ParsedSource, 'parts'> {
  const header = body.slice(0, 1000);
  const missing = new RegExp(`^${MISSING_FEATURES_COMMENT}(.*)`, 'm').exec(header)?.[1]?.split(/[\s,]+/);
  const isSnapshot = header.startsWith(SNAPSHOT_COMMENT);
  // Only a snapshot of format 3 has comments to Prettier or one of its details, so either identifies it.
  const isFormat3 = (): boolean =>
    body.includes(`\n${SNAPSHOT_PRETTIER_IGNORE.trim()}`) ||
    parts.some(({ definition }) => hasFormat3Detail(definition));
  return {
    missingFeatures: SCHEMA_FEATURES.filter((feature) => missing?.includes(feature)),
    isSnapshot,
    isBeforeFormat3: isSnapshot && !isFormat3(),
    isForAudience: header.includes(AUDIENCE_COMMENT),
  };
}
