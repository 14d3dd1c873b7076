import type { Finding } from '../compare/finding';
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
import { fieldRemoved, fieldRetyped, linkRemoved, possibilityAdded, rootLost } from './judge-outputs';
import { kindChanged, typeRemoved } from './judge-types';
import type { Evidence, Judged, Verdict } from './verdict';
import { bounded } from './witness';

/**
 * The rules whose level depends on how clients can use the element. A change counts as a request or response break only
 * if its judge finds a witness. Every other rule takes its level from `RULES`.
 */
const JUDGES: Partial<Record<RuleId, (evidence: Evidence, change: Finding) => Verdict>> = {
  'type-removed': typeRemoved,
  'type-kind-changed': kindChanged,
  'root-removed': rootLost,
  'root-changed': rootLost,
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
  'enum-value-added': possibilityAdded,
  'enum-value-removed': enumValueRemoved,
  'union-member-added': possibilityAdded,
  'union-member-removed': linkRemoved,
  'implementation-added': possibilityAdded,
  'implementation-removed': linkRemoved,
  'directive-removed': directiveRestricted,
  'directive-location-removed': directiveRestricted,
  'repeatable-removed': directiveRestricted,
  'one-of-added': oneOfAdded,
  'key-removed': keyRemoved,
  'inaccessible-added': madeInaccessible,
};

export function judge(evidence: Evidence, change: Finding): Judged {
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
    witness: witness && bounded(witness),
  };
}
