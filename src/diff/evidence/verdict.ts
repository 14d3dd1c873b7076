import { withEntities } from '../../schema/federation/subgraph';
import { coordinateOf, elementAt, forEachPath, lookUp } from '../../schema/model/coordinate';
import type { AppliedDirective, Schema } from '../../schema/model/schema';
import { append, once } from '../../support/collections';
import type { Level } from '../compare/difference';
import type { Finding } from '../compare/finding';
import { FieldMerging } from './field-merging';
import { Routes } from './routes';
import { Samples } from './samples';
import { Slots } from './slots';
import type { Witness } from './witness';
import { WitnessWriter } from './witness-writer';

export type Breaks = 'request' | 'response' | 'generated-code';

export interface Verdict {
  readonly level: Level;
  readonly breaks?: Breaks;
  readonly witness?: Witness;
}

export type Judged = Finding & Verdict;

/** The two schemas and the searches over them. Nothing is searched until a verdict asks. */
export interface Evidence {
  readonly before: Schema;
  readonly after: Schema;
  readonly samples: Samples;
  readonly routes: Routes;
  readonly slots: Slots;
  readonly writer: WitnessWriter;
  readonly merging: FieldMerging;
  /** By name, the directives that either side applies to an element of the old schema. */
  readonly applied: () => ReadonlyMap<string, readonly AppliedDirective[]>;
}

function appliedToOldElements(before: Schema, after: Schema): Map<string, AppliedDirective[]> {
  const applied = new Map<string, AppliedDirective[]>();
  for (const definition of [before, after].flatMap(({ root, definitions }) => [root, ...definitions.values()])) {
    forEachPath(definition, (path) => {
      const { directives } = elementAt(path);
      if (directives.length === 0 || !lookUp(before, coordinateOf(path))) return;
      for (const directive of directives) append(applied, directive.name, directive);
    });
  }
  return applied;
}

export function gatherEvidence(oldSchema: Schema, newSchema: Schema): Evidence {
  const [before, after] = [withEntities(oldSchema), withEntities(newSchema)];
  const samples = new Samples(before, after);
  const routes = new Routes(before, after, samples);
  const writer = new WitnessWriter(before, samples, routes);
  const slots = new Slots(before, after, samples, routes);
  return {
    before,
    after,
    samples,
    routes,
    slots,
    writer,
    merging: new FieldMerging(before, after, samples, routes, writer),
    applied: once(() => appliedToOldElements(before, after)),
  };
}

export const SAFE: Verdict = { level: 'safe' };
const DANGEROUS: Verdict = { level: 'dangerous' };
export const GENERATED_CODE: Verdict = { level: 'breaking', breaks: 'generated-code' };

export const dangerousIf = (condition: boolean): Verdict => (condition ? DANGEROUS : SAFE);

export function refuses(witness: Witness | undefined): Verdict | undefined {
  return witness && { level: 'breaking', breaks: 'request', witness };
}

export function widens(witness: Witness | undefined): Verdict | undefined {
  return witness && { level: 'breaking', breaks: 'response', witness };
}
