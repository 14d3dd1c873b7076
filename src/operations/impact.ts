import type { FieldNode, OperationDefinitionNode } from 'graphql';
import type { Evidence, Judged } from '../evidence/verdict';
import type { Witness } from '../evidence/witness-writer';
import { printLocation } from '../model/locate';
import { isNonNull, namedType } from '../model/type-ref';
import { valueToJson } from '../model/value';
import { typeFromNode } from '../parse/from-document';
import { graphql } from '../support/lazy';
import { count } from '../support/words';
import { EncounterIndex } from './encounters';
import { type Operation, standalone, type Unit } from './link';
import { findRefusals, type Refusal } from './validate';

/** An operation that the old schema accepts, and the ids of the changes that it meets. */
export interface Impact {
  readonly operation: Operation;
  readonly isBroken: boolean;
  readonly changes: readonly string[];
}

interface ImpactAnalysis {
  /** The findings, with each that makes a known operation invalid raised to a break. */
  readonly findings: readonly Judged[];
  readonly impacts: readonly Impact[];
  readonly warnings: readonly string[];
  /** Whether either schema accepts any of the operations. */
  readonly isAnyValid: boolean;
}

const MAX_WARNINGS = 20;

function asWitness({ samples }: Evidence, unit: Unit<OperationDefinitionNode>): Witness {
  const operation = standalone(unit)
    .map((node) => graphql().print(node).replace(/\n\s*/g, ' '))
    .join(' ');
  const variables = (unit.node.variableDefinitions ?? [])
    .filter(({ type, defaultValue }) => isNonNull(typeFromNode(type)) && !defaultValue)
    .map(({ variable, type }) => [variable.name.value, valueToJson(samples.of(typeFromNode(type)) ?? null)] as const);
  return variables.length === 0 ? { operation } : { operation, variables: Object.fromEntries(variables) };
}

/** The changes that made fields unmergeable. They break only operations that select both fields, and here is one. */
function mergeCulprits(index: EncounterIndex, refusals: readonly Refusal[]): Judged[] {
  return refusals
    .filter(({ message }) => message.startsWith('Fields "'))
    .flatMap(({ message, nodes = [] }) =>
      nodes
        .flatMap((node) => index.byField.get(node as FieldNode) ?? [])
        .filter(({ rule, now }) =>
          rule === 'field-type-changed'
            ? message.includes(`"${now}"`)
            : rule === 'type-kind-changed' && /different fields|differing arguments/.test(message),
        ),
    );
}

/**
 * For an operation that broke in a roundabout way, such as by a default that names a removed enum value. No such
 * operation may pass the gate, so the suspects get wider until there is one.
 */
function unexplainedCulprits(
  findings: readonly Judged[],
  met: readonly Judged[],
  refusals: readonly Refusal[],
): Judged[] {
  const named = new Set(refusals.flatMap(({ message }) => message.match(/\w+/g) ?? []));
  const structural = findings.filter(({ rule }) => !/^(description|deprecation|applied-directive|cache)-/.test(rule));
  const isNamed = (finding: Judged): boolean =>
    [finding.path.definition.name, namedType(finding.was ?? '')].some((name) => named.has(name));
  const suspects = [
    met.filter(({ breaks }) => breaks === 'generated-code'),
    structural.filter((finding) => finding.level === 'breaking' && isNamed(finding)),
    structural.filter(isNamed),
    structural.filter(({ level }) => level === 'breaking'),
    structural,
  ];
  return suspects.find((group) => group.length > 0) ?? [];
}

function describeInvalid({ name, location }: Operation, [refusal]: readonly Refusal[]): string {
  const reason = refusal?.message.replace(/ Did you mean .*/, '').replace(/\.$/, '');
  return `The operation ${name}${location ? ` (${printLocation(location)})` : ''} is valid on neither schema, so it is not protected: ${reason}.`;
}

function invalidWarnings(invalid: readonly string[], isForAudience: boolean): string[] {
  if (isForAudience && invalid.length > 0) {
    return [`Left out: ${count(invalid.length, 'operation')} that this audience cannot send to either schema.`];
  }
  const unlisted = invalid.length - MAX_WARNINGS;
  return [
    ...invalid.slice(0, MAX_WARNINGS),
    ...(unlisted > 0 ? [`The same holds for ${count(unlisted, 'more operation')}.`] : []),
  ];
}

/** @internal Reached through `lazy.ts`. */
export function analyseImpact(
  evidence: Evidence,
  findings: readonly Judged[],
  operations: readonly Operation[],
  isRelevant: (finding: Judged) => boolean,
): ImpactAnalysis {
  const { before, after } = evidence;
  const units = operations.map(({ unit }) => unit);
  const refusedBefore = findRefusals(before, units);
  const refusedAfter = findings.length === 0 ? refusedBefore : findRefusals(after, units);
  const canBreak = ({ rule }: Judged): boolean => rule === 'field-type-changed' || rule === 'type-kind-changed';
  const index = new EncounterIndex(
    before,
    after,
    findings.filter((finding) => isRelevant(finding) || canBreak(finding)),
  );

  const raised = new Map<Judged, Judged>();
  const impacts: Impact[] = [];
  const invalid: string[] = [];
  for (const operation of operations) {
    const refusals = refusedAfter.get(operation.unit);
    if (refusedBefore.has(operation.unit)) {
      if (refusals) invalid.push(describeInvalid(operation, refusedBefore.get(operation.unit) ?? []));
      continue;
    }
    const met = findings.length === 0 ? [] : [...index.of(operation.unit).findings];
    let culprits = mergeCulprits(index, refusals ?? []);
    if (refusals && culprits.length === 0 && !met.some(({ witness, level }) => witness && level === 'breaking')) {
      culprits = unexplainedCulprits(findings, met, refusals);
      met.push(...culprits.filter((culprit) => !met.includes(culprit)));
    }
    for (const finding of culprits) {
      if (raised.has(finding) || (finding.level === 'breaking' && finding.witness)) continue;
      const witness = finding.witness ?? asWitness(evidence, operation.unit);
      raised.set(finding, { ...finding, level: 'breaking', breaks: 'request', witness });
    }
    impacts.push({ operation, isBroken: refusals !== undefined, changes: met.map(({ id }) => id) });
  }
  return {
    findings: findings.map((finding) => raised.get(finding) ?? finding),
    impacts,
    isAnyValid: invalid.length < operations.length,
    warnings: invalidWarnings(invalid, after.isForAudience),
  };
}
