import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

// Tests run the built package, with the one copy of graphql that it loads itself.
export const ROOT = fileURLToPath(new URL('../..', import.meta.url)).replace(/\/$/, '');
const require = createRequire(import.meta.url);

export const graphql = require('graphql');
export const product = require(ROOT);
export const { diffSchemas } = product;
/** A single module, which the package has only as a part of a chunk. */
export const internal = (path) => require(`${ROOT}/build/${path}`);

export const ids = (report) => report.changes.map(({ id }) => id);
export const summarize = (report) =>
  report.changes.map(({ level, rule, coordinate }) => `${level} ${rule} ${coordinate}`);

export function fullIntrospection(sdl) {
  return graphql.introspectionFromSchema(graphql.buildSchema(sdl, { assumeValid: true }));
}

export function markdownOf(before, after, options = {}, operations = []) {
  const { schemaFromInput } = internal('schema/parse/from-input');
  const { assess, diff } = internal('gate/assess');
  const documents = operations.map((text) => ({ document: graphql.parse(text) }));
  const schemas = [schemaFromInput(before, 'before'), schemaFromInput(after, 'after')];
  const assessment = assess(diff(...schemas), { options, documents, today: '2030-01-01' });
  return internal('report/markdown').renderMarkdown(assessment, { ...options, date: '2030-01-01' });
}
