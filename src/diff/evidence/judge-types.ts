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

// Verdicts for a type that was removed or changed its kind.

function declareVariableOfType(evidence: Evidence, type: string): Witness | undefined {
  const position = evidence.slots.ofType(type);
  return position && passVariable(evidence, position);
}

/**
 * The verdict from selecting a field that returned this scalar or enum. That field is now gone or returns something
 * else.
 */
function selectLeafField({ after, routes: selectionPaths, writer }: Evidence, type: string): Verdict | undefined {
  const selectionPath = selectionPaths.toFieldOfType(type);
  if (!selectionPath?.parent || !selectionPath.field) return undefined;
  const now = findField(after, selectionPath.parent.type, selectionPath.field.name);
  const isRefused = !now || isComposite(kindOf(after, namedType(now.type)));
  return (isRefused ? refuses : widens)(writer.selectField(selectionPath));
}

export function typeRemoved(evidence: Evidence, { path: { definition } }: Finding): Verdict {
  const { name, kind } = definition;
  if (!isComposite(kind))
    return refuses(declareVariableOfType(evidence, name)) ?? selectLeafField(evidence, name) ?? GENERATED_CODE;
  const selectionPath = evidence.routes.to(name);
  if (!selectionPath) return GENERATED_CODE;
  const endsInFragment = selectionPath.parent !== undefined && !selectionPath.field;
  return refuses(
    evidence.writer.select(endsInFragment ? selectionPath : { ...selectionPath, isDiverted: true }),
  ) as Verdict;
}

function compositeKindChanged(evidence: Evidence, { coordinate: name, was, now }: Finding): Verdict {
  const { before, after, routes: selectionPaths, writer } = evidence;
  const selectionPath = selectionPaths.to(name);
  if (selectionPath && !isComposite(kindOf(after, name))) return refuses(writer.select(selectionPath)) as Verdict;
  const spread = cheapestRoute(lostConditions(evidence, name, name).map((other) => lostSpread(evidence, name, other)));
  // Between objects and interfaces, each lost field is a change of its own.
  const lostField = selectionPath && now === 'union' ? selectLostField(evidence, selectionPath, name) : undefined;
  const refused = refuses(lostField ?? (spread && writer.select(spread)));
  if (refused) return refused;
  if (was === 'object' && now === 'interface') {
    const isSelectable = reachOf(before).selectable.has(name);
    return isSelectable ? { level: 'dangerous', witness: evidence.merging.conflictAsInterface(name) } : SAFE;
  }
  // Unless `__typename` can now be something that it could not be, every response stays as it was.
  const known = possibleTypes(before, name);
  const returning =
    possibleTypes(after, name).some((type) => !known.includes(type)) && selectionPaths.toFieldOfType(name);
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
    : declareVariableOfType(evidence, name);
  return refuses(witness) ?? selectLeafField(evidence, name) ?? GENERATED_CODE;
}

export function kindChanged(evidence: Evidence, change: Finding): Verdict {
  const wasComposite = isComposite((change.before as Path).definition.kind);
  return (wasComposite ? compositeKindChanged : inputKindChanged)(evidence, change);
}
