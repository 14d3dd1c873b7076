import type { FieldNode } from 'graphql';
import { carriedTypes } from '../../schema/model/reach';
import { fieldsOf, overlaps, possibleTypes } from '../../schema/model/relations';
import { findField, type Member, NONE, type Schema } from '../../schema/model/schema';
import { isNonNull, namedType } from '../../schema/model/type-ref';
import { append, asList, memoized, remember, unique } from '../../support/collections';
import type { Judged } from '../evidence/verdict';
import { actsThatMeet } from './acts';
import { fragmentArguments, relayAdditions } from './relay';
import type { Unit } from './unit';
import { type Listener, walk } from './walk';

/** Changes that are met together. Operations share it, so the cost is not operations times changes. */
export type Bundle = readonly Judged[];

export interface Encounters {
  readonly bundles: Set<Bundle>;
  /** The changes that each variable meets if it may be null or left out. */
  readonly mayOmit: Map<string, Set<Bundle>>;
  /** The types of the places in which each variable stands. */
  readonly slots: Map<string, Set<string>>;
  /** The changes that only a variable's value can meet. */
  readonly carried: Set<Bundle>;
  /** Whether it selects any field that the old schema has. */
  isKnown: boolean;
}

function addAll<T>(target: Map<string, Set<T>>, key: string, items: Iterable<T>): void {
  const known = remember(target, key, () => new Set<T>());
  for (const item of items) known.add(item);
}

function ownersByField(schema: Schema, types: Iterable<string>): Map<string, string[]> {
  const owners = new Map<string, string[]>();
  for (const type of types) for (const { name } of fieldsOf(schema, type)) append(owners, name, type);
  return owners;
}

/** A router reaches an entity through fields of other subgraphs, and what an audience cannot see leads anywhere. */
const reachedUnseen = memoized((schema: Schema) =>
  ownersByField(schema, schema.isForAudience ? schema.definitions.keys() : (schema.entities ?? [])),
);

const FEW = 32;

/** Makes one bundle of many small ones, for all that spread the fragment. */
function joinSmall(bundles: Set<Bundle>): void {
  const small = [...bundles].filter(({ length }) => length < FEW);
  if (small.length < FEW) return;
  for (const bundle of small) bundles.delete(bundle);
  bundles.add(unique(small.flat()));
}

/** Which changes operations meet. Each fragment is walked once. */
export class EncounterIndex {
  private readonly byAct = new Map<string, Judged[]>();
  private readonly byOwner = new Map<string, Judged[]>();
  private readonly byUnit = new Map<Unit, Encounters>();
  private readonly bySpread = new Map<string, Set<Bundle>>();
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

  /** What an operation meets, or a fragment that is sent from elsewhere. */
  of(unit: Unit): Encounters {
    const { bundles, mayOmit, slots, carried, isKnown } = this.inside(unit);
    const result = { bundles: new Set(bundles), mayOmit, slots, carried: new Set(carried), isKnown };
    // Nothing tells what a variable that is declared elsewhere holds, so it may be anything that fits.
    for (const [name, types] of slots) {
      for (const type of types) this.declare(result, name, type);
    }
    return result;
  }

  /** The changes filed under an act, for a record that lists what a request did. */
  filedUnder(act: string): readonly Judged[] {
    return this.byAct.get(act) ?? NONE;
  }

  private declare({ bundles, mayOmit, carried }: Encounters, name: string, type: string): void {
    for (const bundle of isNonNull(type) ? [] : (mayOmit.get(name) ?? [])) bundles.add(bundle);
    const bundle = this.carriedBy(namedType(type));
    if (bundle.length === 0) return;
    bundles.add(bundle);
    carried.add(bundle);
  }

  private meet({ bundles }: Encounters, act: string): void {
    const bundle = this.byAct.get(act);
    if (bundle) bundles.add(bundle);
  }

