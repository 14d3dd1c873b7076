import { InputError } from '../../support/errors';
import type { Repository } from './repository';

/** The commit that a ref or `A...B` means. During a merge, `HEAD` in `A...B` stands for all parents. */
export async function resolveRef(repository: Repository, ref: string, usedBy: string): Promise<string> {
  if (!ref.includes('...')) return repository.commit(ref, usedBy);
  const sides = ref.split('...').map((side) => side || 'HEAD');
  const [first = '', second = ''] = sides[0] === 'HEAD' ? sides.toReversed() : sides;
  const { isShallow, merging } = await repository.state();
  const [one, other] = [await repository.commit(first, usedBy), await repository.commit(second, usedBy)];
  const base = await repository.findMergeBase(one, second === 'HEAD' ? [other, ...merging] : [other]);
  if (base) return base;
  throw new InputError(
    isShallow
      ? `${usedBy}: this is a shallow clone, and it does not reach back to where ${second} left ${first}. ${await repository.fetchRemedy()}`
      : `${usedBy}: ${first} and ${second} share no history, so they have no merge base. Name one commit instead.`,
  );
}
