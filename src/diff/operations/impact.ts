import type { ASTNode, OperationDefinitionNode } from 'graphql';
import { printLocation } from '../../schema/model/locate';
import { isNonNull, namedType } from '../../schema/model/type-ref';
import { valueToJson } from '../../schema/model/value';
import { typeFromNode } from '../../schema/parse/from-document';
import { append, groupBy, memoized, once, unique } from '../../support/collections';
import { graphql } from '../../support/lazy';
import { pluralize } from '../../support/strings';
import { affectsValidation, isRemoval } from '../compare/traits';
import type { ClassifiedChange, Evidence } from '../evidence/verdict';
import { omitIfTooLarge, type Witness } from '../evidence/witness';
import { type ExecutableUnit, isOperationUnit, type KnownOperation, withAllFragments } from './executable-unit';
import { type ChangeGroup, changesByMention } from './lookups';
import { isUnknownValue, type MentionKey } from './mentions';
import type { UseIndex } from './use-index';
import { validateOperations, type ValidationError } from './validate';

// Validates the known operations against both schemas, and finds the changes that affect each of them.

/** A known operation, and the changes that affect it. */
export interface Impact {
  readonly operation: KnownOperation;
  /** The old schema accepts it, and the new one does not. */
  readonly isBroken: boolean;
  /** The new schema does not accept it, whatever the old one did. */
  readonly isRefused: boolean;
  /** The new schema has an objection to it that the old one had not. */
  readonly hasNewErrors: boolean;
  readonly changeGroups: readonly ChangeGroup[];
}

export interface ImpactAnalysis {
  /** All the changes. Any that makes a known operation invalid is raised to breaking. */
  readonly changes: readonly ClassifiedChange[];
  readonly impacts: readonly Impact[];
  /**
   * The impacts on operations that the audience cannot send. Reports omit them: their names may reveal what is hidden.
   */
  readonly outsideAudience: readonly Impact[];
  readonly warnings: readonly string[];
  /** Whether at least one operation is valid on either schema, or selects a field of the old one. */
  readonly hasUsableOperation: boolean;
}

const MAX_WARNINGS = 20;

function asWitness({ samples }: Evidence, unit: ExecutableUnit<OperationDefinitionNode>): Witness {
  const operation = withAllFragments(unit)
    .map((node) => graphql().print(node).replace(/\n\s*/g, ' '))
    .join(' ');
  const variables = (unit.node.variableDefinitions ?? [])
    .filter(({ type, defaultValue }) => isNonNull(typeFromNode(type)) && !defaultValue)
    .map(({ variable, type }) => [variable.name.value, valueToJson(samples.of(typeFromNode(type)) ?? null)] as const);
  return variables.length === 0 ? { operation } : { operation, variables: Object.fromEntries(variables) };
}

/** For each selected field, the changes to its type and to the kind of its parent. These can make fields unmergeable. */
function mergeHazards(index: UseIndex, changes: readonly ClassifiedChange[]): Map<ASTNode, ClassifiedChange[]> {
  const hazards = new Map<ASTNode, ClassifiedChange[]>();
  for (const change of changes.filter(canBreakMerging)) {
    const verb = change.path.member ? 'written' : 'selects';
    for (const { node } of index.harmableMentions(`${verb} ${change.coordinate}`))
      for (const field of 'selections' in node ? node.selections : [node]) append(hazards, field, change);
  }
  return hazards;
}

const canBreakMerging = ({ rule }: ClassifiedChange): boolean =>
  rule === 'field-type-changed' || rule === 'type-kind-changed';

/** The changes behind "fields conflict" errors. Such a change breaks only an operation that selects both fields. */
function causesOfMergeConflicts(
  hazards: () => ReadonlyMap<ASTNode, ChangeGroup>,
  errors: readonly ValidationError[],
): ClassifiedChange[] {
  const conflicts = errors.filter(({ message }) => message.startsWith('Fields "'));
  return conflicts.flatMap(({ message, nodes = [] }) => {
    const explains = ({ rule, now }: ClassifiedChange): boolean =>
      rule === 'field-type-changed'
        ? message.includes(`"${now}"`)
        : /different fields|differing arguments/.test(message);
    return nodes.flatMap((node) => hazards().get(node) ?? []).filter(explains);
  });
}

/**
 * The changes to blame when an operation broke indirectly, such as by a default that names a removed enum value. No
 * broken operation may pass the gate, so ever wider sets of changes are tried until one is not empty.
 */
function likelyCauses(
  changes: readonly ClassifiedChange[],
  affecting: readonly ClassifiedChange[],
  errors: readonly ValidationError[],
): ClassifiedChange[] {
  const named = new Set(errors.flatMap(({ message }) => message.match(/\w+/g) ?? []));
  const structural = changes.filter(affectsValidation);
  const isNamed = (change: ClassifiedChange): boolean =>
    [change.path.definition.name, namedType(change.was ?? '')].some((name) => named.has(name));
  const suspects = [
    affecting.filter(({ breaks }) => breaks === 'generated-code'),
    structural.filter((change) => change.level === 'breaking' && isNamed(change)),
    structural.filter(isNamed),
    structural.filter(({ level }) => level === 'breaking'),
    structural,
  ];
  return suspects.find((group) => group.length > 0) ?? [];
}

const withoutSuggestion = ({ message }: ValidationError): string => message.replace(/ Did you mean .*/, '');

function describeInvalid({ name, location, unit }: KnownOperation, [error]: readonly ValidationError[]): string {
  const reason = error && withoutSuggestion(error).replace(/\.$/, '');
  return `The ${isOperationUnit(unit) ? 'operation' : 'fragment'} ${name}${location ? ` (${printLocation(location)})` : ''} is valid on neither schema, so it counts only for what it can be seen to use: ${reason}.`;
}

