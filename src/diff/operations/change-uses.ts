import { NONE, type Schema } from '../../schema/model/schema';
import { memoizedPair } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { removesElement } from '../compare/traits';
import type { ClassifiedChange } from '../evidence/verdict';
import type { KnownOperation } from './executable-unit';
import { groupByChange } from './group-by-change';
import type { Impact } from './impact';
import { typeDifferenceFinder } from './type-differences';
import type { OperationUse, UseIndex, Uses } from './use-index';

/** What the known operations have to do with the changes. Each map is by change id. */
export interface ChangeUses {
  /** The operations that meet the change, if any does. */
  readonly users: ReadonlyMap<string, Uses>;
  /** The operations that the new schema refuses because of the change. */
  readonly broken: ReadonlyMap<string, readonly KnownOperation[]>;
  /** The additions that no operation uses, but that stand right beside what one does use. */
  readonly nearbyAdditions: ReadonlySet<string>;
  /** For a change of type: the differences between the two types that the operations meet. */
  readonly typeDifferences: ReadonlyMap<string, readonly RawChange[]>;
  /** The operations that are only at the baseline's commit, and have been edited or deleted since. */
  readonly previous: ReadonlySet<KnownOperation>;
}

const operationsOf = (impacts: readonly Impact[]): KnownOperation[] => impacts.map(({ operation }) => operation);

/**
 * For each change, the operations that it makes invalid. One that was invalid before is only broken by what it is seen
 * to use. Changes with the same lists share the work and the result.
 */
function findBroken(
  changes: readonly ClassifiedChange[],
  users: ChangeUses['users'],
  refused: readonly Impact[],
): Map<string, readonly KnownOperation[]> {
  const hits = groupByChange(refused);
  const breaking = changes.filter(({ id, level }) => level === 'breaking' && hits.has(id));
  const hitsOf = (id: string): readonly Impact[] => hits.get(id) ?? NONE;
  const brokenInText = memoizedPair((uses: readonly OperationUse[], found: readonly Impact[]) => {
    const kinds = new Map(uses.map(({ operation, kind }) => [operation, kind]));
    const inText = found.filter(({ operation }) => !['answer', 'variable'].includes(kinds.get(operation) ?? ''));
    return {
      byRemoval: operationsOf(inText).filter((operation) => kinds.get(operation) !== 'default'),
      byNewError: operationsOf(inText.filter(({ hasNewErrors }) => hasNewErrors)),
    };
  });
  const direct = new Map<string, readonly KnownOperation[]>();
  for (const change of breaking.filter(({ breaks }) => breaks === 'request')) {
    const { byRemoval, byNewError } = brokenInText(users.get(change.id)?.list ?? NONE, hitsOf(change.id));
    // Validation does not enter what a schema lacks, so it may not object to the removal of an element.
    direct.set(change.id, removesElement(change) ? byRemoval : byNewError);
  }

  // No broken operation may pass, so one without such a cause is put down to every break that affects it.
  const explained = new Set([...new Set(direct.values())].flat());
  const withUnexplained = memoizedPair((known: readonly KnownOperation[], found: readonly Impact[]) => [
    ...known,
    ...operationsOf(found.filter(({ operation, isBroken }) => isBroken && !explained.has(operation))),
  ]);
  const broken = breaking.map(({ id }) => [id, withUnexplained(direct.get(id) ?? NONE, hitsOf(id))] as const);
  return new Map(broken.filter(([, { length }]) => length > 0));
}

/**
 * @internal Reached through `lazy.ts`.
 * `index` and `impacts` cover the current operations and the `previous` ones. Only a current operation can count as broken.
 */
export function findChangeUses(
  schemas: readonly [before: Schema, after: Schema],
  index: UseIndex,
  changes: readonly ClassifiedChange[],
  previous: readonly KnownOperation[],
  impacts: readonly Impact[],
): ChangeUses {
  const hits = groupByChange(impacts);
  // An operation that a change harms counts too where its text does not show how. Many changes share both lists.
  const withHits = memoizedPair((uses: readonly OperationUse[], found: readonly Impact[]): readonly OperationUse[] => {
    const known = new Set(uses.map(({ operation }) => operation));
    const more = operationsOf(found).filter((operation) => !known.has(operation));
    return [...uses, ...more.map((operation) => ({ operation, kind: 'indirect' as const }))];
  });
  const users = new Map<string, Uses>();
  const nearbyAdditions = new Set<string>();
  const typeDifferences = new Map<string, readonly RawChange[]>();
  const findTypeDifferences = typeDifferenceFinder(...schemas, index);
  for (const change of changes) {
    const inText = index.ofChange(change);
    const list = withHits(inText.list, hits.get(change.id) ?? NONE);
    if (list.length > 0) {
      users.set(change.id, { ...inText, list });
      const inner = findTypeDifferences(change);
      if (inner.length > 0) typeDifferences.set(change.id, inner);
    } else if (!change.before && index.isParentUsed(change.path)) nearbyAdditions.add(change.id);
  }

  const isPrevious = new Set(previous);
  const refused = impacts.filter(({ operation, isRefused }) => isRefused && !isPrevious.has(operation));
  return { users, broken: findBroken(changes, users, refused), nearbyAdditions, typeDifferences, previous: isPrevious };
}
