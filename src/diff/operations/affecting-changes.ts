import type { FieldNode } from 'graphql';
import { entitiesOf } from '../../schema/federation/entities';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { fieldsOf, overlaps, possibleTypes } from '../../schema/model/relations';
import { findField, type Member, NONE, type Schema } from '../../schema/model/schema';
import { isNonNull, namedType } from '../../schema/model/type-ref';
import { append, asList, getOrCreate, memoized, unique } from '../../support/collections';
import type { ClassifiedChange } from '../evidence/verdict';
import type { ExecutableUnit } from './executable-unit';
import { fragmentArguments, relayAdditions } from './relay';
import { usageKeysOf } from './usage-keys';
import { type UnitVisitor, walkUnit } from './walk';

/** Changes that affect an operation together. Operations share groups, so the cost is not operations times changes. */
export type ChangeGroup = readonly ClassifiedChange[];

/** The changes that affect one operation or fragment, including through the fragments that it spreads. */
export interface AffectingChanges {
  readonly changeGroups: Set<ChangeGroup>;
  /** By variable name, the changes that apply only if the variable can be null or omitted. */
  readonly ifVariableIsNull: Map<string, Set<ChangeGroup>>;
  /**
   * By variable name, the types expected where it is used. Only variables whose definition is not yet known are listed.
   */
  readonly variableTypes: Map<string, Set<string>>;
  /** The groups that apply because of what a variable's value may contain, rather than because of the text. */
  readonly viaVariables: Set<ChangeGroup>;
  /** Whether the operation or fragment selects any field that the old schema has. */
  selectsKnownField: boolean;
}

function addAll<T>(target: Map<string, Set<T>>, key: string, items: Iterable<T>): void {
  const known = getOrCreate(target, key, () => new Set<T>());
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
  ownersByField(schema, schema.isForAudience ? schema.definitions.keys() : entitiesOf(schema)),
);

const SMALL_GROUP_SIZE = 32;

/** Replaces many small groups with one, so that each operation that spreads a fragment has fewer groups to copy. */
function joinSmallGroups(changeGroups: Set<ChangeGroup>): void {
  const small = [...changeGroups].filter(({ length }) => length < SMALL_GROUP_SIZE);
  if (small.length < SMALL_GROUP_SIZE) return;
  for (const changeGroup of small) changeGroups.delete(changeGroup);
  changeGroups.add(unique(small.flat()));
}

