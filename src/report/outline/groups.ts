import { withDefaults } from '../../diff/compare/rules';
import { isAddition, isMembershipChange, isRemoval, removesElement } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt } from '../../schema/model/coordinate';
import { append, groupBy } from '../../support/collections';
import type { UnclaimedChanges } from './item';
import { customReason, summaryOf } from './shared-phrases';

/** Changes that one line can say, because they differ only in where they are. */
export interface LineGroup {
  readonly changes: readonly GatedChange[];
  /**
   * - `single`: one change.
   * - `implementers`: the first change is on an interface, and the rest on the types that implement it.
   * - `alike`: the same change in several places.
   * - `gained`: types got new enum values, union members or implementers.
   * - `values`: several enums got one undescribed value each.
   * - `lost`: types lost union members or interfaces.
   */
  readonly kind: 'single' | 'implementers' | 'alike' | 'gained' | 'values' | 'lost';
}

const keyOf = (...facts: unknown[]): string => JSON.stringify(facts);

/** A key for what a line says about a change, apart from where it is. Changes with equal keys can share a line. */
function statementKey(change: GatedChange): string {
  const { rule, level, item, was, now, before, after, path } = withDefaults(change);
  const deprecation = before && after ? undefined : elementAt(path)?.deprecation;
  return keyOf(rule, level, item, after ? was : undefined, now, deprecation, path.definition.kind === 'schema');
}

const memberKey = (change: GatedChange): string =>
  keyOf(statementKey(change), change.path.member?.name, change.path.argument?.name);

function claimInterfaces(unclaimed: UnclaimedChanges): LineGroup[] {
  const groups: LineGroup[] = [];
  const onMembers = unclaimed.list(({ path }) => path.member !== undefined);
  for (const changes of groupBy(onMembers, memberKey).values()) {
    const byInterface = new Map<string, GatedChange[]>();
    for (const change of changes)
      for (const name of change.path.definition.relatedNames) append(byInterface, name, change);
    const implementers = (lead: GatedChange): GatedChange[] => byInterface.get(lead.path.definition.name) ?? [];
    const leads = changes.filter(({ path }) => path.definition.kind === 'interface');
    for (const lead of leads.sort((a, b) => implementers(b).length - implementers(a).length)) {
      const followers = unclaimed.has(lead) ? implementers(lead).filter((change) => unclaimed.has(change)) : [];
      if (followers.length === 0) continue;
      unclaimed.claim([lead, ...followers]);
      groups.push({ kind: 'implementers', changes: [lead, ...followers] });
    }
  }
  return groups;
}

/** The enum, union or interface that a change gives a new value, member or implementer. */
export function extendedTypeOf({ rule, path, item }: GatedChange): string | undefined {
  if (rule === 'implementation-added') return item;
  return rule === 'enum-value-added' || rule === 'union-member-added' ? path.definition.name : undefined;
}

/** The name of the new enum value, union member or implementer. */
export function addedNameOf({ rule, path, item = '' }: GatedChange): string {
  return rule === 'implementation-added' ? path.definition.name : (path.member?.name ?? item);
}

/** Joins the groups whose changes have the same facts, in the same order. */
function joinAlike(groups: readonly GatedChange[][], facts: (change: GatedChange) => unknown): GatedChange[][] {
  return [...groupBy(groups, (changes) => keyOf(changes.map(facts))).values()].map((alike) => alike.flat());
}

/** One group for what each enum, union or interface gained. Types that gained exactly the same share a group. */
function claimGains(unclaimed: UnclaimedChanges): LineGroup[] {
  const byExtendedType = unclaimed.claimGroups(
    1,
    (change) => extendedTypeOf(change) && keyOf(change.rule, change.level, extendedTypeOf(change)),
  );
  const lines = joinAlike(byExtendedType, (change) => [
    statementKey({ ...change, item: undefined }),
    addedNameOf(change),
    change.path.member && summaryOf(change),
  ]);
  // Enums that gained one value each, with no description to show, share a line.
  const bare = groupBy(lines, (changes) => {
    const [value] = changes as [GatedChange];
    const isBare =
      changes.length === 1 && value.rule === 'enum-value-added' && value.level !== 'breaking' && !summaryOf(value);
    return isBare ? statementKey(value) : changes;
  });
  return [...bare.values()].map((same) => ({ kind: same.length > 1 ? 'values' : 'gained', changes: same.flat() }));
}

/** One line for the members or interfaces that a type lost, or for all types that lost just the same. */
function claimLosses(unclaimed: UnclaimedChanges): LineGroup[] {
  const byReducedType = unclaimed.claimGroups(2, (change) =>
    isMembershipChange(change) && isRemoval(change) ? keyOf(change.rule, change.level, change.coordinate) : undefined,
  );
  const lines = joinAlike(byReducedType, ({ rule, level, item, path }) => [rule, level, item, path.definition.kind]);
  return lines.map((changes) => ({ kind: 'lost', changes }));
}

/** Groups all remaining changes. The most informative groupings go first, and what is left gets a line each. */
export function claimRest(unclaimed: UnclaimedChanges): LineGroup[] {
  const isElement = (change: GatedChange): boolean => isAddition(change) && change.item === undefined;
  const claimAlike = (least: number, key: (change: GatedChange) => string | undefined): LineGroup[] =>
    unclaimed.claimGroups(least, key).map((changes) => ({ kind: 'alike', changes }));
  return [
    ...claimGains(unclaimed),
    ...claimLosses(unclaimed),
    ...claimInterfaces(unclaimed),
    ...claimAlike(3, (change) => (isElement(change) ? change.path.member && memberKey(change) : undefined)),
    ...claimAlike(2, (change) => {
      if (isElement(change))
        return change.path.member && keyOf(memberKey(change), change.level === 'safe' && summaryOf(change));
      // Removals that had the same deprecation reason share a line, as other changes do that say the same.
      const saysTheSame = !removesElement(change) || customReason(elementAt(change.path).deprecation);
      return saysTheSame ? statementKey(change) : change.path.member && memberKey(change);
    }),
    ...claimAlike(3, (change) =>
      removesElement(change) && unclaimed.companionsOf([change]).every(({ rule }) => rule !== 'type-removed')
        ? keyOf(statementKey(change), change.path.member && change.path.definition.name)
        : undefined,
    ),
    ...unclaimed.claimGroups(1, ({ id }) => id).map((changes): LineGroup => ({ kind: 'single', changes })),
  ];
}
