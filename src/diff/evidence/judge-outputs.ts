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

function routeToField({ routes }: Evidence, { definition, member }: Path): Route | undefined {
  const parent = routes.to(definition.name);
  return parent && member && routes.select(parent, member);
}

export function cheapestRoute(routes: readonly (Route | undefined)[]): Route | undefined {
  return routes.filter((route) => route !== undefined).sort((a, b) => a.cost - b.cost)[0];
}

/** A fragment on one of the two types inside the other, if the new schema no longer allows that. */
export function lostSpread({ before, after, routes }: Evidence, a: string, b: string): Route | undefined {
  if (!overlaps(before, a, b) || overlaps(after, a, b)) return undefined;
  const [toA, toB] = [routes.to(a), routes.to(b)];
  return cheapestRoute([toA && routes.spread(toA, b), toB && routes.spread(toB, a)]);
}

const keptObjects = memoized<Evidence, Map<string, boolean>>(() => new Map());

/** The types that a fragment could name in a selection on `oldType`, and cannot in one on `newType`. */
export function lostConditions(evidence: Evidence, oldType: string, newType: string): string[] {
  const { before, after } = evidence;
  const staysInAll = (object: string): boolean =>
    remember(keptObjects(evidence), object, () => {
      const kept = new Set(abstractTypesOf(after, object));
      return abstractTypesOf(before, object).every((abstract) => kept.has(abstract));
    });
  // Nothing is lost through an object that is still there and has left no union or interface.
  const mayLose = (object: string): boolean => !staysInAll(object) || !overlaps(after, newType, object);
  return overlappingTypes(before, oldType, mayLose).filter((type) => !overlaps(after, newType, type));
}

/** Selects a field of the route's type that `newType` does not have. */
export function selectLostField(
  { before, after, routes, writer }: Evidence,
  route: Route,
  newType: string,
): Witness | undefined {
  const lost = fieldsOf(before, route.type).filter(({ name }) => !findField(after, newType, name));
  const step = cheapestRoute(lost.map((field) => routes.select({ ...route, isDiverted: false }, field)));
  return step && writer.selectField(step);
}

export function fieldRemoved(evidence: Evidence, { path }: Finding): Verdict {
  const route = routeToField(evidence, path);
  return refuses(route && evidence.writer.selectField(route)) ?? GENERATED_CODE;
}

const lostFragments = memoized<Evidence, Map<string, string | undefined>>(() => new Map());

/** A selection inside the field that its new type refuses. */
function refusedSelection(evidence: Evidence, route: Route, newType: string): Witness | undefined {
  const { before, after, routes, writer } = evidence;
  const [wasComposite, isNowComposite] = [isComposite(kindOf(before, route.type)), isComposite(kindOf(after, newType))];
  if (wasComposite !== isNowComposite) return writer.selectField(route);
  if (!wasComposite || route.type === newType) return undefined;
  const fragment = remember(lostFragments(evidence), `${route.type} ${newType}`, () =>
    overlaps(after, newType, route.type) ? lostConditions(evidence, route.type, newType)[0] : route.type,
  );
  return (
    selectLostField(evidence, route, newType) ?? (fragment ? writer.select(routes.spread(route, fragment)) : undefined)
  );
}

export function fieldRetyped(evidence: Evidence, finding: Finding): Verdict {
  const { was = '', now = '' } = finding;
  const before = finding.before as Path;
  if (isNarrowerOrEqual(now, was)) {
    const witness = evidence.merging.conflictWith(before.definition.name, before.member as Member, now);
    return witness ? { level: 'dangerous', witness } : SAFE;
  }
  const route = routeToField(evidence, before);
  if (!route) return GENERATED_CODE;
  return (
    refuses(refusedSelection(evidence, route, namedType(now))) ??
    (widens(evidence.writer.selectField(route)) as Verdict)
  );
}

export function linkRemoved(evidence: Evidence, { path, item = '' }: Finding): Verdict {
  const route = lostSpread(evidence, path.definition.name, item);
  return refuses(route && evidence.writer.select(route)) ?? GENERATED_CODE;
}

/** A new enum value, union member or implementer matters only where an old operation can receive it. */
export function possibilityAdded({ before }: Evidence, { rule, path, item = '' }: Finding): Verdict {
  const { name, kind } = path.definition;
  if (rule === 'implementation-added' && kind !== 'object') return SAFE;
  return dangerousIf(reachOf(before).returned.has(rule === 'implementation-added' ? item : name));
}

export function rootLost({ routes, writer }: Evidence, { path }: Finding): Verdict {
  const root = routes.root(path.member?.name ?? '');
  return refuses(root && writer.select(root)) ?? GENERATED_CODE;
}
