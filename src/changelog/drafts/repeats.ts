import { groupBy } from '../../support/collections';
import type { Warn } from '../../support/logging';
import type { Changelog } from '../parse';
import { type Entry, isEntry } from '../text/blocks';

/** Warns if one of `joined` tells a note or approval that another entry tells. Both are published, so a person must choose. */
export function warnOfRepeats({ blocks, file }: Changelog, joined: readonly Entry[], warn: Warn): void {
  const keysOf = ({ marker }: Entry): string[] => [...new Set([...marker.used, ...marker.approvals])];
  const uses = groupBy(blocks.filter(isEntry).flatMap(keysOf), (key) => key);
  const repeated = joined.find((entry) => keysOf(entry).some((key) => (uses.get(key)?.length ?? 0) > 1));
  if (repeated)
    warn(
      `The entry of ${repeated.marker.date} in ${file} was published beside another that tells the same note or approval. Take the repeated text out of one, and keep the markers.`,
    );
}
