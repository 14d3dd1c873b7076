import { NONE, type Schema } from '../../schema/model/schema';
import { asList, memoized } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { removesElement } from '../compare/traits';
import type { ClassifiedChange } from '../evidence/verdict';
import type { KnownOperation } from './executable-unit';
import { groupByChange } from './group-by-change';
import type { Impact } from './impact';
import type { UseKind } from './lookups';
import { typeDifferenceFinder } from './type-differences';
import type { OperationUse, UseIndex, Uses } from './use-index';

/** What the known operations have to do with the changes. Each map is by change id. */
export interface ChangeUses {
  readonly users: ReadonlyMap<string, readonly OperationUse[]>;
  readonly locators: ReadonlyMap<string, Uses['locate']>;
  /** The operations that the new schema refuses because of the change. */
  readonly broken: ReadonlyMap<string, readonly KnownOperation[]>;
  /** The additions that no operation uses, but that stand right beside what one does use. */
  readonly nearbyAdditions: ReadonlySet<string>;
  /** For a change of type: the differences between the two types that the operations meet. */
  readonly typeDifferences: ReadonlyMap<string, readonly RawChange[]>;
  /** The operations that are only at the baseline's commit, and have been edited or deleted since. */
  readonly previous: ReadonlySet<KnownOperation>;
}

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
  const operationsOf = (impacts: readonly Impact[]): KnownOperation[] => impacts.map(({ operation }) => operation);
  const brokenInText = memoized((uses: readonly OperationUse[]) => {
    const kinds = new Map(uses.map(({ operation, kind }) => [operation, kind]));
    const without = (found: readonly Impact[], ...excluded: (UseKind | undefined)[]): Impact[] =>
      found.filter(({ operation }) => !excluded.includes(kinds.get(operation)));
    return memoized((found: readonly Impact[]) => {
      const inText = without(found, 'answer', 'variable');
      return {
        byRemoval: operationsOf(without(inText, 'default')),
        byNewError: operationsOf(inText.filter(({ hasNewErrors }) => hasNewErrors)),
      };
    });
  });
  const direct = new Map<string, readonly KnownOperation[]>();
  for (const change of breaking.filter(({ breaks }) => breaks === 'request')) {
    const { id } = change;
    const { byRemoval, byNewError } = brokenInText(users.get(id) ?? NONE)(hits.get(id) ?? NONE);
    // Validation does not enter what a schema lacks, so it may not object to the removal of an element.
    direct.set(id, removesElement(change) ? byRemoval : byNewError);
  }

  // No broken operation may pass, so one without such a cause is put down to every break that affects it.
  const explained = new Set([...new Set(direct.values())].flat());
  const withUnexplained = memoized((known: readonly KnownOperation[]) =>
    memoized((found: readonly Impact[]) => [
      ...known,
      ...operationsOf(found.filter(({ operation, isBroken }) => isBroken && !explained.has(operation))),
    ]),
  );
  return new Map(
    breaking
      .map(({ id }) => [id, withUnexplained(direct.get(id) ?? NONE)(hits.get(id) ?? NONE)] as const)
      .filter(([, { length }]) => length > 0),
  );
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
  const withHits = memoized((uses: readonly OperationUse[]) =>
    memoized((found: readonly Impact[]): readonly OperationUse[] => {
      const known = new Set(uses.map(({ operation }) => operation));
      const more = found.filter(({ operation }) => !known.has(operation));
      return [...uses, ...more.map(({ operation }) => ({ operation, kind: 'indirect' as const }))];
    }),
  );
  const users = new Map<string, readonly OperationUse[]>();
  const locators = new Map<string, Uses['locate']>();
  const nearbyAdditions = new Set<string>();
  const typeDifferences = new Map<string, readonly RawChange[]>();
  const findTypeDifferences = typeDifferenceFinder(...schemas, index);
  for (const change of changes) {
    const { list, locate } = index.ofChange(change);
    const uses = withHits(list)(hits.get(change.id) ?? NONE);
    if (uses.length > 0) {
      users.set(change.id, uses);
      const inner = findTypeDifferences(change);
      if (inner.length > 0) typeDifferences.set(change.id, inner);
      locators.set(change.id, (use) => (use.kind === 'indirect' ? [...asList(use.operation.location)] : locate(use)));
    } else if (!change.before && index.isParentUsed(change.path)) nearbyAdditions.add(change.id);
  }

  const isPrevious = new Set(previous);
  const refused = impacts.filter(({ operation, isRefused }) => isRefused && !isPrevious.has(operation));
  return {
    users,
    locators,
    broken: findBroken(changes, users, refused),
    nearbyAdditions,
    typeDifferences,
    previous: isPrevious,
  };
}
