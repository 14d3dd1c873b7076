import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import type { Past } from '../policy/past';
import type { Entry } from './blocks';

export function pastOf(history: readonly Entry[]): Past {
  const past = { approvals: new Map<string, string>(), deprecations: new Map<string, string>() };
  for (const { marker } of history.toReversed()) {
    for (const key of marker.approvals) past.approvals.set(key, marker.date);
    for (const coordinate of marker.undeprecated) past.deprecations.delete(coordinate);
    for (const coordinate of marker.deprecated) past.deprecations.set(coordinate, marker.date);
  }
  return past;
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
