import { assess, diff } from '../assess/assess';
import { viewOf } from '../audience/view';
import { createEntry, markerFor } from '../changelog/entry';
import { printStartMarker } from '../changelog/marker';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import type { PolicyOptions } from '../policy/options';
import { InputError } from '../support/errors';
import type { Revision } from './revisions';

export interface Step {
  readonly revision: Revision;
  /** The release that it is. */
  readonly version?: string;
}

/** The revisions to compare, oldest first. The first is only the starting point. */
export function chooseSteps(revisions: readonly Revision[], start: number | undefined, byTags: boolean): Step[] {
  const first = revisions.findIndex(({ touchesSchema }) => touchesSchema);
  return revisions.flatMap((revision, index): Step[] => {
    if (first < 0 || index < Math.max(first, start ?? 0)) return [];
    if (byTags && revision.tags.length > 0) return [{ revision, version: revision.tags.join(', ') }];
    if (byTags && index === revisions.length - 1) return [{ revision, version: 'Unreleased' }];
    const isStart = start !== undefined && index === Math.max(first, start);
    return isStart || (!byTags && revision.touchesSchema) ? [{ revision }] : [];
  });
}

export interface HistorySource {
  readonly read: (revision: Revision) => Promise<Schema>;
  /** Told of a revision that cannot be read. Its changes go into the next entry. */
  readonly skip: (revision: Revision, reason: string) => void;
}

/** A changelog with an entry for each step that changes something, which the plugin and the preset can carry on. */
export async function buildHistory(
  steps: readonly Step[],
  { read, skip }: HistorySource,
  options: PolicyOptions,
): Promise<string | undefined> {
  const blocks: string[] = [];
  let previous: Schema | undefined;
  let previousId: string | undefined;
  for (const { revision, version } of steps) {
    const { commit, date, patterns } = revision;
    const whole = await read(revision).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      skip(revision, error.message);
    });
    if (!whole) continue;
    const schema = viewOf(whole, options.audience, `commit ${commit.slice(0, 7)}`);
    const imported = patterns.map((pattern) => `git:${commit}:/${pattern}`);
    const schemaDiff = previous && diff(previous, schema);
    previous = schema;
    if (!schemaDiff) blocks.push(`${printStartMarker(schemaFingerprint(schema), imported)}\n`);
    const assessment = schemaDiff?.findings.length
      ? assess(schemaDiff, { options, documents: [], today: date })
      : undefined;
    if (!assessment?.changes.length) continue;
    const heading = { date, version, revision: commit.slice(0, 7) };
    const marker = { ...markerFor(assessment, heading, previousId), imported };
    previousId = marker.id;
    blocks.push(createEntry(marker, assessment, heading).text);
  }
  return previous && ['# Changelog\n', ...blocks.reverse()].join('\n');
}
