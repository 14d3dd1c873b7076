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

/** Changes that affect an operation together. Operations share groups, so the cost is not operations times changes. */
export type Bundle = readonly Judged[];

/** The changes that affect one operation or fragment, including through the fragments that it spreads. */
export interface Encounters {
  readonly bundles: Set<Bundle>;
  /** By variable name, the changes that apply only if the variable can be null or omitted. */
  readonly mayOmit: Map<string, Set<Bundle>>;
  /**
   * By variable name, the types expected where it is used. Only variables whose definition is not yet known are listed.
   */
  readonly slots: Map<string, Set<string>>;
  /** The groups that apply because of what a variable's value may contain, rather than because of the text. */
  readonly carried: Set<Bundle>;
  /** Whether the operation or fragment selects any field that the old schema has. */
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

/**
 * By field name, the types that a selection inside an unknown type may be on. In a subgraph those are the entities,
 * which a router reaches through other subgraphs. For an audience, a hidden field can lead to any type.
 */
const ownersBehindUnknownTypes = memoized((schema: Schema) =>
  ownersByField(schema, schema.isForAudience ? schema.definitions.keys() : (schema.entities ?? [])),
);

const SMALL_GROUP_SIZE = 32;

/** Replaces many small groups with one, so that each operation that spreads a fragment has fewer groups to copy. */
function joinSmallGroups(changeGroups: Set<Bundle>): void {
  const small = [...changeGroups].filter(({ length }) => length < SMALL_GROUP_SIZE);
  if (small.length < SMALL_GROUP_SIZE) return;
  for (const changeGroup of small) changeGroups.delete(changeGroup);
  changeGroups.add(unique(small.flat()));
}

/** Finds the changes that affect each operation. Each fragment is walked once. */
export class EncounterIndex {
  private readonly byUsageKey = new Map<string, Judged[]>();
  private readonly byOwner = new Map<string, Judged[]>();
  private readonly byUnit = new Map<Unit, Encounters>();
  private readonly bySpread = new Map<string, Set<Bundle>>();
  private readonly byVariableType = new Map<string, Judged[]>();
  /** The changes to each selected field and to the kind of its parent, which can make fields unmergeable. */
  readonly byField = new Map<FieldNode, Judged[]>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    changes: readonly Judged[],
  ) {
    for (const change of changes) {
      for (const usageKey of actsThatMeet(change, before)) append(this.byUsageKey, usageKey, change);
      if (change.rule !== 'enum-value-added') append(this.byOwner, change.path.definition.name, change);
    }
  }

  /** The changes that affect an operation, or a fragment that no known operation spreads. */
  of(unit: Unit): Encounters {
    const {
      bundles: changeGroups,
      mayOmit: ifVariableIsNull,
      slots: variableTypes,
      carried: viaVariables,
      isKnown: selectsKnownField,
    } = this.collect(unit);
    const result: Encounters = {
      bundles: new Set(changeGroups),
      mayOmit: ifVariableIsNull,
      slots: variableTypes,
      carried: new Set(viaVariables),
      isKnown: selectsKnownField,
    };
    // These variables are defined by an operation that we do not know, so each may hold any value that fits where it is
    // used.
    for (const [name, types] of variableTypes) {
      for (const type of types) this.addChangesForVariable(result, name, type);
    }
    return result;
  }

  /** The changes indexed under a usage key. It serves traffic records that list coordinates instead of a query. */
  filedUnder(usageKey: string): readonly Judged[] {
    return this.byUsageKey.get(usageKey) ?? NONE;
  }

  private addChangesForVariable(
    { bundles: changeGroups, mayOmit: ifVariableIsNull, carried: viaVariables }: Encounters,
    name: string,
    type: string,
  ): void {
    for (const changeGroup of isNonNull(type) ? [] : (ifVariableIsNull.get(name) ?? [])) changeGroups.add(changeGroup);
    const changeGroup = this.carriedBy(namedType(type));
    if (changeGroup.length === 0) return;
    changeGroups.add(changeGroup);
    viaVariables.add(changeGroup);
  }

  private addChangesFor({ bundles: changeGroups }: Encounters, usageKey: string): void {
    const changeGroup = this.byUsageKey.get(usageKey);
    if (changeGroup) changeGroups.add(changeGroup);
  }

