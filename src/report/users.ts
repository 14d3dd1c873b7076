import type { RawChange } from '../diff/compare/raw-change';
import { isAbout, isNewDeprecation, isRemoval } from '../diff/compare/traits';
import type { ChangeUses } from '../diff/operations/change-uses';
import type { KnownOperation } from '../diff/operations/executable-unit';
import type { UseKind } from '../diff/operations/lookups';
import type { OperationUse } from '../diff/operations/use-index';
import { describeClient } from '../diff/usage/traffic';
import type { Assessment } from '../gate/assess';
import type { GatedChange } from '../gate/gate';
import type { Deprecation } from '../gate/list-deprecations';
import type { Location } from '../schema/model/locate';
import { NONE } from '../schema/model/schema';
import { compareText, groupBy, memoizedPair, unique } from '../support/collections';
import { listFirstPhrases, type Phrase, quote, say } from '../support/phrase';
import { listFirstFew } from '../support/strings';
import { describeBriefly } from './outline/applied-directives';

// Words who uses a changed or deprecated element. A use that is only possible never reads as a certain one.

/** `broken`: the new schema refuses the operation. `previous`: it has been edited since, and no longer uses the element. */
export type Relation = 'broken' | UseKind | 'previous';

const SENTENCES: Record<Relation, (names: Phrase) => Phrase> = {
  broken: (names) => say`It breaks ${names}.`,
  written: (names) => say`Used by ${names}.`,
  answer: (names) => say`${names} can get it in an answer.`,
  default: (names) => say`It applies to ${names} through a default.`,
  indirect: (names) => say`It affects ${names}.`,
  variable: (names) => say`A variable in ${names} could carry it.`,
  previous: (names) => say`It was used by ${names}.`,
};
const RELATIONS = Object.keys(SENTENCES) as Relation[];

export interface User {
  readonly name: string;
  readonly relation: Relation;
  /** What it meets is a removal, which no answer holds any more. */
  readonly isOfRemoval?: boolean;
  readonly locations: () => Location[];
}

/** The operations that meet any of the changes, each once with its closest relation. The closest come first. */
export function usersOf({ users, broken, previous }: ChangeUses, changes: readonly RawChange[]): User[] {
  // What merely follows from a change would only add the lines inside a selection that is gone.
  const ids = new Set(changes.map(({ id }) => id));
  const follows = ({ cause }: RawChange): boolean => cause !== undefined && ids.has(cause);
  // Many changes share their lists, so each pair of lists is read once.
  const alike = memoizedPair((uses: readonly OperationUse[], refused: readonly KnownOperation[]) => ({
    uses,
    refused,
  }));
  const groups = groupBy(changes, ({ id }) => alike(users.get(id)?.list ?? NONE, broken.get(id) ?? NONE));
  const all = [...groups].flatMap(([{ uses, refused }, own]) => {
    const leading = own.filter((change) => !follows(change));
    const isRefused = new Set(refused);
    const closest = leading.length > 0 ? leading : own;
    return uses.map((use) => {
      const { operation, kind } = use;
      const relation: Relation = previous.has(operation) ? 'previous' : isRefused.has(operation) ? 'broken' : kind;
      return {
        name: operation.name,
        relation,
        locations: () => closest.flatMap(({ id }) => users.get(id)?.locate(use) ?? []),
        rank: 2 * RELATIONS.indexOf(relation) + Number(leading.length === 0),
      };
    });
  });
  all.sort((a, b) => a.rank - b.rank || compareText(a.name, b.name));
  const isOfRemoval = changes.every(
    (change) => isRemoval(change) && isAbout(change, 'type', 'field', 'enum value', 'union member', 'implementation'),
  );
  return [...groupBy(all, ({ name }) => name)].map(([name, own]) => {
    const relation = own[0]?.relation ?? 'indirect';
    const closest = relation === 'previous' ? [] : own.filter(({ rank }) => rank === own[0]?.rank);
    return { name, relation, isOfRemoval, locations: () => closest.flatMap(({ locations }) => locations()) };
  });
}

/** The operations that do not write a deprecated element out, but may meet it in another way. */
export const possibleUsers = ({ uses = [] }: Deprecation): Omit<User, 'locations'>[] =>
  uses.flatMap(({ operation, how }) => (how === 'written' ? [] : { name: operation, relation: how }));

/** A sentence for each relation, with a space before it. `list` words the names. */
export function sayUsers(users: readonly Omit<User, 'locations'>[], list: (names: string[]) => Phrase): Phrase {
  const byRelation = groupBy(users, ({ relation }) => relation);
  return RELATIONS.flatMap((relation) => {
    const names = unique(byRelation.get(relation)?.map(({ name }) => name) ?? []).sort();
    if (names.length === 0) return [];
    if (relation === 'answer' && users[0]?.isOfRemoval) return say` ${list(names)} will no longer get it in an answer.`;
    return say` ${SENTENCES[relation](list(names))}`;
  });
}

/** What else is different for the operations, now that these changes have given them another type to read or send. */
export function sayTypeDifferences({ typeDifferences }: ChangeUses, changes: readonly RawChange[]): Phrase {
  const inner = unique(changes.flatMap(({ id }) => typeDifferences.get(id) ?? []));
  if (inner.length === 0) return [];
  return say` Against the old type:${inner.flatMap((change) => say` ${describeBriefly(change)}`)}`;
}

const MOST_NAMES = 5;

export const firstFewNames = (names: readonly string[]): Phrase => listFirstPhrases(names, MOST_NAMES);

/** Who still uses a newly deprecated element: operations, and the clients in the traffic. Empty if nobody is known to. */
export function sayStillUsed({ uses, after }: Assessment, change: GatedChange): Phrase {
  if (!isNewDeprecation(change)) return [];
  // The name of an operation may give away what is hidden from an audience.
  const operations = after.isForAudience ? [] : sayUsers(usersOf(uses, [change]), firstFewNames);
  const clients =
    change.clients.length === 0 ? [] : say` Sent by ${quote(listFirstFew(change.clients.map(describeClient)))}.`;
  return [...operations, ...clients];
}

/** A sentence or two for each new deprecation that is still in use. */
export function stillUsedDeprecations(assessment: Assessment): Phrase[] {
  return assessment.changes.flatMap((change) => {
    const users = sayStillUsed(assessment, change);
    return users.length === 0 ? [] : [say`${change.coordinate} is now deprecated.${users}`];
  });
}