  private inside(unit: Unit): Encounters {
    return remember(this.byUnit, unit, () => {
      const result: Encounters = {
        bundles: new Set(),
        mayOmit: new Map(),
        slots: new Map(),
        carried: new Set(),
        isKnown: false,
      };
      const declared = new Map<string, string>();
      const listener = this.listener(result, declared);
      if ('operation' in unit.node)
        for (const act of ['operation', `operation ${unit.node.operation}`]) this.meet(result, act);
      walk(this.before, unit, listener);
      const relay = relayAdditions(unit);
      if (relay) walk(this.before, { ...unit, node: relay.node }, listener, relay.values);
      if (relay?.refetch) walk(this.before, { ...unit, node: relay.refetch }, listener);
      // What is given takes the place of the fragment's default, even if it is null.
      for (const { fragment, name, value } of relay?.given ?? []) {
        const ifNull = this.inside(fragment).mayOmit.get(name) ?? [];
        if (value === null) for (const bundle of ifNull) result.bundles.add(bundle);
        else if (value.kind === 'variable') addAll(result.mayOmit, value.text, ifNull);
      }

      for (const fragment of unit.fragments.values()) {
        const inner = this.inside(fragment);
        for (const bundle of inner.bundles) result.bundles.add(bundle);
        for (const bundle of inner.carried) result.carried.add(bundle);
        for (const [name, bundles] of inner.mayOmit) addAll(result.mayOmit, name, bundles);
        for (const [name, types] of inner.slots) addAll(result.slots, name, types);
        result.isKnown ||= inner.isKnown;
      }
      for (const { name, type, isVariable, defaultValue } of fragmentArguments(unit)) {
        if (isVariable) declared.set(name, type);
        else if (!isNonNull(type) && !defaultValue)
          result.mayOmit.get(name)?.forEach((bundle) => result.bundles.add(bundle));
        result.slots.delete(name);
      }
      for (const [name, type] of declared) {
        this.declare(result, name, type);
        // A variable of the wrong type tells nothing of its value.
        for (const slot of result.slots.get(name) ?? []) {
          if (namedType(slot) !== namedType(type)) result.bundles.add(this.carriedBy(namedType(slot)));
        }
        result.slots.delete(name);
      }
      if (!('operation' in unit.node)) joinSmall(result.bundles);
      return result;
    });
  }

  private listener(result: Encounters, declared: Map<string, string>): Listener {
    const { before, after, byAct } = this;
    const { bundles, mayOmit, slots } = result;
    const meet = (act: string): void => this.meet(result, act);
    const fieldOf = (parent: string, field: string): Member | undefined =>
      (before.whole && findField(before.whole, parent, field)) ?? findField(after.whole ?? after, parent, field);
    return {
      ownersOf: (parent, field) =>
        after.whole?.definitions.has(parent)
          ? possibleTypes(after.whole, parent).filter((object) => findField(before, object, field))
          : (reachedUnseen(before).get(field) ?? NONE),
      fieldOf,
      variable: ({ name, type }) => addAll(slots, name, asList(type)),
      selections: (parent) => meet(`name ${parent}`),
      field: (parent, node, field) => {
        const own = byAct.get(`call ${parent}.${node.name.value}`);
        const ofParent = byAct.get(`name ${parent}`);
        if (own) bundles.add(own);
        if (own ?? ofParent) this.byField.set(node, [...(own ?? []), ...(ofParent ?? [])]);
        const received = field ?? (before.isForAudience ? fieldOf(parent, node.name.value) : undefined);
        if (received) meet(`receive ${namedType(received.type)}`);
        result.isKnown ||= field !== undefined;
      },
      spread: (parent, type) => {
        if (type !== undefined && type !== parent)
          for (const bundle of this.metBySpread(parent, type)) bundles.add(bundle);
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
        addAll(
          mayOmit,
          value.text,
          ['omit', 'null']
            .map((verb) => byAct.get(`${verb} ${holder} ${input.name}`))
            .filter((bundle) => bundle !== undefined),
        );
      },
      literal: (type, value) => {
        meet(`call ${type}`);
        if (value.kind === 'enum') meet(`pass ${type} ${value.text}`);
      },
      declared: (name, type) => void declared.set(name, type),
    };
  }

  /** The fragment is refused, or no longer applies to one of the types that it did. */
  private metBySpread(parent: string, type: string): Set<Bundle> {
    const { before, after } = this;
    return remember(this.bySpread, `${parent} ${type}`, () => {
      const [few, other] =
        possibleTypes(before, parent).length < possibleTypes(before, type).length ? [parent, type] : [type, parent];
      const isLost = !overlaps(after, parent, type);
      const shared = possibleTypes(before, few).filter(
        (object) =>
          overlaps(before, object, other) &&
          (isLost || (overlaps(after, object, parent) && !overlaps(after, object, type))),
      );
      const acts = shared.flatMap((object) => [
        `spread ${object} ${parent}`,
        `spread ${object} ${type}`,
        `name ${object}`,
      ]);
      const bundles = new Set<Bundle>(acts.map((act) => this.byAct.get(act)).filter((bundle) => bundle !== undefined));
      joinSmall(bundles);
      return bundles;
    });
  }

  /** A variable's value is not known, so it may hold any field or enum value of its type. */
  carriedBy(type: string): Judged[] {
    return remember(this.byVariableType, type, () =>
      [...carriedTypes(this.before, [type])].flatMap((name) => this.byOwner.get(name) ?? []),
    );
  }
}
