import type { SchemaElement } from '../../schema/model/coordinate';
import { roleOf } from '../../schema/model/nouns';
import type { RawChange } from '../compare/raw-change';
import { type RuleId, RULES } from '../compare/rules';
import { ruleThat } from '../compare/traits';
import { keyRemoved } from './judge-federation';
import * as inputs from './judge-inputs';
import * as outputs from './judge-outputs';
import { kindChanged, typeRemoved } from './judge-types';
import { type ClassifiedChange, type Evidence, type Judge, SAFE, type Verdict } from './verdict';
import { omitIfTooLarge } from './witness';

/**
 * The rules whose level depends on how clients can use the element. A change counts as a request or response break only
 * if its judge finds a witness. Every other rule takes its level from `RULES`.
 */
const JUDGES: Partial<Record<RuleId, Judge>> = {
  'type-removed': typeRemoved,
  'type-kind-changed': kindChanged,
  'root-removed': outputs.rootRemovedOrChanged,
  'root-changed': outputs.rootRemovedOrChanged,
  'field-removed': outputs.fieldRemoved,
  'field-type-changed': outputs.fieldRetyped,
  'required-argument-added': inputs.requiredInputAdded,
  'argument-removed': inputs.inputRemoved,
  'argument-type-changed': inputs.inputRetyped,
  'required-input-field-added': inputs.requiredInputAdded,
  'input-field-removed': inputs.inputRemoved,
  'input-field-type-changed': inputs.inputRetyped,
  'default-added': inputs.defaultChanged,
  'default-removed': inputs.defaultChanged,
  'default-changed': inputs.defaultChanged,
  'enum-value-added': outputs.possibleValueAdded,
  'enum-value-removed': inputs.enumValueRemoved,
  'union-member-added': outputs.possibleValueAdded,
  'union-member-removed': outputs.possibleTypeRemoved,
  'implementation-added': outputs.possibleValueAdded,
  'implementation-removed': outputs.possibleTypeRemoved,
  'directive-removed': inputs.directiveRestricted,
  'directive-location-removed': inputs.directiveRestricted,
  'repeatable-removed': inputs.directiveRestricted,
  'semantic-non-null-removed': outputs.semanticNonNullRemoved,
  'one-of-added': inputs.oneOfAdded,
  'key-removed': keyRemoved,
  'inaccessible-added': madeInaccessible,
};

/** The router refuses an inaccessible element just as if it were removed. */
function madeInaccessible(evidence: Evidence, change: RawChange): Verdict | undefined {
  const path = change.before as SchemaElement;
  return JUDGES[ruleThat('removes', roleOf(path) ?? 'type')]?.(evidence, { ...change, path });
}

/** Where no operation shows a break, only generated code can break. That names types and members, but no directives. */
function verdictWithoutWitness({ path }: RawChange): Verdict {
  return path.definition.kind === 'directive' ? SAFE : { level: 'breaking', breaks: 'generated-code' };
}

export function classifyChange(evidence: Evidence, change: RawChange): ClassifiedChange {
  const judge = JUDGES[change.rule];
  const verdict: Verdict = judge ? (judge(evidence, change) ?? verdictWithoutWitness(change)) : RULES[change.rule];
  const { level, breaks } = verdict;
  const witness = verdict.witness && omitIfTooLarge(verdict.witness);
  // The keys are listed one by one, since an object spread that adds keys costs a tenth of a large run.
  const { id, rule, coordinate, path, before, after, item, was, now, cause } = change;
  return { id, rule, coordinate, path, before, after, item, was, now, cause, level, breaks, witness };
}
