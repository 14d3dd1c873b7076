import { expect } from 'vitest';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { schemaOfSnapshot } from '../../src/project/store/snapshot';
import { toReport } from '../../src/report/report';
import { visibleSchema } from '../../src/schema/audience/visible-schema';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';

export const reportOf = (before, after) =>
  toReport(assess(diff(before, after), { options: resolvePolicy(), documents: [], today: '' }));
export const snapshotOf = (sdl, audience) => printSnapshot(visibleSchema(schemaFromInput(sdl, 'old'), audience, 'old'));

/** Holds the quick reading of a snapshot to the plain one. Returns the definitions that it shares with the schema. */
export function expectPlainResult(snapshot, sdl, audience, context) {
  const [current, fresh] = [0, 1].map(() => visibleSchema(schemaFromInput(sdl, 'schema'), audience, 'schema'));
  const quick = schemaOfSnapshot(snapshot, 'snapshot', current);
  expect(reportOf(quick, current), context).toEqual(reportOf(schemaFromInput(snapshot, 'snapshot'), fresh));
  return [...quick.definitions.values()].filter(
    (definition) => current.definitions.get(definition.name) === definition,
  );
}
