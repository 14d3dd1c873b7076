import type { Finding, Level } from '../diff/finding';
import type { Schema } from '../model/schema';
import { withEntities } from '../model/subgraph';
import { FieldMerging } from './field-merging';
import { Routes } from './routes';
import { Samples } from './samples';
import { Slots } from './slots';
import { type Witness, WitnessWriter } from './witness-writer';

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
