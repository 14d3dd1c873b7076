import { deprecationMessage, removalMovedEarlier } from '../../schema/deprecation/removal-promise';
import { elementAt, memberAt, type SchemaElement } from '../../schema/model/coordinate';
import { deletionDateOf, isDeletionDate } from '../../schema/model/deletion-date';
import { asReceived, asWritten, printAppliedDirectives, printDefault } from '../../schema/model/normalize-value';
import { roleOf } from '../../schema/model/nouns';
import { sameDirectives, sameValue } from '../../schema/model/same';
import type { AppliedDirective, Member, Schema } from '../../schema/model/schema';
import { nullPromises, SEMANTIC_NON_NULL } from '../../schema/model/semantic-non-null';
import { groupBy, unique } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';
import type { Difference } from './difference';
import { byName } from './pair-up';
import type { RawChange } from './raw-change';
import type { RuleId } from './rules';

export interface Comparison {
  readonly before: Schema;
  readonly after: Schema;
  readonly report: (rule: RuleId, difference: Difference) => RawChange;
}

/** An element that both schemas have. */
export interface ElementPair {
  readonly before: SchemaElement;
  readonly after: SchemaElement;
}

type ValueRules = readonly [added: RuleId, removed: RuleId, changed: RuleId];

const DESCRIPTION: ValueRules = ['description-added', 'description-removed', 'description-changed'];
const DEPRECATION: ValueRules = ['deprecation-added', 'deprecation-removed', 'deprecation-reason-changed'];
const DEFAULT: ValueRules = ['default-added', 'default-removed', 'default-changed'];
const SPECIFIED_BY: ValueRules = ['specified-by-added', 'specified-by-removed', 'specified-by-changed'];
const APPLIED: ValueRules = ['applied-directive-added', 'applied-directive-removed', 'applied-directive-changed'];
const KEY: ValueRules = ['key-added', 'key-removed', 'applied-directive-changed'];
const INACCESSIBLE: ValueRules = ['inaccessible-added', 'inaccessible-removed', 'applied-directive-changed'];

function compareValue({ report }: Comparison, [added, removed, changed]: ValueRules, difference: Difference): void {
  const { was, now } = difference;
  if (was !== now) report(was === undefined ? added : now === undefined ? removed : changed, difference);
}

// Defaults and applied directives are normalized against each schema in turn. If the old and the new value are equal in
// either, any difference that a resolver sees comes from a definition that they use, and is reported there.

function compareDefault(comparison: Comparison, kept: ElementPair): void {
  const { before, after } = comparison;
  const [old, current] = [memberAt(kept.before), memberAt(kept.after)];
  if (!old || !current || sameValue(old.defaultValue, current.defaultValue)) return;
  const isEqualIn = (schema: Schema, { type }: Member): boolean =>
    printDefault(asReceived(schema), { ...old, type }) === printDefault(asReceived(schema), { ...current, type });
  if (isEqualIn(before, old) || isEqualIn(after, current)) return;
  const [was, now] = [printDefault(asWritten(before), old), printDefault(asWritten(after), current)];
  compareValue(comparison, DEFAULT, { ...kept, was, now });
}

/** Reports a change of `@semanticNonNull`. It is a loss if some level has neither that nor a `!` any more. */
function reportSemanticNonNull({ before, after, report }: Comparison, difference: Difference & ElementPair): void {
  const promised = nullPromises(before, difference.before.member as Member);
  const isLost = nullPromises(after, difference.after.member as Member).some(
    (promise, level) => promise === undefined && promised[level] === 'semantic',
  );
  report(isLost ? 'semantic-non-null-removed' : 'semantic-non-null-changed', difference);
}

