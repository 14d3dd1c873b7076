import type { SchemaElement } from '../../schema/model/coordinate';
import { reachableTypesOf } from '../../schema/model/reachable-types';
import { abstractTypesOf, fieldsOf, overlappingTypes, overlaps } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member } from '../../schema/model/schema';
import { isNarrowerOrEqual, namedType, wrappers } from '../../schema/model/type-ref';
import { getOrCreate, memoized } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { answerFits } from './answer-fits';
import { cheapestOf } from './cheapest-paths';
import { responseShape } from './field-merging';
import type { SelectionPath } from './selection-paths';
import { dangerousIf, type Evidence, requestBreak, responseBreak, SAFE, type Verdict } from './verdict';
import type { Witness } from './witness';

// Verdicts for changes to what an operation selects and receives: fields, possible types and root types.

function pathToField({ selectionPaths }: Evidence, { definition, member }: SchemaElement): SelectionPath | undefined {
  const parent = selectionPaths.intoType(definition.name);
  return parent && member && selectionPaths.select(parent, member);
}

/** A path that ends in a fragment on `a` inside `b`, or the reverse, if only the old schema allows that spread. */
export function lostSpread(evidence: Evidence, a: string, b: string): SelectionPath | undefined {
  const { before, after, selectionPaths } = evidence;
  if (!overlaps(before, a, b) || overlaps(after, a, b)) return undefined;
  const [toA, toB] = [selectionPaths.intoType(a), selectionPaths.intoType(b)];
  return cheapestOf([toA && selectionPaths.spread(toA, b), toB && selectionPaths.spread(toB, a)]);
}

const keptObjects = memoized<Evidence, Map<string, boolean>>(() => new Map());

/** The types that a fragment could name in a selection on `oldType`, and cannot in one on `newType`. */
export function lostTypeConditions(evidence: Evidence, oldType: string, newType: string): string[] {
  const { before, after } = evidence;
  const keepsAbstractTypes = (object: string): boolean =>
    getOrCreate(keptObjects(evidence), object, () => {
      const kept = new Set(abstractTypesOf(after, object));
      return abstractTypesOf(before, object).every((abstract) => kept.has(abstract));
    });
  // Nothing is lost through an object that is still there and has left no union or interface.
  const mayLose = (object: string): boolean => !keepsAbstractTypes(object) || !overlaps(after, newType, object);
  return overlappingTypes(before, oldType, mayLose).filter((type) => !overlaps(after, newType, type));
}

/** Selects a field that the type at the end of the path has, and `newType` does not. */
export function selectLostField(evidence: Evidence, path: SelectionPath, newType: string): Witness | undefined {
  const { before, after, selectionPaths, writer } = evidence;
  const lost = fieldsOf(before, path.type).filter(({ name }) => !findField(after, newType, name));
  const step = cheapestOf(lost.map((field) => selectionPaths.select({ ...path, leadsToOtherType: false }, field)));
  return step && writer.selectField(step);
}

export function fieldRemoved(evidence: Evidence, { path }: RawChange): Verdict | undefined {
  const selectionPath = pathToField(evidence, path);
  return requestBreak(selectionPath && evidence.writer.selectField(selectionPath));
}

/** Selects a field that `newType` has too, but without one of its arguments or in another shape. */
function selectUnlikeField(evidence: Evidence, path: SelectionPath, newType: string): Witness | undefined {
  const { before, after, samples, selectionPaths, writer } = evidence;
  const parent = { ...path, leadsToOtherType: false };
  for (const field of fieldsOf(before, parent.type)) {
    const [own, current] = [parent.type, newType].map((type) => findField(after, type, field.name));
    const step = selectionPaths.select(parent, field);
    if (!step || !own || !current) continue;
    const lost = field.args.find(({ name }) => !findNamed(current.args, name));
    const others = lost && samples.forRequired(field.args, lost.name);
    if (others) return writer.selectField(step, [...others, [lost.name, samples.of(lost.type) ?? null]]);
    const text = writer.printLastField(step);
    if (responseShape(after, own.type) !== responseShape(after, current.type))
      return writer.select(parent, `${text} ... on ${parent.type} { ${text} }`);
  }
  return undefined;
}

const lostFragments = memoized<Evidence, Map<string, string | undefined>>(() => new Map());

/** An operation whose selection inside the field is invalid for the field's new type. */
function rejectedSelection(evidence: Evidence, path: SelectionPath, newType: string): Witness | undefined {
  const { before, after, selectionPaths, writer } = evidence;
  const wasComposite = isComposite(kindOf(before, path.type));
  if (wasComposite !== isComposite(kindOf(after, newType))) return writer.selectField(path);
  if (!wasComposite || path.type === newType) return undefined;
  const fragment = getOrCreate(lostFragments(evidence), `${path.type} ${newType}`, () =>
    overlaps(after, newType, path.type) ? lostTypeConditions(evidence, path.type, newType)[0] : path.type,
  );
  return (
    selectLostField(evidence, path, newType) ??
    (fragment ? writer.select(selectionPaths.spread(path, fragment)) : selectUnlikeField(evidence, path, newType))
  );
}

export function fieldRetyped(evidence: Evidence, change: RawChange): Verdict | undefined {
  const { was = '', now = '' } = change;
  const before = change.before as SchemaElement;
  if (isNarrowerOrEqual(now, was)) {
    const witness = evidence.merging.conflictAfterRetyping(before.definition.name, before.member as Member, now);
    return witness ? { level: 'dangerous', witness } : SAFE;
  }
  const selectionPath = pathToField(evidence, before);
  if (!selectionPath) return undefined;
  const refused = requestBreak(rejectedSelection(evidence, selectionPath, namedType(now)));
  if (refused) return refused;
  if (!isNarrowerOrEqual(wrappers(now), wrappers(was)) || !answerFits(evidence, namedType(was), namedType(now)))
    return responseBreak(evidence.writer.selectField(selectionPath));
  return requestBreak(evidence.merging.conflictAfterRetyping(before.definition.name, before.member as Member, now));
}

export function semanticNonNullRemoved(evidence: Evidence, { before }: RawChange): Verdict | undefined {
  const selectionPath = pathToField(evidence, before as SchemaElement);
  return responseBreak(selectionPath && evidence.writer.selectField(selectionPath));
}

export function possibleTypeRemoved(evidence: Evidence, { path, item = '' }: RawChange): Verdict | undefined {
  const selectionPath = lostSpread(evidence, path.definition.name, item);
  return requestBreak(selectionPath && evidence.writer.select(selectionPath));
}

/** A new enum value, union member or implementer matters only where an old operation can receive it. */
export function possibleValueAdded({ before }: Evidence, { rule, path, item = '' }: RawChange): Verdict {
  const { name, kind } = path.definition;
  if (rule === 'implementation-added' && kind !== 'object') return SAFE;
  return dangerousIf(reachableTypesOf(before).returned.has(rule === 'implementation-added' ? item : name));
}

export function rootRemovedOrChanged({ selectionPaths, writer }: Evidence, { path }: RawChange): Verdict | undefined {
  const root = selectionPaths.root(path.member?.name ?? '');
  return requestBreak(root && writer.select(root));
}
