import type { DraftSplit } from '../../changelog/drafts/join-notes';
import { restorePublishedEntries } from '../../changelog/drafts/restore';
import { withDefaultTitle } from '../../changelog/drafts/update';
import type { Changelog } from '../../changelog/parse';
import { type Entry, hasMarker, mentionsFingerprint } from '../../changelog/text/blocks';
import { InputError } from '../../support/errors';
import { timelineOf } from './timeline';

/**
 * Under `writeOn: change`, the entries that are not published are drafts. Published ones that the file has lost are put
 * back. `atCommits` is as for `timelineOf`.
 */
export function splitDrafts(
  changelog: Changelog,
  atCommits: readonly Changelog[],
  baseline: { readonly name: string; readonly isFixedRef?: boolean },
  fingerprint: string,
): DraftSplit & { readonly published: readonly Entry[] } {
  // A fixed ref may be stale, so its changelog is asked only if it has begun and no marker on disk names its schema.
  const committed = atCommits.filter(
    ({ blocks }) =>
      !baseline.isFixedRef || (blocks.some(hasMarker) && !mentionsFingerprint(changelog.blocks, fingerprint)),
  );
  const blocks = restorePublishedEntries({ ...changelog, blocks: withDefaultTitle(changelog) }, committed);
  const { published, unpublished } = timelineOf({ ...changelog, blocks }, committed, () => fingerprint);
  // One run writes one draft. Only git or a conflict can show that several are this branch's.
  const isExplained = committed.length > 0 || changelog.oneSided.some((ids) => ids.length > 0);
  if (isExplained || unpublished.length < 2) return { blocks, drafts: unpublished, published };
  throw new InputError(
    `The baseline ${baseline.name} is out of date: ${changelog.file} has ${unpublished.length} entries after it, and a new one would repeat them. ` +
      'Update the baseline (for a git ref, run `git fetch`), or use a merge base such as git:origin/main...HEAD:schema.graphql. Nothing was written.',
  );
}
