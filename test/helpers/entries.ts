import { createEntry, markerFor } from '../../src/changelog/drafts/entry';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { query } from './text';
import { modelOf } from './traffic';

/** The entry between two schemas, each given as the letters that name its fields. */
export function entryBetween(before: string, after: string, notes = '', date = '2030-01-01') {
  const schemas = [before, after].map((letters) => modelOf(query(...letters)));
  const assessment = assess(diff(...schemas), { options: resolvePolicy(), documents: [], today: date });
  return createEntry(markerFor(assessment, { date }, undefined), assessment, { date }, notes);
}
