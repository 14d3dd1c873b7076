import type { DocumentNode, GraphQLSchema, IntrospectionQuery } from 'graphql';
import { isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { ParsedSource, Schema } from '../model/schema';
import { assembleSchema } from './assemble';
import type { DefinitionStore } from './definition-store';
import { definitionsFromDocument } from './from-document';
import { isGraphQLSchema, sourceFromGraphQLSchema } from './from-graphql-schema';
import { sourceFromIntrospection } from './from-introspection';
import { sourceFromSdl } from './from-sdl';

/** SDL text, a parsed document, an introspection result (with or without `data`) or a built schema. */
export type SchemaInput = string | DocumentNode | IntrospectionQuery | { data?: unknown } | GraphQLSchema;

function isDocument(value: unknown): value is DocumentNode {
  return isRecord(value) && value.kind === 'Document' && Array.isArray(value.definitions);
}

export function sourceFromInput(input: unknown, name: string, store?: DefinitionStore): ParsedSource {
  if (typeof input === 'string') return sourceFromSdl({ file: name, body: input }, store);
  if (isGraphQLSchema(input)) return sourceFromGraphQLSchema(input);
  if (isDocument(input)) return { parts: definitionsFromDocument(input), missingFeatures: [] };
  if (isRecord(input)) return sourceFromIntrospection(input, name);
  throw new InputError(
    `${name} is no schema.`,
    'Give SDL text, a DocumentNode, an introspection result or a GraphQLSchema.',
  );
}

export function schemaFromInput(input: SchemaInput, name: string, store?: DefinitionStore): Schema {
  return assembleSchema([sourceFromInput(input, name, store)], name);
}
