import type { Past } from '../../gate/past';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { type Block, type Entry, isEntry } from '../text/blocks';
import { headingsIn } from '../text/placement';

/** That of the newest heading which starts with one, in our entries or in a person's text. */
function newestVersion(blocks: readonly Block[]): string | undefined {
  for (const block of blocks) {
    for (const { level, text } of headingsIn(
      isEntry(block) ? block.text.slice(0, block.text.indexOf('\n###') >>> 0) : block.text,
    )) {
      const version =
        /^(?:<small>)?\[?(?:version |release |\S{1,200}@)?(?:v(\d+(?:\.\d+)*)|(\d+(?:\.\d+)+|\d{4}-\d\d(?!-)|\d+(?= \()))/i.exec(
          text.replace(/[\\`]/g, ''),
        );
      if (version && level <= 3) return version[1] ?? version[2];
    }
  }
  return undefined;
}

/** `blocks` is the whole changelog. `arrivals` holds the day on which an entry reached the trunk, by its id. */
export function pastOf(
  history: readonly Entry[],
  blocks: readonly Block[] = [],
  arrivals?: ReadonlyMap<string, string>,
): Past {
  const past = { approvals: new Map<string, string>(), deprecations: new Map<string, string>() };
  for (const { marker } of history.toReversed()) {
    for (const key of marker.approvals) past.approvals.set(key, marker.date);
    for (const coordinate of marker.undeprecated) past.deprecations.delete(coordinate);
    // Imported history is dated by its commits already.
    const arrival = marker.imported ? undefined : arrivals?.get(marker.id);
    for (const coordinate of marker.deprecated)
      past.deprecations.set(coordinate, arrival && arrival > marker.date ? arrival : marker.date);
  }
  const behind = new Set<Block>(history);
  return { ...past, version: newestVersion(blocks.filter((block) => !isEntry(block) || behind.has(block))) };
}

/** The entries that a baseline has behind it, and those that came after it. */
export interface Timeline {
  readonly behind: readonly Entry[];
  readonly ahead: readonly Entry[];
}

/** The entries after the one that leads to a schema. One that no entry knows has them all behind it. */
export function timelineOf(entries: readonly Entry[], schema: Schema): Timeline {
  const fingerprint = entries.length === 0 ? '' : schemaFingerprint(schema);
  const index = entries.findIndex(({ marker }) => marker.to === fingerprint || marker.from === fingerprint);
  const newest = entries[index]?.marker.to === fingerprint ? index : index + 1;
  return { behind: entries.slice(newest), ahead: entries.slice(0, newest) };
}
