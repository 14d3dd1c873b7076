import { createEntry, markerFor } from '../../changelog/drafts/entry';
import { recordDeprecations } from '../../changelog/drafts/past';
import { printStartMarker } from '../../changelog/text/marker';
import { assess, diff } from '../../gate/assess';
import type { Policy } from '../../gate/options';
import { NOTHING_PUBLISHED } from '../../gate/policy-types';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { InputError, isInvalidInput } from '../../support/errors';
import type { Warn } from '../../support/logging';
import type { ReadRevision } from './read';
import { describeCommit } from './revisions';
import type { HistoryStep } from './steps';

/** A changelog with an entry for each step that changes something, which the plugin and the preset can carry on. */
export async function buildHistory(
  steps: readonly HistoryStep[],
  read: ReadRevision,
  options: Policy,
  warn: Warn,
): Promise<string> {
  const blocks: string[] = [];
  const past = { ...NOTHING_PUBLISHED, deprecationsAsDated: new Map<string, string>() };
  let previous: Schema | undefined;
  let previousId: string | undefined;
  for (const { revision, version } of steps) {
    const { commit, date } = revision;
    const loaded = await read(revision).catch((error: unknown) => {
      if (!isInvalidInput(error)) throw error;
      // An invalid revision is skipped, except the newest: its changes would be in no entry, yet the changelog would
      // seem complete.
      if (revision === steps.at(-1)?.revision)
        throw new InputError(`The newest revision, ${describeCommit(revision)}, cannot be read. ${error.message}`);
      const outcome = previous ? 'its changes go into the next entry' : 'the history starts after it';
      warn(`Skipped ${describeCommit(revision)}; ${outcome}. ${error.problem}`);
    });
    if (!loaded) continue;
    const schema = visibleSchema(loaded.schema, options.audience, `commit ${commit.slice(0, 7)}`);
    const imported = loaded.pointers;
    const schemaDiff = previous && diff(previous, schema);
    previous = schema;
    if (!schemaDiff) blocks.push(`${printStartMarker(schemaFingerprint(schema), imported)}\n`);
    const assessment = schemaDiff?.changes.length
      ? assess(schemaDiff, { options, documents: [], today: date, past })
      : undefined;
    if (!assessment?.changes.length) continue;
    const heading = { date, version, revision: commit.slice(0, 7) };
    const marker = { ...markerFor(assessment, heading, previousId), imported };
    previousId = marker.id;
    recordDeprecations(past.deprecationsAsDated, marker);
    blocks.push(createEntry(marker, assessment, heading).text);
  }
  return ['# Changelog\n', ...blocks.reverse()].join('\n');
}
