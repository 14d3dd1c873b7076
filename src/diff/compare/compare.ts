import { isFederationDefinition } from '../../schema/federation/own-definitions';
import { isStub } from '../../schema/federation/stubs';
import { childElement, childrenOf, memberAt, membersIn, type SchemaElement } from '../../schema/model/coordinate';
import { isInputRole, roleOf } from '../../schema/model/nouns';
import { sameMember } from '../../schema/model/same';
import { type Definition, hasFields, isRequired, type Kind, type Schema } from '../../schema/model/schema';
import { areKnownAlike } from '../../schema/model/summary';
import { linkCauses } from './causes';
import { compareAnnotations, type Comparison, type ElementPair } from './compare-annotations';
import { withCacheEffects } from './compare-cache-hints';
import { compareEntities, isOneSidedStub, staysStub, withTypesOfStubs } from './compare-subgraphs';
import type { Side } from './difference';
import { byName, pairUp } from './pair-up';
import { createRawChange, type RawChange } from './raw-change';
import type { Target } from './rule';
import type { RuleId } from './rules';
import { ruleForOneSide, ruleThat } from './traits';

function targetOf(path: SchemaElement): Target {
  return roleOf(path) ?? (path.definition.kind === 'directive' ? 'directive' : 'type');
}

/** The rule for a union member, a directive's location or an interface that only one side has. */
function relatedNameRule(kind: Kind, side: Side): RuleId {
  const target = kind === 'union' ? 'union member' : kind === 'directive' ? 'directive location' : 'implementation';
  return ruleForOneSide(side, target);
}

/** Reports an element that only one side has, and all that is inside it. */
function reportAddedOrRemoved(comparison: Comparison, side: Side, path: SchemaElement, cause?: string): void {
  const member = memberAt(path);
  const type = member?.type || undefined;
  const difference = side === 'before' ? { before: path, was: type, cause } : { after: path, now: type, cause };
  const target = isOneSidedStub(comparison, side, path) ? 'stub' : targetOf(path);
  const isNewInput = side === 'after' && cause === undefined && isInputRole(target);
  const rule = isNewInput && member && isRequired(member) ? ruleThat('requires', target) : ruleForOneSide(side, target);
  const { id } = comparison.report(rule, difference);
  if (target === 'stub') return;
  const { kind, relatedNames } = path.definition;
  for (const item of target === 'type' ? relatedNames : [])
    comparison.report(relatedNameRule(kind, side), { [side]: path, item, cause: id });
  for (const child of childrenOf(path)) reportAddedOrRemoved(comparison, side, child, cause ?? id);
}

function compareChildren(comparison: Comparison, kept: ElementPair): void {
  pairUp(membersIn(kept.before), membersIn(kept.after), byName, (old, current) => {
    if (old && current && sameMember(old, current)) return;
    const [before, after] = [old && childElement(kept.before, old), current && childElement(kept.after, current)];
    if (before && after) compareMembers(comparison, { before, after });
    else reportAddedOrRemoved(comparison, before ? 'before' : 'after', (before ?? after) as SchemaElement);
  });
}

function compareMembers(comparison: Comparison, kept: ElementPair): void {
  const [was, now] = [memberAt(kept.before)?.type, memberAt(kept.after)?.type];
  const { before, after } = comparison;
  if (kept.after.argument && isStub(before, after, kept.before) !== isStub(after, before, kept.after)) {
    // For clients, an argument goes when it gains `@fromContext`, and comes when it loses that.
    const side = isStub(before, after, kept.before) ? 'after' : 'before';
    reportAddedOrRemoved(comparison, side, kept[side]);
  } else if (was !== now) {
    const rule = staysStub(comparison, kept) ? 'stub-changed' : ruleThat('retypes', targetOf(kept.after));
    comparison.report(rule, { ...kept, was, now });
  }
  compareAnnotations(comparison, kept);
  compareChildren(comparison, kept);
}

function compareDefinitions(comparison: Comparison, old: Definition, current: Definition): void {
  const { report } = comparison;
  // `DefinitionStore` gives both schemas the same object for a definition whose text has not changed.
  if (old === current) return;
  const kept = { before: { definition: old }, after: { definition: current } };
  if (old.kind !== current.kind) report('type-kind-changed', { ...kept, was: old.kind, now: current.kind });
  compareAnnotations(comparison, kept);
  // Members of different kinds, such as fields and enum values, cannot be compared: `type-kind-changed` covers them.
  if (old.kind !== current.kind && !(hasFields(old.kind) && hasFields(current.kind))) return;

  if (old.oneOf !== current.oneOf) report(current.oneOf ? 'one-of-added' : 'one-of-removed', kept);
  if (old.repeatable !== current.repeatable)
    report(current.repeatable ? 'repeatable-added' : 'repeatable-removed', kept);
  pairUp(old.relatedNames, current.relatedNames, String, (was, now) => {
    if (was !== now) report(relatedNameRule(current.kind, was ? 'before' : 'after'), { ...kept, item: was ?? now });
  });
  compareChildren(comparison, kept);
}

/** Every difference between two schemas, in the order of their coordinates. */
export function compareSchemas(before: Schema, after: Schema): RawChange[] {
  if (areKnownAlike(before, after)) return [];
  const changes: RawChange[] = [];
  const report: Comparison['report'] = (rule, difference) => {
    const change = createRawChange(rule, difference);
    changes.push(change);
    return change;
  };
  const comparison = { before, after, report };
  compareDefinitions(comparison, before.root, after.root);
  pairUp([...before.definitions.values()], [...after.definitions.values()], byName, (old, current) => {
    if (old === current) return;
    const isFederations =
      (!old || isFederationDefinition(before, after, old)) &&
      (!current || isFederationDefinition(after, before, current));
    if (isFederations) return;
    if (old && current) compareDefinitions(comparison, old, current);
    else reportAddedOrRemoved(comparison, old ? 'before' : 'after', { definition: (old ?? current) as Definition });
  });
  compareEntities(comparison, changes);
  const withStubs = withTypesOfStubs(withTypesOfStubs(changes, before, 'before'), after, 'after');
  return withCacheEffects(linkCauses(withStubs, before), before, after);
}
