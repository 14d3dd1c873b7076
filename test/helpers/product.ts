import { createRequire } from 'node:module';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { renderMarkdown } from '../../src/report/markdown';
import { schemaFromInput } from '../../src/schema/parse/from-input';

/** The one copy that the source and the built package load. */
export const graphql = createRequire(import.meta.url)('graphql');

export const ids = (report) => report.changes.map(({ id }) => id);
export const summarize = (report) =>
  report.changes.map(({ level, rule, coordinate }) => `${level} ${rule} ${coordinate}`);

export function fullIntrospection(sdl) {
  return graphql.introspectionFromSchema(graphql.buildSchema(sdl, { assumeValid: true }));
}

export function markdownOf(before, after, options = {}, operations = []) {
  const documents = operations.map((text) => ({ document: graphql.parse(text) }));
  const schemas = [schemaFromInput(before, 'before'), schemaFromInput(after, 'after')];
  const assessment = assess(diff(...schemas), { options: resolvePolicy(options), documents, today: '2030-01-01' });
  return renderMarkdown(assessment, { ...options, date: '2030-01-01' });
}
