import type { Path } from '../../schema/model/coordinate';
import { reachOf } from '../../schema/model/reach';
import { abstractTypesOf, fieldsOf, overlappingTypes, overlaps } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member } from '../../schema/model/schema';
import { isNarrowerOrEqual, namedType } from '../../schema/model/type-ref';
import { memoized, remember } from '../../support/collections';
import type { Finding } from '../compare/finding';
import type { Route } from './routes';
import { dangerousIf, type Evidence, GENERATED_CODE, refuses, SAFE, type Verdict, widens } from './verdict';
import type { Witness } from './witness';

// Verdicts for changes to what an operation selects and receives: fields, possible types and root types.

function pathToField({ routes: selectionPaths }: Evidence, { definition, member }: Path): Route | undefined {
  const parent = selectionPaths.to(definition.name);
  return parent && member && selectionPaths.select(parent, member);
}

export function cheapestRoute(selectionPaths: readonly (Route | undefined)[]): Route | undefined {
  return selectionPaths.filter((selectionPath) => selectionPath !== undefined).sort((a, b) => a.cost - b.cost)[0];
}

/** A path that ends in a fragment on `a` inside `b`, or the reverse, if only the old schema allows that spread. */
export function lostSpread(
  { before, after, routes: selectionPaths }: Evidence,
  a: string,
  b: string,
): Route | undefined {
  if (!overlaps(before, a, b) || overlaps(after, a, b)) return undefined;
  const [toA, toB] = [selectionPaths.to(a), selectionPaths.to(b)];
  return cheapestRoute([toA && selectionPaths.spread(toA, b), toB && selectionPaths.spread(toB, a)]);
}

const keptObjects = memoized<Evidence, Map<string, boolean>>(() => new Map());

/** The types that a fragment could name in a selection on `oldType`, and cannot in one on `newType`. */
export function lostConditions(evidence: Evidence, oldType: string, newType: string): string[] {
  const { before, after } = evidence;
  const keepsAbstractTypes = (object: string): boolean =>
    remember(keptObjects(evidence), object, () => {
      const kept = new Set(abstractTypesOf(after, object));
      return abstractTypesOf(before, object).every((abstract) => kept.has(abstract));
    });
  // Nothing is lost through an object that is still there and has left no union or interface.
  const mayLose = (object: string): boolean => !keepsAbstractTypes(object) || !overlaps(after, newType, object);
  return overlappingTypes(before, oldType, mayLose).filter((type) => !overlaps(after, newType, type));
}

/** Selects a field that the type at the end of the path has, and `newType` does not. */
export function selectLostField(
  { before, after, routes: selectionPaths, writer }: Evidence,
  selectionPath: Route,
  newType: string,
): Witness | undefined {
  const lost = fieldsOf(before, selectionPath.type).filter(({ name }) => !findField(after, newType, name));
  const step = cheapestRoute(
    lost.map((field) => selectionPaths.select({ ...selectionPath, isDiverted: false }, field)),
  );
  return step && writer.selectField(step);
}

export function fieldRemoved(evidence: Evidence, { path }: Finding): Verdict {
  const selectionPath = pathToField(evidence, path);
  return refuses(selectionPath && evidence.writer.selectField(selectionPath)) ?? GENERATED_CODE;
}

const lostFragments = memoized<Evidence, Map<string, string | undefined>>(() => new Map());

/** An operation whose selection inside the field is invalid for the field's new type. */
function rejectedSelection(evidence: Evidence, selectionPath: Route, newType: string): Witness | undefined {
  const { before, after, routes: selectionPaths, writer } = evidence;
  const [wasComposite, isNowComposite] = [
    isComposite(kindOf(before, selectionPath.type)),
    isComposite(kindOf(after, newType)),
  ];
  if (wasComposite !== isNowComposite) return writer.selectField(selectionPath);
  if (!wasComposite || selectionPath.type === newType) return undefined;
  const fragment = remember(lostFragments(evidence), `${selectionPath.type} ${newType}`, () =>
    overlaps(after, newType, selectionPath.type)
      ? lostConditions(evidence, selectionPath.type, newType)[0]
      : selectionPath.type,
  );
  return (
    selectLostField(evidence, selectionPath, newType) ??
    (fragment ? writer.select(selectionPaths.spread(selectionPath, fragment)) : undefined)
  );
}

export function fieldRetyped(evidence: Evidence, change: Finding): Verdict {
  const { was = '', now = '' } = change;
  const before = change.before as Path;
  if (isNarrowerOrEqual(now, was)) {
    const witness = evidence.merging.conflictWith(before.definition.name, before.member as Member, now);
    return witness ? { level: 'dangerous', witness } : SAFE;
  }
  const selectionPath = pathToField(evidence, before);
  if (!selectionPath) return GENERATED_CODE;
  return (
    refuses(rejectedSelection(evidence, selectionPath, namedType(now))) ??
    (widens(evidence.writer.selectField(selectionPath)) as Verdict)
  );
}

export function linkRemoved(evidence: Evidence, { path, item = '' }: Finding): Verdict {
  const selectionPath = lostSpread(evidence, path.definition.name, item);
  return refuses(selectionPath && evidence.writer.select(selectionPath)) ?? GENERATED_CODE;
}

/** A new enum value, union member or implementer matters only where an old operation can receive it. */
export function possibilityAdded({ before }: Evidence, { rule, path, item = '' }: Finding): Verdict {
  const { name, kind } = path.definition;
  if (rule === 'implementation-added' && kind !== 'object') return SAFE;
  return dangerousIf(reachOf(before).returned.has(rule === 'implementation-added' ? item : name));
}

export function rootLost({ routes: selectionPaths, writer }: Evidence, { path }: Finding): Verdict {
  const root = selectionPaths.root(path.member?.name ?? '');
  return refuses(root && writer.select(root)) ?? GENERATED_CODE;
}