function compareApplied(comparison: Comparison, kept: ElementPair): void {
  const { before, after } = comparison;
  const [old = [], current = []] = [kept.before, kept.after].map((path) =>
    elementAt(path).directives.filter((directive) => !isDeletionDate(directive)),
  );
  if (sameDirectives(old, current)) return;
  const normalizedForms = (directive: AppliedDirective): string[] =>
    [before, after].map((schema, side) => `${side}${printAppliedDirectives(asReceived(schema), [directive]).join()}`);
  const missingFrom = (
    others: readonly AppliedDirective[],
    directives: readonly AppliedDirective[],
  ): AppliedDirective[] => {
    const known = new Set(others.flatMap(normalizedForms));
    return directives.filter((directive) => !normalizedForms(directive).some((form) => known.has(form)));
  };
  const lost = groupBy(missingFrom(current, old), byName);
  const gained = groupBy(missingFrom(old, current), byName);

  for (const item of unique([...lost.keys(), ...gained.keys()]).sort()) {
    const removed = printAppliedDirectives(asWritten(before), lost.get(item) ?? []);
    const added = printAppliedDirectives(asWritten(after), gained.get(item) ?? []);
    if (item === SEMANTIC_NON_NULL && roleOf(kept.after) === 'field') {
      const [was, now] = [removed, added].map((texts) => texts.join(' ') || undefined);
      reportSemanticNonNull(comparison, { ...kept, item, was, now });
      continue;
    }
    // A subgraph without entities or a `@link` looks like any schema, but only federation has `@inaccessible`.
    const isKey = item === '@key' && (before.entities ?? after.entities) !== undefined;
    const rules = isKey ? KEY : item === '@inaccessible' ? INACCESSIBLE : APPLIED;
    const [was, now] = [removed[0], added[0]];
    // A `@key` with other fields is one key removed and one added. Only dropping `resolvable: false` edits the same
    // key.
    const isEdit = rules !== KEY || was?.replace(', resolvable: false', '') === now;
    if (removed.length === 1 && added.length === 1 && isEdit) {
      compareValue(comparison, rules, { ...kept, item, was, now });
      continue;
    }
    for (const text of removed) compareValue(comparison, rules, { ...kept, item, was: text });
    for (const text of added) compareValue(comparison, rules, { ...kept, item, now: text });
  }
}

/**
 * Reports a change of the promised removal date. If the removal moved earlier, returns the id of that change, which
 * becomes the cause of the change to the deprecation reason.
 */
function compareRemovalPromise({ report }: Comparison, kept: ElementPair): string | undefined {
  const [old, current] = [elementAt(kept.before), elementAt(kept.after)];
  if (deprecationMessage(old) === undefined || deprecationMessage(current) === undefined) return undefined;
  const earlier = removalMovedEarlier(old, current);
  if (earlier) return report('removal-advanced', { ...kept, ...earlier }).id;
  const [was, now] = [deletionDateOf(old), deletionDateOf(current)];
  if (was !== now) report('removal-date-changed', { ...kept, was, now });
  return undefined;
}

/** Compares what any element can carry: a description, directives, a deprecation, a default. */
export function compareAnnotations(comparison: Comparison, kept: ElementPair): void {
  const [old, current] = [elementAt(kept.before), elementAt(kept.after)];
  compareDefault(comparison, kept);
  const cause = compareRemovalPromise(comparison, kept);
  const [wasDeprecated, isDeprecated] = [old.deprecation, current.deprecation];
  if (wasDeprecated !== isDeprecated)
    compareValue(comparison, DEPRECATION, { ...kept, was: wasDeprecated, now: isDeprecated, cause });
  if ('kind' in old && 'kind' in current && old.kind === 'scalar' && current.kind === 'scalar') {
    compareValue(comparison, SPECIFIED_BY, { ...kept, was: old.specifiedBy, now: current.specifiedBy });
  }
  compareApplied(comparison, kept);
  if (old.description !== current.description) {
    const [was, now] = [old, current].map(({ description }) => collapseWhitespace(description ?? '') || undefined);
    compareValue(comparison, DESCRIPTION, { before: kept.before, after: kept.after, was, now });
  }
}
