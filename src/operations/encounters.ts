import type { FieldNode } from 'graphql';
import type { Finding } from '../diff/finding';
import type { Judged } from '../evidence/verdict';
import { memberAt } from '../model/coordinate';
import { roleOf } from '../model/nouns';
import { carriedTypes } from '../model/reach';
import { abstractTypesOf, overlaps, possibleTypes } from '../model/relations';
import { isRequired, type Schema } from '../model/schema';
import { isNonNull, namedType } from '../model/type-ref';
import { append, remember } from '../support/collections';
import type { Unit } from './link';
import { walk } from './walk';

// Each change is filed under the acts by which an operation meets it, such as `select User.name`.
// The walk over an operation then looks up each act that it performs.

function actsOnInput(holders: readonly string[], { rule, path, was, now }: Finding): string[] {
  const input = memberAt(path);
  const acts = (verb: string): string[] => holders.map((holder) => `${verb} ${holder} ${input?.name}`);
  if (rule.startsWith('required-')) return holders.map((holder) => `call ${holder}`);
  if (rule.startsWith('default-')) return acts('omit');
  const becameRequired = rule.endsWith('type-changed') && input !== undefined && isRequired(input);
  // Where the type only gains its outer `!`, what is given and cannot be null is as good as before.
  const passing = acts(rule.endsWith('type-changed') && now === `${was}!` ? 'null' : 'pass');
  return becameRequired ? [...passing, ...acts('omit')] : passing;
}

function actsOnDefinition({ rule, coordinate: name, item, path }: Finding): string[] {
  if (path.definition.kind === 'schema') return ['operation'];
  if (rule === 'directive-location-removed') return [`apply ${name} ${item}`];
  if (rule === 'repeatable-removed') return [`repeat ${name}`];
  if (rule === 'union-member-added') return [`receive ${name}`];
  if (rule === 'implementation-added') return [`receive ${item}`];
  if (rule === 'union-member-removed') return [`spread ${item} ${name}`];
  if (rule === 'implementation-removed') return [`spread ${name} ${item}`];
  return [`call ${name}`, `receive ${name}`, `name ${name}`];
}

function actsThatMeet(finding: Judged, before: Schema): string[] {
  const { rule, path, level } = finding;
  const { definition, member } = path;
  const { name } = definition;
  // A request that selects an interface's field runs the field of each object behind it.
  const owners =
    level === 'dangerous' && rule !== 'field-type-changed' ? [name, ...abstractTypesOf(before, name)] : [name];
  const fields = owners.map((owner) => `${owner}.${member?.name}`);
  switch (roleOf(path)) {
    case undefined:
      return actsOnDefinition(finding);
    case 'root':
      return [`operation ${member?.name}`];
    case 'field':
      return fields.map((field) => `call ${field}`);
    case 'enum value':
      return rule === 'enum-value-added' ? [`receive ${name}`] : [`receive ${name}`, `pass ${name} ${member?.name}`];
    default:
      return actsOnInput(path.argument ? fields : [name], finding);
  }
}

export interface Encounters {
  readonly findings: Set<Judged>;
  /** The changes that each variable meets if it may be null or left out. */
  readonly mayOmit: Map<string, Set<Judged>>;
}

/** Which changes operations meet. Each fragment is walked once. */
export class EncounterIndex {
  private readonly byAct = new Map<string, Judged[]>();
  private readonly byOwner = new Map<string, Judged[]>();
  private readonly byUnit = new Map<Unit, Encounters>();
  private readonly byVariableType = new Map<string, Judged[]>();
  /** The changes to each selected field and to the kind of its parent, which can make fields unmergeable. */
  readonly byField = new Map<FieldNode, Judged[]>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    findings: readonly Judged[],
  ) {
    for (const finding of findings) {
      for (const act of actsThatMeet(finding, before)) append(this.byAct, act, finding);
      if (finding.rule !== 'enum-value-added') append(this.byOwner, finding.path.definition.name, finding);
    }
  }

  of(unit: Unit): Encounters {
    return remember(this.byUnit, unit, () => {
      const optional: string[] = [];
      const result = this.alone(unit, optional);
      for (const fragment of unit.fragments.values()) {
        const { findings, mayOmit } = this.of(fragment);
        for (const finding of findings) result.findings.add(finding);
        for (const [name, more] of mayOmit)
          result.mayOmit.set(name, new Set([...(result.mayOmit.get(name) ?? []), ...more]));
      }
      for (const name of optional) for (const finding of result.mayOmit.get(name) ?? []) result.findings.add(finding);
      return result;
    });
  }

  private alone(unit: Unit, optionalVariables: string[]): Encounters {
    const { before, after, byAct } = this;
    const { findings, mayOmit }: Encounters = { findings: new Set(), mayOmit: new Map() };
    const meet = (act: string): void => byAct.get(act)?.forEach((finding) => findings.add(finding));
    if ('operation' in unit.node) ['operation', `operation ${unit.node.operation}`].forEach(meet);
    walk(before, unit, {
      selections: (parent) => meet(`name ${parent}`),
      field: (parent, node, field) => {
        const own = byAct.get(`call ${parent}.${node.name.value}`);
        const ofParent = byAct.get(`name ${parent}`);
        own?.forEach((finding) => findings.add(finding));
        if (own ?? ofParent) this.byField.set(node, [...(own ?? []), ...(ofParent ?? [])]);
        if (field) meet(`receive ${namedType(field.type)}`);
      },
      spread: (parent, type) => {
        if (type === undefined || type === parent) return;
        // The fragment is refused, or no longer applies to one of the types that it did.
        const [few, other] =
          possibleTypes(before, parent).length < possibleTypes(before, type).length ? [parent, type] : [type, parent];
        const isLost = !overlaps(after, parent, type);
        const shared = possibleTypes(before, few).filter(
          (object) =>
            overlaps(before, object, other) &&
            (isLost || (overlaps(after, object, parent) && !overlaps(after, object, type))),
        );
        for (const object of shared)
          [`spread ${object} ${parent}`, `spread ${object} ${type}`, `name ${object}`].forEach(meet);
      },
      directives: (nodes, location) => {
        const names = nodes.map(({ name }) => `@${name.value}`);
        for (const name of names) [`call ${name}`, `apply ${name} ${location}`].forEach(meet);
        for (const name of names.filter((other, index) => names.indexOf(other) < index)) meet(`repeat ${name}`);
      },
      input: ({ holder, input, value }) => {
        meet(`${value === undefined ? 'omit' : 'pass'} ${holder} ${input.name}`);
        if (value === null) meet(`null ${holder} ${input.name}`);
        if (value?.kind !== 'variable') return;
        for (const finding of ['omit', 'null'].flatMap((verb) => byAct.get(`${verb} ${holder} ${input.name}`) ?? [])) {
          remember(mayOmit, value.text, () => new Set<Judged>()).add(finding);
        }
      },
      literal: (type, value) => {
        meet(`call ${type}`);
        if (value.kind === 'enum') meet(`pass ${type} ${value.text}`);
      },
      declared: (name, type) => {
        if (!isNonNull(type)) optionalVariables.push(name);
        for (const finding of this.carriedBy(namedType(type))) findings.add(finding);
      },
    });
    return { findings, mayOmit };
  }

  /** A variable's value is not known, so it may hold any field or enum value of its type. */
  private carriedBy(type: string): Judged[] {
    return remember(this.byVariableType, type, () =>
      [...carriedTypes(this.before, [type])].flatMap((name) => this.byOwner.get(name) ?? []),
    );
  }
}
