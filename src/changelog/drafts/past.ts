import type { PublishedFacts } from '../../gate/policy-types';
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
 * Collects what the gate needs from published entries: deprecation dates and the newest version. `blocks` is
 * the whole changelog. `mergeDates` maps an entry's id to the day on which it reached the trunk.
 */
export function publishedFactsOf(
  history: readonly Entry[],
  blocks: readonly Block[] = [],
  mergeDates?: ReadonlyMap<string, string>,
): PublishedFacts {
  const past = { deprecations: new Map<string, string>(), deprecationsAsDated: new Map<string, string>() };
  for (const { marker } of history.toReversed()) {
    recordDeprecations(past.deprecationsAsDated, marker);
    // Imported history is dated by its commits already.
    const mergeDate = marker.imported ? undefined : mergeDates?.get(marker.id);
    recordDeprecations(past.deprecations, marker, mergeDate && mergeDate > marker.date ? mergeDate : marker.date);
  }
  const publishedEntries = new Set<Block>(history);
  return { ...past, version: newestVersion(blocks.filter((block) => !isEntry(block) || publishedEntries.has(block))) };
}
