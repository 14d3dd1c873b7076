import type { DocumentNode, GraphQLSchema, IntrospectionQuery } from 'graphql';
import { isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Parts, Schema } from '../model/schema';
import { assemble } from './assemble';
import type { DefinitionStore } from './definition-store';
import { partsFromDocument } from './from-document';
import { isGraphQLSchema, partsFromGraphQLSchema } from './from-graphql-schema';
import { partsFromIntrospection } from './from-introspection';
import { partsFromSdl } from './from-sdl';

/** SDL text, a parsed document, an introspection result (with or without `data`) or a built schema. */
export type SchemaInput = string | DocumentNode | IntrospectionQuery | { data?: unknown } | GraphQLSchema;

function isDocument(value: unknown): value is DocumentNode {
  return isRecord(value) && value.kind === 'Document' && Array.isArray(value.definitions);
}

export function partsFromInput(input: unknown, name: string, store?: DefinitionStore): Parts {
  if (typeof input === 'string') return partsFromSdl({ file: name, body: input }, store);
  if (isGraphQLSchema(input)) return partsFromGraphQLSchema(input);
  if (isDocument(input)) return { parts: partsFromDocument(input), lacks: [] };
  if (isRecord(input)) return partsFromIntrospection(input, name);
  throw new InputError(
    `${name} is no schema.`,
    'Give SDL text, a DocumentNode, an introspection result or a GraphQLSchema.',
  );
}

export function schemaFromInput(input: SchemaInput, name: string, store?: DefinitionStore): Schema {
  return assemble([partsFromInput(input, name, store)], name);
}
