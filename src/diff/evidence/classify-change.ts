import type { RawChange } from '../compare/raw-change';
import { type RuleId, RULES } from '../compare/rules';
import { keyRemoved, madeInaccessible } from './judge-federation';
import {
  defaultChanged,
  directiveRestricted,
  enumValueRemoved,
  inputRemoved,
  inputRetyped,
  oneOfAdded,
  requiredInputAdded,
} from './judge-inputs';
import {
  fieldRemoved,
  fieldRetyped,
  possibleTypeRemoved,
  possibleValueAdded,
  rootRemovedOrChanged,
  semanticNonNullRemoved,
} from './judge-outputs';
import { kindChanged, typeRemoved } from './judge-types';
import type { ClassifiedChange, Evidence, Verdict } from './verdict';
import { omitIfTooLarge } from './witness';

/**
 * The rules whose level depends on how clients can use the element. A change counts as a request or response break only
 * if its judge finds a witness. Every other rule takes its level from `RULES`.
 */
const JUDGES: Partial<Record<RuleId, (evidence: Evidence, change: RawChange) => Verdict>> = {
  'type-removed': typeRemoved,
  'type-kind-changed': kindChanged,
  'root-removed': rootRemovedOrChanged,
  'root-changed': rootRemovedOrChanged,
  'field-removed': fieldRemoved,
  'field-type-changed': fieldRetyped,
  'required-argument-added': requiredInputAdded,
  'argument-removed': inputRemoved,
  'argument-type-changed': inputRetyped,
  'required-input-field-added': requiredInputAdded,
  'input-field-removed': inputRemoved,
  'input-field-type-changed': inputRetyped,
  'default-added': defaultChanged,
  'default-removed': defaultChanged,
  'default-changed': defaultChanged,
  'enum-value-added': possibleValueAdded,
  'enum-value-removed': enumValueRemoved,
  'union-member-added': possibleValueAdded,
  'union-member-removed': possibleTypeRemoved,
  'implementation-added': possibleValueAdded,
  'implementation-removed': possibleTypeRemoved,
  'directive-removed': directiveRestricted,
  'directive-location-removed': directiveRestricted,
  'repeatable-removed': directiveRestricted,
  'semantic-non-null-removed': semanticNonNullRemoved,
  'one-of-added': oneOfAdded,
  'key-removed': keyRemoved,
  'inaccessible-added': madeInaccessible,
};

export function classifyChange(evidence: Evidence, change: RawChange): ClassifiedChange {
  const { level, breaks, witness }: Verdict = JUDGES[change.rule]?.(evidence, change) ?? RULES[change.rule];
  // The keys are listed one by one, since an object spread that adds keys costs a tenth of a large run.
  const { id, rule, coordinate, path, before, after, item, was, now, cause } = change;
  return {
    id,
    rule,
    coordinate,
    path,
    before,
    after,
    item,
    was,
    now,
    cause,
    level,
    breaks,
    witness: witness && omitIfTooLarge(witness),
  };
}
