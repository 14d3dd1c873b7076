import { groupBy } from '../../support/collections';
import type { Side } from './difference';
import { type Example, type Rule, type Target, TARGETS, type Traits } from './rule';
import { RULE_IDS, type RuleId, RULES } from './rules';

// Questions about what a change does. They go by its rule's traits, so a new rule joins its family by itself.

interface Ruled {
  readonly rule: RuleId;
}

export const traitsOf = ({ rule }: Ruled): Traits => RULES[rule].traits;

const rulesByTarget = groupBy(RULE_IDS, (rule) => traitsOf({ rule }).target);

/** The rule with these traits. */
export function ruleThat(action: Traits['action'], target: Target): RuleId {
  const found = rulesByTarget.get(target)?.find((rule) => traitsOf({ rule }).action === action);
  if (!found) throw new Error(`No rule ${action} a ${target}.`);
  return found;
}

/** The rule for a target that only this side has. */
export const ruleForOneSide = (side: Side, target: Target): RuleId =>
  ruleThat(side === 'before' ? 'removes' : 'adds', target);

export function exampleOf(id: RuleId): Example {
  const { traits, example }: Rule = RULES[id];
  if (example) return example;
  const [without, withTarget] = exampleOf(ruleThat('adds', traits.target));
  return [withTarget, without];
}

export const isAbout = (change: Ruled, ...targets: readonly Target[]): boolean =>
  targets.includes(traitsOf(change).target);

export const isMembershipChange = (change: Ruled): boolean => isAbout(change, ...TARGETS.membership);

export const isDocumentationChange = (change: Ruled): boolean => isAbout(change, ...TARGETS.documentation);

/** Whether the change is of a kind that can make a valid operation invalid. */
export const affectsValidation = (change: Ruled): boolean =>
  !isAbout(change, ...TARGETS.documentation, ...TARGETS.behaviour);

export const addsRequiredInput = (change: Ruled): boolean => traitsOf(change).action === 'requires';

/** Whether clients gain an element, or a possible type of a union or interface. */
export const isAddition = (change: Ruled): boolean =>
  addsRequiredInput(change) ||
  (traitsOf(change).action === 'adds' && isAbout(change, ...TARGETS.element, ...TARGETS.membership));

/** Whether anything is taken away, be it an element or only its description. */
export const isRemoval = (change: Ruled): boolean => traitsOf(change).action === 'removes';

export const removesElement = (change: Ruled): boolean => isRemoval(change) && isAbout(change, ...TARGETS.element);

/** Whether a field, an input or a root gets another type. */
export const isRetyping = (change: Ruled): boolean => traitsOf(change).action === 'retypes';

export const isNewDeprecation = ({ rule }: Ruled): boolean => rule === 'deprecation-added';
