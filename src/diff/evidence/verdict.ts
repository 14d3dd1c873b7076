import { withEntities } from '../../schema/federation/entities';
import { areSubgraphs, withDroppedStubs, withoutContextArguments } from '../../schema/federation/stubs';
import { coordinateOf, elementAt, elementsOf, resolveCoordinate } from '../../schema/model/coordinate';
import type { AppliedDirective, Schema } from '../../schema/model/schema';
import { groupBy, once } from '../../support/collections';
import type { Level } from '../compare/difference';
import type { RawChange } from '../compare/raw-change';
import { FieldMerging } from './field-merging';
import { InputPositions } from './input-positions';
import { SampleValues } from './sample-values';
import { SelectionPaths } from './selection-paths';
import type { Witness } from './witness';
import { WitnessWriter } from './witness-writer';

export type Breaks = 'request' | 'response' | 'generated-code';

/** How severe a change is, what it breaks, and an operation that shows the break. */
export interface Verdict {
  readonly level: Level;
  readonly breaks?: Breaks;
  readonly witness?: Witness;
}

export type ClassifiedChange = RawChange & Verdict;

/** The two schemas, and the searches that build witnesses from them. Each search runs on first use. */
export interface Evidence {
  readonly before: Schema;
  readonly after: Schema;
  readonly samples: SampleValues;
  readonly selectionPaths: SelectionPaths;
  readonly inputPositions: InputPositions;
  readonly writer: WitnessWriter;
  readonly merging: FieldMerging;
  /**
   * The uses of each directive, in either schema, on elements that the old schema has. Keyed by the directive's name.
   */
  readonly appliedDirectives: () => ReadonlyMap<string, readonly AppliedDirective[]>;
}

/** Gives a change its verdict, or none if no operation can show a break. */
export type Judge = (evidence: Evidence, change: RawChange) => Verdict | undefined;

function appliedToOldElements(before: Schema, after: Schema): Map<string, AppliedDirective[]> {
  const applied = [before, after]
    .flatMap(({ root, definitions }) => [root, ...definitions.values()].flatMap(elementsOf))
    .filter((path) => elementAt(path).directives.length > 0 && resolveCoordinate(before, coordinateOf(path)))
    .flatMap((path) => elementAt(path).directives);
  return groupBy(applied, ({ name }) => name);
}

/** Both schemas as requests meet them. For a subgraph, that is through a router. */
function asRequested(before: Schema, after: Schema): [before: Schema, after: Schema] {
  if (!areSubgraphs(before, after)) return [withEntities(before), withEntities(after)];
  const routed = (schema: Schema): Schema => withoutContextArguments(withEntities(schema));
  return [routed(before), routed(withDroppedStubs(before, after))];
}

export function gatherEvidence(oldSchema: Schema, newSchema: Schema): Evidence {
  const [before, after] = asRequested(oldSchema, newSchema);
  const samples = new SampleValues(before, after);
  const selectionPaths = new SelectionPaths(before, after, samples);
  const writer = new WitnessWriter(before, samples, selectionPaths);
  const inputPositions = new InputPositions(before, after, samples, selectionPaths);
  const merging = new FieldMerging(before, after, samples, selectionPaths, writer);
  const appliedDirectives = once(() => appliedToOldElements(before, after));
  return { before, after, samples, selectionPaths, inputPositions, writer, merging, appliedDirectives };
}

export const SAFE: Verdict = { level: 'safe' };

export const dangerousIf = (condition: boolean): Verdict => (condition ? { level: 'dangerous' } : SAFE);

/** The verdict for a witness that the new schema rejects. Without a witness there is none, so calls chain with `??`. */
export function requestBreak(witness: Witness | undefined): Verdict | undefined {
  return witness && { level: 'breaking', breaks: 'request', witness };
}

/** The verdict for a witness that stays valid, but can get a response that the old schema ruled out. */
export function responseBreak(witness: Witness | undefined): Verdict | undefined {
  return witness && { level: 'breaking', breaks: 'response', witness };
}