  private collect(unit: Unit): Encounters {
    return remember(this.byUnit, unit, () => {
      const result: Encounters = {
        bundles: new Set(),
        mayOmit: new Map(),
        slots: new Map(),
        carried: new Set(),
        isKnown: false,
      };
      const declared = new Map<string, string>();
      const visitor = this.visitor(result, declared);
      if ('operation' in unit.node)
        for (const usageKey of ['operation', `operation ${unit.node.operation}`]) this.addChangesFor(result, usageKey);
      walk(this.before, unit, visitor);
      const relay = relayAdditions(unit);
      if (relay) walk(this.before, { ...unit, node: relay.node }, visitor, relay.values);
      if (relay?.refetch) walk(this.before, { ...unit, node: relay.refetch }, visitor);
      // A value from `@arguments` replaces the fragment's default, even if the value is null.
      for (const { fragment, name, value } of relay?.given ?? []) {
        const ifNull = this.collect(fragment).mayOmit.get(name) ?? [];
        if (value === null) for (const changeGroup of ifNull) result.bundles.add(changeGroup);
        else if (value.kind === 'variable') addAll(result.mayOmit, value.text, ifNull);
      }

      for (const fragment of unit.fragments.values()) {
        const inner = this.collect(fragment);
        for (const changeGroup of inner.bundles) result.bundles.add(changeGroup);
        for (const changeGroup of inner.carried) result.carried.add(changeGroup);
        for (const [name, changeGroups] of inner.mayOmit) addAll(result.mayOmit, name, changeGroups);
        for (const [name, types] of inner.slots) addAll(result.slots, name, types);
        result.isKnown ||= inner.isKnown;
      }
      for (const { name, type, isVariable, defaultValue } of fragmentArguments(unit)) {
        if (isVariable) declared.set(name, type);
        else if (!isNonNull(type) && !defaultValue)
          result.mayOmit.get(name)?.forEach((changeGroup) => result.bundles.add(changeGroup));
        result.slots.delete(name);
      }
      for (const [name, type] of declared) {
        this.addChangesForVariable(result, name, type);
        // If a variable's type is not the expected one, assume that it can hold any value of the expected type.
        for (const expectedType of result.slots.get(name) ?? []) {
          if (namedType(expectedType) !== namedType(type)) result.bundles.add(this.carriedBy(namedType(expectedType)));
        }
        result.slots.delete(name);
      }
      if (!('operation' in unit.node)) joinSmallGroups(result.bundles);
      return result;
    });
  }

  private visitor(result: Encounters, declared: Map<string, string>): Listener {
    const { before, after, byUsageKey } = this;
    const { bundles: changeGroups, mayOmit: ifVariableIsNull, slots: variableTypes } = result;
    const addChangesFor = (usageKey: string): void => this.addChangesFor(result, usageKey);
    const fallbackField = (parent: string, field: string): Member | undefined =>
      (before.whole && findField(before.whole, parent, field)) ?? findField(after.whole ?? after, parent, field);
    return {
      ownersOf: (parent, field) =>
        after.whole?.definitions.has(parent)
          ? possibleTypes(after.whole, parent).filter((object) => findField(before, object, field))
          : (ownersBehindUnknownTypes(before).get(field) ?? NONE),
      fieldOf: fallbackField,
      variable: ({ name, type }) => addAll(variableTypes, name, asList(type)),
      selections: (parent) => addChangesFor(`name ${parent}`),
      field: (parent, node, field) => {
        const own = byUsageKey.get(`call ${parent}.${node.name.value}`);
        const ofParent = byUsageKey.get(`name ${parent}`);
        if (own) changeGroups.add(own);
        if (own ?? ofParent) this.byField.set(node, [...(own ?? []), ...(ofParent ?? [])]);
        const received = field ?? (before.isForAudience ? fallbackField(parent, node.name.value) : undefined);
        if (received) addChangesFor(`receive ${namedType(received.type)}`);
        result.isKnown ||= field !== undefined;
      },
      spread: (parent, type) => {
        if (type !== undefined && type !== parent)
          for (const changeGroup of this.changesForSpread(parent, type)) changeGroups.add(changeGroup);
      },
      directives: (nodes, location) => {
        const names = nodes.map(({ name }) => `@${name.value}`);
        for (const name of names) [`call ${name}`, `apply ${name} ${location}`].forEach(addChangesFor);
        for (const name of names.filter((other, index) => names.indexOf(other) < index))
          addChangesFor(`repeat ${name}`);
      },
      input: ({ holder, input, value }) => {
        addChangesFor(`${value === undefined ? 'omit' : 'pass'} ${holder} ${input.name}`);
        if (value === null) addChangesFor(`null ${holder} ${input.name}`);
        if (value?.kind !== 'variable') return;
        addAll(
          ifVariableIsNull,
          value.text,
          ['omit', 'null']
            .map((verb) => byUsageKey.get(`${verb} ${holder} ${input.name}`))
            .filter((changeGroup) => changeGroup !== undefined),
        );
      },
      literal: (type, value) => {
        addChangesFor(`call ${type}`);
        if (value.kind === 'enum') addChangesFor(`pass ${type} ${value.text}`);
      },
      declared: (name, type) => void declared.set(name, type),
    };
  }

  /**
   * The changes that make a fragment on `type` invalid inside `parent`, or stop it from matching an object type that it
   * did.
   */
  private changesForSpread(parent: string, type: string): Set<Bundle> {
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
      const usageKeys = shared.flatMap((object) => [
        `spread ${object} ${parent}`,
        `spread ${object} ${type}`,
        `name ${object}`,
      ]);
      const changeGroups = new Set<Bundle>(
        usageKeys.map((usageKey) => this.byUsageKey.get(usageKey)).filter((changeGroup) => changeGroup !== undefined),
      );
      joinSmallGroups(changeGroups);
      return changeGroups;
    });
  }

  /**
   * The changes that affect a variable of this type. Its value is unknown, so it may use any input field or enum value.
   */
  carriedBy(type: string): Judged[] {
    return remember(this.byVariableType, type, () =>
      [...carriedTypes(this.before, [type])].flatMap((name) => this.byOwner.get(name) ?? []),
    );
  }
}
