/** Walks two lists that are sorted by `nameOf`, and calls `visit` once per name with its item, if any, in each list. */
export function pairUp<T>(
  before: readonly T[],
  after: readonly T[],
  nameOf: (item: T) => string,
  visit: (was: T | undefined, now: T | undefined) => void,
): void {
  let left = 0;
  let right = 0;
  while (left < before.length || right < after.length) {
    const was = before[left];
    const now = after[right];
    const takesLeft = was !== undefined && (now === undefined || nameOf(was) <= nameOf(now));
    const takesRight = now !== undefined && (was === undefined || nameOf(now) <= nameOf(was));
    if (takesLeft) left++;
    if (takesRight) right++;
    visit(takesLeft ? was : undefined, takesRight ? now : undefined);
  }
}

export const byName = ({ name }: { readonly name: string }): string => name;
