import { assess, type Assessment, type Circumstances, diff } from '../assess/assess';
import type { Committed } from '../baseline/baseline';
import type { Entry } from '../changelog/blocks';
import { printEndMarker } from '../changelog/marker';
import { pastOf } from '../changelog/past';
import type { GitTree } from '../git/tree';
import type { Schema } from '../model/schema';
import { changeOfKey } from '../policy/approvals';
import type { Approval } from '../policy/options';
import type { Past } from '../policy/past';
import { readCommitted } from '../store/stored-files';

/** What entries that this commit lacks have approved has passed a gate already. */
async function pastAt(
  commit: GitTree,
  output: string,
  history: readonly Entry[],
): Promise<{ past: Past; carried: Approval[] }> {
  const text = (await readCommitted(commit, output)) ?? '';
  const isThere = ({ marker }: Entry): boolean => text.includes(printEndMarker(marker.id));
  const carried = history
    .filter((entry) => !isThere(entry))
    .flatMap(({ marker }) =>
      marker.approvals.map((key) => ({ change: changeOfKey(key), reason: `The entry of ${marker.date} approved it.` })),
    );
  return { past: pastOf(history.filter(isThere)), carried };
}

/** The assessment against a pull request's target, or a trunk that has no snapshot yet. */
export async function assessAgainst(
  { schema, commit }: Committed,
  current: Schema,
  circumstances: Circumstances,
  output: string,
  history: readonly Entry[],
): Promise<Assessment> {
  const { past, carried } = await pastAt(commit, output, history);
  const { options } = circumstances;
  return assess(diff(schema, current), {
    ...circumstances,
    past,
    options: { ...options, allow: [...(options.allow ?? []), ...carried] },
  });
}
