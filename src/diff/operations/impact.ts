import type { FieldNode, OperationDefinitionNode } from 'graphql';
import { printLocation } from '../../schema/model/locate';
import { isNonNull, namedType } from '../../schema/model/type-ref';
import { valueToJson } from '../../schema/model/value';
import { typeFromNode } from '../../schema/parse/from-document';
import { memoized, unique } from '../../support/collections';
import { graphql } from '../../support/lazy';
import { count } from '../../support/words';
import type { Evidence, Judged } from '../evidence/verdict';
import { bounded, type Witness } from '../evidence/witness';
import { type Bundle, EncounterIndex, type Encounters } from './encounters';
import { isOperationUnit, type Operation, standalone, type Unit } from './unit';
import { findRefusals, type Refusal } from './validate';

/** A known operation, and the changes that it meets. */
export interface Impact {
  readonly operation: Operation;
  readonly isBroken: boolean;
  readonly bundles: readonly Bundle[];
}

interface ImpactAnalysis {
  /** The findings, with each that makes a known operation invalid raised to a break. */
  readonly findings: readonly Judged[];
  readonly impacts: readonly Impact[];
  /** Those of operations that an audience cannot send. Their names may give away what is hidden from it. */
  readonly unnamed: readonly Impact[];
  readonly warnings: readonly string[];
  /** Whether any of the operations can be seen to use the schema. */
  readonly isAnyKnown: boolean;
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
  const structural = findings.filter(
    ({ rule }) => !/^(description|deprecation|removal|applied-directive|cache)-/.test(rule),
  );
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

function describeInvalid({ name, location, unit }: Operation, [refusal]: readonly Refusal[]): string {
  const reason = refusal?.message.replace(/ Did you mean .*/, '').replace(/\.$/, '');
  return `The ${isOperationUnit(unit) ? 'operation' : 'fragment'} ${name}${location ? ` (${printLocation(location)})` : ''} is valid on neither schema, so it counts only for what it can be seen to use: ${reason}.`;
}

function invalidWarnings(invalid: readonly string[], isForAudience: boolean): string[] {
  if (isForAudience && invalid.length > 0) {
    return [
      `This audience cannot send ${count(invalid.length, 'operation')} to either schema. Those count for the gate, and stand in no report.`,
    ];
  }
  const unlisted = invalid.length - MAX_WARNINGS;
  return [
    ...invalid.slice(0, MAX_WARNINGS),
    ...(unlisted > 0 ? [`The same holds for ${count(unlisted, 'more operation')}.`] : []),
  ];
}

/** The refusals that the new schema adds to an operation that was refused before, beside the names that it lacks. */
function addedRefusals(before: readonly Refusal[], after: readonly Refusal[]): Refusal[] {
  const gist = ({ message }: Refusal): string => message.replace(/ Did you mean .*/, '');
  const known = new Set(before.map(gist));
  return after.filter(
    (refusal) =>
      refusal.nodes &&
      !known.has(gist(refusal)) &&
      !/^(Cannot query field|Unknown (argument|directive|fragment))/.test(refusal.message),
  );
}

const notRefusing = memoized((bundle: Bundle): Bundle => bundle.filter(({ breaks }) => breaks !== 'request'));
const removals = memoized((bundle: Bundle): Bundle => bundle.filter(({ rule }) => rule.endsWith('-removed')));
const holdsProvenBreak = memoized((bundle: Bundle) =>
  bundle.some(({ witness, level }) => witness && level === 'breaking'),
);

/** An operation that only the new schema accepts is written for it, so its text is refused by no change. */
function metByNewWork({ bundles, carried }: Encounters): Bundle[] {
  return [...[...bundles].map(notRefusing), ...[...carried].map(removals)];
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
  const unnamed: Impact[] = [];
  const invalid: string[] = [];
  let isAnyKnown = false;
  for (const operation of operations) {
    const { unit } = operation;
    const [earlier, later] = [refusedBefore.get(unit), refusedAfter.get(unit)];
    if (earlier && later) invalid.push(describeInvalid(operation, earlier));
    if (findings.length === 0) continue;
    const encounters = index.of(unit);
    isAnyKnown ||= encounters.isKnown || !earlier || !later;
    const met = earlier && !later ? metByNewWork(encounters) : [...encounters.bundles];
    const refusals = earlier ? addedRefusals(earlier, later ?? []) : (later ?? []);
    let culprits = mergeCulprits(index, refusals);
    if (refusals.length > 0 && culprits.length === 0 && !met.some(holdsProvenBreak)) {
      culprits = unexplainedCulprits(findings, unique(met.flat()), refusals);
      met.push(culprits);
    }
    for (const finding of culprits) {
      if (finding.level === 'breaking' && finding.witness) continue;
      // Only what the old schema accepts proves anything.
      const witness =
        raised.get(finding)?.witness ??
        finding.witness ??
        (!earlier && isOperationUnit(unit) ? bounded(asWitness(evidence, unit)) : undefined);
      raised.set(finding, { ...finding, level: 'breaking', breaks: 'request', witness });
    }
    const impact = { operation, isBroken: !earlier && later !== undefined, bundles: met };
    (earlier && after.isForAudience ? unnamed : impacts).push(impact);
  }
  return {
    findings: findings.map((finding) => raised.get(finding) ?? finding),
    impacts,
    unnamed,
    isAnyKnown,
    warnings: invalidWarnings(invalid, after.isForAudience),
  };
}
