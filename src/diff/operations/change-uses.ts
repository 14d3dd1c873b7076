import { NONE, type Schema } from '../../schema/model/schema';
import { append, asList, memoized, unique } from '../../support/collections';
import { indexById } from '../compare/raw-change';
import type { ClassifiedChange } from '../evidence/verdict';
import type { KnownOperation } from './executable-unit';
import { groupByChange } from './group-by-change';
import type { Impact } from './impact';
import { type OperationUse, UseIndex, type UseKind } from './use-index';

/** What the known operations have to do with the changes. Each map is by change id. */
export interface ChangeUses {
  readonly users: ReadonlyMap<string, readonly OperationUse[]>;
  /** The operations that the new schema refuses because of the change. */
  readonly broken: ReadonlyMap<string, readonly KnownOperation[]>;
  /** The additions that no operation uses, but that stand right beside what one does use. */
  readonly withinReach: ReadonlySet<string>;
  /** The operations that are only at the baseline's commit, and have been edited or deleted since. */
  readonly previous: ReadonlySet<KnownOperation>;
}

/** The changes that make an operation invalid. One that was invalid before is only broken by what it is seen to use. */
function causesOf(
  { operation, isBroken, changeGroups }: Impact,
  kindOfUse: (id: string, operation: KnownOperation) => UseKind | undefined,
  byId: ReadonlyMap<string, ClassifiedChange>,
): ClassifiedChange[] {
  const breaks = unique(changeGroups.flat().flatMap(({ id }) => byId.get(id) ?? [])).filter(
    ({ level }) => level === 'breaking',
  );
  const inText = breaks.filter(
    ({ id, breaks: what }) => what === 'request' && !['answer', 'variable'].includes(kindOfUse(id, operation) ?? ''),
  );
  return inText.length > 0 || !isBroken ? inText : breaks;
}

/**
 * @internal Reached through `lazy.ts`.
 * `impacts` are those of `current` and of `previous`. Only a current operation can count as broken.
 */
export function findChangeUses(
  schemas: readonly Schema[],
  changes: readonly ClassifiedChange[],
  { current, previous }: Record<'current' | 'previous', readonly KnownOperation[]>,
  impacts: readonly Impact[],
): ChangeUses {
  const index = new UseIndex(schemas, [...current, ...previous]);
  const hits = groupByChange(impacts);
  // An operation that the analysis of impacts has found counts in any case. Many changes share both lists.
  const withHits = memoized((uses: readonly OperationUse[]) =>
    memoized((found: readonly Impact[]): readonly OperationUse[] => {
      const known = new Set(uses.map(({ operation }) => operation));
      const more = found.filter(({ operation }) => !known.has(operation));
      return [
        ...uses,
        ...more.map(({ operation }) => ({
          operation,
          kind: 'indirect' as const,
          locations: () => [...asList(operation.location)],
        })),
      ];
    }),
  );
  const users = new Map<string, readonly OperationUse[]>();
  const withinReach = new Set<string>();
  for (const change of changes) {
    const uses = withHits(index.ofChange(change))(hits.get(change.id) ?? NONE);
    if (uses.length > 0) users.set(change.id, uses);
    else if (!change.before && index.isWithinReach(change.path)) withinReach.add(change.id);
  }

  const kinds = memoized(
    (uses: readonly OperationUse[]) => new Map(uses.map(({ operation, kind }) => [operation, kind])),
  );
  const kindOfUse = (id: string, operation: KnownOperation): UseKind | undefined =>
    kinds(users.get(id) ?? NONE).get(operation);
  const [byId, isPrevious] = [indexById(changes), new Set(previous)];
  const broken = new Map<string, KnownOperation[]>();
  for (const impact of impacts.filter(({ operation, isRefused }) => isRefused && !isPrevious.has(operation)))
    for (const { id } of causesOf(impact, kindOfUse, byId)) append(broken, id, impact.operation);
  return { users, broken, withinReach, previous: isPrevious };
}