/** Finds the changes that affect each operation. Each fragment is walked once. */
export class AffectingChangesIndex {
  private readonly byUsageKey = new Map<string, ClassifiedChange[]>();
  private readonly byOwner = new Map<string, ClassifiedChange[]>();
  private readonly byUnit = new WeakMap<ExecutableUnit, AffectingChanges>();
  private readonly bySpread = new Map<string, Set<ChangeGroup>>();
  private readonly byVariableType = new Map<string, ClassifiedChange[]>();
  /** The changes to each selected field and to the kind of its parent, which can make fields unmergeable. */
  readonly byField = new WeakMap<FieldNode, ClassifiedChange[]>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    changes: readonly ClassifiedChange[],
  ) {
    for (const change of changes) {
      for (const usageKey of usageKeysOf(change, before)) append(this.byUsageKey, usageKey, change);
      if (change.rule !== 'enum-value-added') append(this.byOwner, change.path.definition.name, change);
    }
  }

  /** The changes that affect an operation, or a fragment that no known operation spreads. */
  of(unit: ExecutableUnit): AffectingChanges {
    const { changeGroups, ifVariableIsNull, variableTypes, viaVariables, selectsKnownField } = this.collect(unit);
    const result: AffectingChanges = {
      changeGroups: new Set(changeGroups),
      ifVariableIsNull,
      variableTypes,
      viaVariables: new Set(viaVariables),
      selectsKnownField,
    };
    // These variables are defined by an operation that we do not know, so each may hold any value that fits where it is
    // used.
    for (const [name, types] of variableTypes) {
      for (const type of types) this.addChangesForVariable(result, name, type);
    }
    return result;
  }

  /** The changes indexed under a usage key. It serves traffic records that list coordinates instead of a query. */
  forUsageKey(usageKey: string): readonly ClassifiedChange[] {
    return this.byUsageKey.get(usageKey) ?? NONE;
  }

  private addChangesForVariable(
    { changeGroups, ifVariableIsNull, viaVariables }: AffectingChanges,
    name: string,
    type: string,
  ): void {
    for (const changeGroup of isNonNull(type) ? [] : (ifVariableIsNull.get(name) ?? [])) changeGroups.add(changeGroup);
    const changeGroup = this.forVariableOfType(namedType(type));
    if (changeGroup.length === 0) return;
    changeGroups.add(changeGroup);
    viaVariables.add(changeGroup);
  }

  private addChangesFor({ changeGroups }: AffectingChanges, usageKey: string): void {
    const changeGroup = this.byUsageKey.get(usageKey);
    if (changeGroup) changeGroups.add(changeGroup);
  }

  private collect(unit: ExecutableUnit): AffectingChanges {
    return getOrCreate(this.byUnit, unit, () => {
      const result: AffectingChanges = {
        changeGroups: new Set(),
        ifVariableIsNull: new Map(),
        variableTypes: new Map(),
        viaVariables: new Set(),
        selectsKnownField: false,
      };
      const declared = new Map<string, string>();
      const visitor = this.visitor(result, declared);
      if ('operation' in unit.node)
        for (const usageKey of ['operation', `operation ${unit.node.operation}`]) this.addChangesFor(result, usageKey);
      walkUnit(this.before, unit, visitor);
      const relay = relayAdditions(unit);
      if (relay) walkUnit(this.before, { ...unit, node: relay.node }, visitor, relay.values);
      if (relay?.refetch) walkUnit(this.before, { ...unit, node: relay.refetch }, visitor);
      // A value from `@arguments` replaces the fragment's default, even if the value is null.
      for (const { fragment, name, value } of relay?.givenArguments ?? []) {
        const ifNull = this.collect(fragment).ifVariableIsNull.get(name) ?? [];
        if (value === null) for (const changeGroup of ifNull) result.changeGroups.add(changeGroup);
        else if (value.kind === 'variable') addAll(result.ifVariableIsNull, value.text, ifNull);
      }

      for (const fragment of unit.fragments.values()) {
        const inner = this.collect(fragment);
        for (const changeGroup of inner.changeGroups) result.changeGroups.add(changeGroup);
        for (const changeGroup of inner.viaVariables) result.viaVariables.add(changeGroup);
        for (const [name, changeGroups] of inner.ifVariableIsNull) addAll(result.ifVariableIsNull, name, changeGroups);
        for (const [name, types] of inner.variableTypes) addAll(result.variableTypes, name, types);
        result.selectsKnownField ||= inner.selectsKnownField;
      }
      for (const { name, type, isVariable, defaultValue } of fragmentArguments(unit)) {
        if (isVariable) declared.set(name, type);
        else if (!isNonNull(type) && !defaultValue)
          result.ifVariableIsNull.get(name)?.forEach((changeGroup) => result.changeGroups.add(changeGroup));
        result.variableTypes.delete(name);
      }
      for (const [name, type] of declared) {
        this.addChangesForVariable(result, name, type);
        // If a variable's type is not the expected one, assume that it can hold any value of the expected type.
        for (const expectedType of result.variableTypes.get(name) ?? []) {
          if (namedType(expectedType) !== namedType(type))
            result.changeGroups.add(this.forVariableOfType(namedType(expectedType)));
        }
        result.variableTypes.delete(name);
      }
      if (!('operation' in unit.node)) joinSmallGroups(result.changeGroups);
      return result;
    });
  }

  private visitor(result: AffectingChanges, declared: Map<string, string>): UnitVisitor {
    const { before, after, byUsageKey } = this;
    const { changeGroups, ifVariableIsNull, variableTypes } = result;
    const addChangesFor = (usageKey: string): void => this.addChangesFor(result, usageKey);
    const fallbackField = (parent: string, field: string): Member | undefined =>
      (before.unfiltered && findField(before.unfiltered, parent, field)) ??
      findField(after.unfiltered ?? after, parent, field);
    return {
      possibleOwners: (parent, field) =>
        after.unfiltered?.definitions.has(parent)
          ? possibleTypes(after.unfiltered, parent).filter((object) => findField(before, object, field))
          : (ownersBehindUnknownTypes(before).get(field) ?? NONE),
      fallbackField,
      variable: ({ name, type }) => addAll(variableTypes, name, asList(type)),
      selections: (parent) => addChangesFor(`name ${parent}`),
      field: (parent, node, field) => {
        const own = byUsageKey.get(`call ${parent}.${node.name.value}`);
        const ofParent = byUsageKey.get(`name ${parent}`);
        if (own) changeGroups.add(own);
        if (own ?? ofParent) this.byField.set(node, [...(own ?? []), ...(ofParent ?? [])]);
        const received = field ?? (before.isForAudience ? fallbackField(parent, node.name.value) : undefined);
        if (received) addChangesFor(`receive ${namedType(received.type)}`);
        result.selectsKnownField ||= field !== undefined;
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
      variableDefinition: (name, type) => void declared.set(name, type),
    };
  }

  /**
   * The changes that make a fragment on `type` invalid inside `parent`, or stop it from matching an object type that it
   * did.
   */
  private changesForSpread(parent: string, type: string): Set<ChangeGroup> {
    const { before, after } = this;
    return getOrCreate(this.bySpread, `${parent} ${type}`, () => {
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
      const changeGroups = new Set<ChangeGroup>(
        usageKeys.map((usageKey) => this.byUsageKey.get(usageKey)).filter((changeGroup) => changeGroup !== undefined),
      );
      joinSmallGroups(changeGroups);
      return changeGroups;
    });
  }

  /**
   * The changes that affect a variable of this type. Its value is unknown, so it may use any input field or enum value.
   */
  forVariableOfType(type: string): ClassifiedChange[] {
    return getOrCreate(this.byVariableType, type, () =>
      [...nestedInputTypes(this.before, [type])].flatMap((name) => this.byOwner.get(name) ?? []),
    );
  }
}
