import type { DocumentNode } from 'graphql';
import type { OperationDocument } from './diff/operations/executable-unit';
import { fingerprints } from './diff/operations/lazy';
import { assess, diff } from './gate/assess';
import { resolvePolicy } from './gate/options';
import type { DiffOptions, FingerprintOptions } from './project/options/types';
import { validateOptions } from './project/options/validate';
import { type Report, toReport } from './report/report';
import { visibleSchema } from './schema/audience/visible-schema';
import type { Schema } from './schema/model/schema';
import { DefinitionStore } from './schema/parse/definition-store';
import { schemaFromInput, type SchemaInput } from './schema/parse/from-input';
import { parseDocument } from './schema/parse/parse-document';
import { namespaceOf } from './sources/cache/options';
import { currentDay } from './support/dates';

function documentsOf(operations: readonly (string | DocumentNode)[]): OperationDocument[] {
  return operations.map((operation, index) => {
    if (typeof operation !== 'string') return { document: operation };
    const source = { file: `operations[${index}]`, body: operation };
    return { document: parseDocument(source), source };
  });
}

/** Compares two schemas. It reads no file and throws only for bad input: `fails` marks what would fail the gate. */
export function diffSchemas(before: SchemaInput, after: SchemaInput, options?: DiffOptions): Report {
  const checked = validateOptions(options, 'library', 'the options of diffSchemas');
  const store = new DefinitionStore();
  const view = (input: SchemaInput, name: string): Schema =>
    visibleSchema(schemaFromInput(input, name, store), checked.audience, `"${name}"`);
  const schemaDiff = diff(view(before, 'before'), view(after, 'after'));
  const documents = documentsOf(options?.operations ?? []);
  const assessment = assess(schemaDiff, {
    options: resolvePolicy(checked),
    documents,
    today: checked.today ?? currentDay(),
  });
  // An audience's stored report leaves the warnings out, but a caller has no other way to hear of them.
  const warnings = [...assessment.warnings, ...assessment.notices];
  return { ...toReport(assessment), ...(warnings.length > 0 && { warnings }) };
}

/**
 * A cache key for each operation, by name. It changes when the operation does, or the part of the schema that can shape
 * its request or response. It cannot see a change inside a resolver: put a version of those into `namespace`.
 */
export function operationFingerprints(
  schema: SchemaInput,
  operations: (string | DocumentNode)[],
  options?: FingerprintOptions,
): Record<string, string> {
  const where = 'the arguments of operationFingerprints';
  validateOptions({ operations }, 'library', where);
  const { namespace, cache } = validateOptions(options, 'fingerprints', where);
  const model = visibleSchema(schemaFromInput(schema, 'schema'), undefined, 'schema');
  return fingerprints().fingerprintOperations(model, documentsOf(operations), namespace ?? namespaceOf(cache));
}
