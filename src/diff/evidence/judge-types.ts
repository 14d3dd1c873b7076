import type { Path } from '../../schema/model/coordinate';
import { literalFits } from '../../schema/model/literal-fits';
import { reachOf } from '../../schema/model/reach';
import { possibleTypes } from '../../schema/model/relations';
import { findField, isComposite, isInputKind, kindOf } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import type { Value } from '../../schema/model/value';
import type { Finding } from '../compare/finding';
import { passValue, passVariable } from './judge-inputs';
import { cheapestRoute, lostConditions, lostSpread, selectLostField } from './judge-outputs';
import { type Evidence, GENERATED_CODE, refuses, SAFE, type Verdict, widens } from './verdict';
import type { Witness } from './witness';

function nameInVariable(evidence: Evidence, type: string): Witness | undefined {
  const slot = evidence.slots.ofType(type);
  return slot && passVariable(evidence, slot);
}

/** Selects a field that returned the leaf type, and so is gone or returns something else. */
function receiveLeaf({ after, routes, writer }: Evidence, type: string): Verdict | undefined {
  const route = routes.toFieldOfType(type);
  if (!route?.parent || !route.field) return undefined;
  const now = findField(after, route.parent.type, route.field.name);
  const isRefused = !now || isComposite(kindOf(after, namedType(now.type)));
  return (isRefused ? refuses : widens)(writer.selectField(route));
}

export function typeRemoved(evidence: Evidence, { path: { definition } }: Finding): Verdict {
  const { name, kind } = definition;
  if (!isComposite(kind))
    return refuses(nameInVariable(evidence, name)) ?? receiveLeaf(evidence, name) ?? GENERATED_CODE;
  const route = evidence.routes.to(name);
  if (!route) return GENERATED_CODE;
  const endsInFragment = route.parent !== undefined && !route.field;
  return refuses(evidence.writer.select(endsInFragment ? route : { ...route, isDiverted: true })) as Verdict;
}

function compositeKindChanged(evidence: Evidence, { coordinate: name, was, now }: Finding): Verdict {
  const { before, after, routes, writer } = evidence;
  const route = routes.to(name);
  if (route && !isComposite(kindOf(after, name))) return refuses(writer.select(route)) as Verdict;
  const spread = cheapestRoute(lostConditions(evidence, name, name).map((other) => lostSpread(evidence, name, other)));
  // Between objects and interfaces, each lost field is a change of its own.
  const lostField = route && now === 'union' ? selectLostField(evidence, route, name) : undefined;
  const refused = refuses(lostField ?? (spread && writer.select(spread)));
  if (refused) return refused;
  if (was === 'object' && now === 'interface') {
    const isSelectable = reachOf(before).selectable.has(name);
    return isSelectable ? { level: 'dangerous', witness: evidence.merging.conflictAsInterface(name) } : SAFE;
  }
  // Unless `__typename` can now be something that it could not be, every response stays as it was.
  const known = possibleTypes(before, name);
  const returning = possibleTypes(after, name).some((type) => !known.includes(type)) && routes.toFieldOfType(name);
  return widens(returning ? writer.selectField(returning) : undefined) ?? GENERATED_CODE;
}

const NUMBER: Value = { kind: 'number', text: '1' };

function inputKindChanged(evidence: Evidence, { coordinate: name }: Finding): Verdict {
  const { before, after, samples } = evidence;
  const refusedValue = [samples.of(name), NUMBER].find(
    (value) => value !== undefined && literalFits(before, value, name) && !literalFits(after, value, name),
  );
  const witness = isInputKind(kindOf(after, name))
    ? passValue(evidence, name, refusedValue)
    : nameInVariable(evidence, name);
  return refuses(witness) ?? receiveLeaf(evidence, name) ?? GENERATED_CODE;
}

export function kindChanged(evidence: Evidence, finding: Finding): Verdict {
  const wasComposite = isComposite((finding.before as Path).definition.kind);
  return (wasComposite ? compositeKindChanged : inputKindChanged)(evidence, finding);
}
