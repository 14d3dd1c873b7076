import type { DocumentNode } from 'graphql';
import { schemaFromInput, type SchemaInput } from './model/from-input';
import { parseDocument } from './model/parse-document';
import type { Schema } from './model/schema';
import { viewOf } from './model/view';
import type { OperationDocument } from './operations/link';
import type { DiffOptions } from './options/types';
import { validateOptions } from './options/validate';
import { assess, diff } from './pipeline/assess';
import { type Report, toReport } from './render/report';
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
  const view = (input: SchemaInput, name: string): Schema =>
    viewOf(schemaFromInput(input, name), checked.audience, `"${name}"`);
  const schemaDiff = diff(view(before, 'before'), view(after, 'after'));
  const documents = documentsOf(options?.operations ?? []);
  return toReport(assess(schemaDiff, { options: checked, documents, today: checked.today ?? currentDay() }));
}