function invalidWarnings(invalid: readonly string[], isForAudience: boolean): string[] {
  if (isForAudience && invalid.length > 0) {
    return [
      `This audience cannot send ${pluralize(invalid.length, 'operation')} to either schema. Those count for the gate, and stand in no report.`,
    ];
  }
  const unlisted = invalid.length - MAX_WARNINGS;
  return [
    ...invalid.slice(0, MAX_WARNINGS),
    ...(unlisted > 0 ? [`The same holds for ${pluralize(unlisted, 'more operation')}.`] : []),
  ];
}

function addedErrors(before: readonly ValidationError[], after: readonly ValidationError[]): ValidationError[] {
  const known = new Set(before.map(withoutSuggestion));
  return after.filter((error) => !known.has(withoutSuggestion(error)));
}

/** In an operation that was already invalid, no cause is sought for an unknown field, argument, directive or fragment. */
const needsCause = ({ nodes, message }: ValidationError): boolean =>
  nodes !== undefined && !/^(Cannot query field|Unknown (argument|directive|fragment))/.test(message);

const withoutRequestBreaks = memoized((changeGroup: ChangeGroup): ChangeGroup =>
  changeGroup.filter(({ breaks }) => breaks !== 'request'),
);
const removals = memoized((changeGroup: ChangeGroup): ChangeGroup => changeGroup.filter(isRemoval));
const hasProvenBreak = memoized((changeGroup: ChangeGroup) =>
  changeGroup.some(({ witness, level }) => witness && level === 'breaking'),
);

/** For each operation, the changes that harm it by any of these mentions. */
function groupsByOperation(
  index: UseIndex,
  keys: readonly MentionKey[],
  changesFor: (key: MentionKey) => ChangeGroup,
): Map<KnownOperation, ChangeGroup[]> {
  const groups = new Map<KnownOperation, ChangeGroup[]>();
  // All the fields of one fragment make one group, however many operations spread it.
  for (const [uses, own] of groupBy(keys, (key) => index.exposedTo(key))) {
    const changeGroup = unique(own.flatMap(changesFor));
    for (const { operation } of uses) append(groups, operation, changeGroup);
  }
  return groups;
}

/** @internal Reached through `lazy.ts`. */
export function analyseImpact(
  evidence: Evidence,
  index: UseIndex,
  changes: readonly ClassifiedChange[],
  operations: readonly KnownOperation[],
  isRelevant: (change: ClassifiedChange) => boolean,
): ImpactAnalysis {
  const { before, after } = evidence;
  const units = operations.map(({ unit }) => unit);
  const errorsBefore = validateOperations(before, units);
  const errorsAfter = changes.length === 0 ? errorsBefore : validateOperations(after, units);
  const relevant = changes.filter((change) => isRelevant(change) || canBreakMerging(change));
  const changesFor = changesByMention(relevant, before);
  const keys = relevant.length === 0 ? [] : index.harmableKeys((key) => changesFor(key).length > 0);
  const harming = groupsByOperation(index, keys, changesFor);
  const harmingVariables = once(() => groupsByOperation(index, keys.filter(isUnknownValue), changesFor));
  const hazards = once(() => mergeHazards(index, changes));

  const raised = new Map<ClassifiedChange, ClassifiedChange>();
  const impacts: Impact[] = [];
  const outsideAudience: Impact[] = [];
  const invalid: string[] = [];
  for (const operation of operations) {
    const { unit } = operation;
    const [oldErrors, newErrors] = [errorsBefore.get(unit), errorsAfter.get(unit)];
    if (oldErrors && newErrors) invalid.push(describeInvalid(operation, newErrors));
    if (changes.length === 0) continue;
    const changeGroups = harming.get(operation) ?? [];
    // An operation that only the new schema accepts was written for it, so no request break applies to its text. A
    // removal can still affect the values of its variables.
    const affecting =
      oldErrors && !newErrors
        ? [...changeGroups.map(withoutRequestBreaks), ...(harmingVariables().get(operation) ?? []).map(removals)]
        : changeGroups;
    const freshErrors = addedErrors(oldErrors ?? [], newErrors ?? []);
    const errors = oldErrors ? freshErrors.filter(needsCause) : freshErrors;
    let causes = causesOfMergeConflicts(hazards, errors);
    if (errors.length > 0 && causes.length === 0 && !affecting.some(hasProvenBreak)) {
      causes = likelyCauses(changes, unique(affecting.flat()), errors);
      affecting.push(causes);
    }
    for (const change of causes) {
      if (change.level === 'breaking' && change.witness) continue;
      // An operation can serve as a witness only if the old schema accepts it.
      const witness =
        raised.get(change)?.witness ??
        change.witness ??
        (!oldErrors && isOperationUnit(unit) ? omitIfTooLarge(asWitness(evidence, unit)) : undefined);
      raised.set(change, { ...change, level: 'breaking', breaks: 'request', witness });
    }
    const impact: Impact = {
      operation,
      isBroken: !oldErrors && newErrors !== undefined,
      isRefused: newErrors !== undefined,
      hasNewErrors: freshErrors.length > 0,
      changeGroups: affecting,
    };
    (oldErrors && after.isForAudience ? outsideAudience : impacts).push(impact);
  }
  return {
    changes: changes.map((change) => raised.get(change) ?? change),
    impacts,
    outsideAudience,
    hasUsableOperation:
      invalid.length < operations.length ||
      index.exposedTo('known field').some(({ operation }) => operations.includes(operation)),
    warnings: invalidWarnings(invalid, after.isForAudience),
  };
}
