import { deprecationMessage, removalMovedEarlier } from '../../schema/deprecation/removal-promise';
import { elementAt, memberAt, resolveCoordinate, type SchemaElement } from '../../schema/model/coordinate';
import { deletionDateOf, isDeletionDate } from '../../schema/model/deletion-date';
import { asReceived, asWritten, printAppliedDirectives, printDefault } from '../../schema/model/normalize-value';
import { roleOf } from '../../schema/model/nouns';
import { fieldsOf } from '../../schema/model/relations';
import { sameDirectives, sameValue } from '../../schema/model/same';
import type { AppliedDirective, Member, Schema } from '../../schema/model/schema';
import { nullPromises, SEMANTIC_NON_NULL } from '../../schema/model/semantic-non-null';
import { groupBy, unique } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';
import type { Difference } from './difference';
import { byName } from './pair-up';
import type { RawChange } from './raw-change';
import type { Target } from './rule';
import type { RuleId } from './rules';
import { ruleThat } from './traits';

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

/** Reports that an element gained or lost a `target`. If it has one with another value, that is an edit of `edited`. */
function compareValue({ report }: Comparison, target: Target, difference: Difference, edited = target): void {
  const { was, now } = difference;
  if (was === now) return;
  const action = was === undefined ? 'adds' : now === undefined ? 'removes' : 'edits';
  report(ruleThat(action, action === 'edits' ? edited : target), difference);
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
  compareValue(comparison, 'default', { ...kept, was, now });
  if (kept.after.definition.name === SEMANTIC_NON_NULL && current.name === 'levels')
    reportFieldsWithDefaultLevels(comparison, was, now);
}

/** A new default of `levels` changes the promise of each field that names none, though the field reads as before. */
function reportFieldsWithDefaultLevels(comparison: Comparison, ...defaults: (string | undefined)[]): void {
  const [was, now] = defaults.map((levels = '[0]') => `${SEMANTIC_NON_NULL}(levels: ${levels})`);
  const usesDefault = (field: Member | undefined): boolean =>
    Boolean(field?.directives.some(({ name, args }) => name === SEMANTIC_NON_NULL && args.length === 0));
  for (const definition of comparison.after.definitions.values()) {
    for (const member of fieldsOf(comparison.after, definition.name).filter(usesDefault)) {
      const before = resolveCoordinate(comparison.before, `${definition.name}.${member.name}`);
      if (before && usesDefault(before.member))
        reportSemanticNonNull(comparison, { before, after: { definition, member }, item: SEMANTIC_NON_NULL, was, now });
    }
  }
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
  const missingFrom = (others: AppliedDirective[], directives: AppliedDirective[]): AppliedDirective[] => {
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
    const target = isKey ? 'key' : item === '@inaccessible' ? 'inaccessible' : 'applied directive';
    const [was, now] = [removed[0], added[0]];
    // A `@key` with other fields is one key removed and one added. Only dropping `resolvable: false` edits the same
    // key.
    const isEdit = !isKey || was?.replace(', resolvable: false', '') === now;
    if (removed.length === 1 && added.length === 1 && isEdit) {
      compareValue(comparison, target, { ...kept, item, was, now }, 'applied directive');
      continue;
    }
    for (const text of removed) compareValue(comparison, target, { ...kept, item, was: text });
    for (const text of added) compareValue(comparison, target, { ...kept, item, now: text });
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
  const [was, now] = [old.deprecation, current.deprecation];
  if (was !== now) compareValue(comparison, 'deprecation', { ...kept, was, now, cause }, 'deprecation reason');
  if ('kind' in old && 'kind' in current && old.kind === 'scalar' && current.kind === 'scalar')
    compareValue(comparison, 'specifiedBy', { ...kept, was: old.specifiedBy, now: current.specifiedBy });
  compareApplied(comparison, kept);
  if (old.description !== current.description) {
    const [was, now] = [old, current].map(({ description }) => collapseWhitespace(description ?? '') || undefined);
    compareValue(comparison, 'description', { before: kept.before, after: kept.after, was, now });
  }
}
