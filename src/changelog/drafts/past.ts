import type { PublishedFacts } from '../../gate/policy-types';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { type Block, type Entry, isEntry } from '../text/blocks';
import type { EntryMarker } from '../text/marker';
import { headingsIn } from '../text/placement';

/** The version in the newest heading that starts with one, whether in a generated entry or in hand-written text. */
function newestVersion(blocks: readonly Block[]): string | undefined {
  for (const block of blocks) {
    for (const { level, text } of headingsIn(isEntry(block) ? (block.text.split('\n###', 1)[0] ?? '') : block.text)) {
      const version =
        /^(?:<small>)?\[?(?:version |release |\S{1,200}@)?(?:v(\d+(?:\.\d+)*)|(\d+(?:\.\d+)+|\d{4}-\d\d(?!-)|\d+(?= \()))/i.exec(
          text.replace(/[\\`]/g, ''),
        );
      if (version && level <= 3) return version[1] ?? version[2];
    }
  }
  return undefined;
}

/** Brings the `days` on which coordinates were deprecated up to date with the next newer entry. */
export function recordDeprecations(days: Map<string, string>, marker: EntryMarker, day = marker.date): void {
  for (const coordinate of marker.undeprecated) days.delete(coordinate);
  for (const coordinate of marker.deprecated) days.set(coordinate, day);
}

/**
 * Collects what the gate needs from published entries: approvals, deprecation dates and the newest version. `blocks` is
 * the whole changelog. `mergeDates` maps an entry's id to the day on which it reached the trunk.
 */
export function publishedFactsOf(
  history: readonly Entry[],
  blocks: readonly Block[] = [],
  mergeDates?: ReadonlyMap<string, string>,
): PublishedFacts {
  const past = {
    approvals: new Map<string, string>(),
    deprecations: new Map<string, string>(),
    deprecationsAsDated: new Map<string, string>(),
  };
  for (const { marker } of history.toReversed()) {
    for (const key of marker.approvals) past.approvals.set(key, marker.date);
    recordDeprecations(past.deprecationsAsDated, marker);
    // Imported history is dated by its commits already.
    const mergeDate = marker.imported ? undefined : mergeDates?.get(marker.id);
    recordDeprecations(past.deprecations, marker, mergeDate && mergeDate > marker.date ? mergeDate : marker.date);
  }
  const publishedEntries = new Set<Block>(history);
  return { ...past, version: newestVersion(blocks.filter((block) => !isEntry(block) || publishedEntries.has(block))) };
}

/** A changelog's entries, split at a baseline: `published` lead up to it, and `unpublished` came after it. */
export interface Timeline {
  readonly published: readonly Entry[];
  readonly unpublished: readonly Entry[];
}

/**
 * Splits entries, given newest first, at `schema`. If no entry leads from or to that schema, all count as published.
 */
export function timelineOf(entries: readonly Entry[], schema: Schema): Timeline {
  const fingerprint = entries.length === 0 ? '' : schemaFingerprint(schema);
  const index = entries.findIndex(({ marker }) => marker.to === fingerprint || marker.from === fingerprint);
  const newest = entries[index]?.marker.to === fingerprint ? index : index + 1;
  return { published: entries.slice(newest), unpublished: entries.slice(0, newest) };
}
