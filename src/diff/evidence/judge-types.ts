import type { SchemaElement } from '../../schema/model/coordinate';
import { literalFits } from '../../schema/model/literal-fits';
import { reachableTypesOf } from '../../schema/model/reachable-types';
import { possibleTypes } from '../../schema/model/relations';
import { findField, isComposite, isInputKind, kindOf } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import type { Value } from '../../schema/model/value';
import type { RawChange } from '../compare/raw-change';
import { answerFits } from './answer-fits';
import { cheapestOf } from './cheapest-paths';
import { passValue, passVariable } from './judge-inputs';
import { lostSpread, lostTypeConditions, selectLostField } from './judge-outputs';
import { type Evidence, requestBreak, responseBreak, SAFE, type Verdict } from './verdict';
import type { Witness } from './witness';

// Verdicts for a type that was removed or changed its kind.

function declareVariableOfType(evidence: Evidence, type: string): Witness | undefined {
  const position = evidence.inputPositions.ofType(type);
  return position && passVariable(evidence, position);
}

/**
 * The verdict from selecting a field that returned this scalar or enum. That field is now gone or returns something
 * else.
 */
function selectLeafField(evidence: Evidence, type: string): Verdict | undefined {
  const { after, selectionPaths, writer } = evidence;
  const selectionPath = selectionPaths.toFieldOfType(type);
  if (!selectionPath?.parent || !selectionPath.field) return undefined;
  const now = findField(after, selectionPath.parent.type, selectionPath.field.name);
  if (now && answerFits(evidence, type, namedType(now.type))) return undefined;
  const isRefused = !now || isComposite(kindOf(after, namedType(now.type)));
  return (isRefused ? requestBreak : responseBreak)(writer.selectField(selectionPath));
}

export function typeRemoved(evidence: Evidence, { path: { definition } }: RawChange): Verdict | undefined {
  const { name, kind } = definition;
  if (!isComposite(kind)) return requestBreak(declareVariableOfType(evidence, name)) ?? selectLeafField(evidence, name);
  const selectionPath = evidence.selectionPaths.toType(name);
  if (!selectionPath) return undefined;
  const endsInFragment = selectionPath.parent !== undefined && !selectionPath.field;
  const naming = endsInFragment ? selectionPath : { ...selectionPath, leadsToOtherType: true };
  return requestBreak(evidence.writer.select(naming));
}

function compositeKindChanged(evidence: Evidence, { coordinate: name, was, now }: RawChange): Verdict | undefined {
  const { before, after, selectionPaths, writer } = evidence;
  const selectionPath = selectionPaths.intoType(name);
  if (selectionPath && !isComposite(kindOf(after, name))) return requestBreak(writer.select(selectionPath));
  const spread = cheapestOf(lostTypeConditions(evidence, name, name).map((other) => lostSpread(evidence, name, other)));
  // Between objects and interfaces, each lost field is a change of its own.
  const lostField = selectionPath && now === 'union' ? selectLostField(evidence, selectionPath, name) : undefined;
  const refused = requestBreak(lostField ?? (spread && writer.select(spread)));
  if (refused) return refused;
  if (was === 'object' && now === 'interface') {
    const isSelectable = reachableTypesOf(before).selectable.has(name);
    return isSelectable ? { level: 'dangerous', witness: evidence.merging.conflictAsInterface(name) } : SAFE;
  }
  // Unless `__typename` can now be something that it could not be, every response stays as it was.
  const known = possibleTypes(before, name);
  const returning =
    possibleTypes(after, name).some((type) => !known.includes(type)) && selectionPaths.toFieldOfType(name);
  return responseBreak(returning ? writer.selectField(returning) : undefined);
}

const NUMBER: Value = { kind: 'number', text: '1' };

function inputKindChanged(evidence: Evidence, { coordinate: name }: RawChange): Verdict | undefined {
  const { before, after, samples } = evidence;
  const refusedValue = [samples.of(name), NUMBER].find(
    (value) => value !== undefined && literalFits(before, value, name) && !literalFits(after, value, name),
  );
  const witness = isInputKind(kindOf(after, name))
    ? passValue(evidence, name, refusedValue)
    : declareVariableOfType(evidence, name);
  return requestBreak(witness) ?? selectLeafField(evidence, name);
}

export function kindChanged(evidence: Evidence, change: RawChange): Verdict | undefined {
  const wasComposite = isComposite((change.before as SchemaElement).definition.kind);
  return (wasComposite ? compositeKindChanged : inputKindChanged)(evidence, change);
}
