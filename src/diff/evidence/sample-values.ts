import { type Definition, findNamed, isRequired, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isList, namedType, nullable } from '../../schema/model/type-ref';
import { type Fields, type Value, valueFromJson } from '../../schema/model/value';
import { append, getOrCreate, memoized, reachableFrom } from '../../support/collections';
import { MAX_WITNESS_VALUES, TOO_LARGE_VALUE } from './witness';

const BUILT_IN = { Boolean: true, Float: 1, ID: '1', Int: 1, String: 'a' };

/** A schema does not say what a custom scalar accepts, so the sample is guessed from the scalar's name. */
const BY_SCALAR_NAME: readonly (readonly [RegExp, unknown])[] = [
  [/datetime|timestamp|instant/i, '2000-01-01T00:00:00Z'],
  [/date|day$/i, '2000-01-01'],
  [/time$/i, '00:00:00Z'],
  [/uuid|guid/i, '00000000-0000-4000-8000-000000000000'],
  [/ur[il]$/i, 'https://example.com'],
  [/email/i, 'a@example.com'],
  [/json(object)?$|^_Any$/i, {}],
  [/Int$|^int|long$|decimal|float|number$/i, 1],
];

const requiredAmong = memoized((inputs: readonly Member[]) => inputs.filter(isRequired));

/**
 * The smallest input values that the old schema accepts. It prefers enum values and `@oneOf` fields that the new schema
 * keeps.
 */
export class SampleValues {
  private readonly valuesByType = new Map<string, Value | undefined>(
    Object.entries(BUILT_IN).map(([name, json]) => [name, valueFromJson(json)]),
  );
  private readonly sizes = new Map<Value, number>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
  ) {}

  /** A value other than `null`, or nothing if the type has none, as when an input type requires itself. */
  of(type: string): Value | undefined {
    if (isList(type)) return { kind: 'list', items: [] };
    const name = nullable(type);
    const definition = this.before.definitions.get(name);
    if (definition?.kind === 'input' && !this.valuesByType.has(name)) this.solveInputTypes(definition);
    return getOrCreate(this.valuesByType, name, () => definition && this.ofLeaf(definition));
  }

  /** A value for each required argument or input field but `except`, or `undefined` if one of them can have none. */
  forRequired(inputs: readonly Member[], except?: string): Fields | undefined {
    if (inputs.length === 0) return [];
    const fields: Fields[number][] = [];
    for (const input of requiredAmong(inputs)) {
      if (input.name === except) continue;
      if (fields.length === MAX_WITNESS_VALUES) return [[input.name, TOO_LARGE_VALUE]];
      const value = this.of(input.type);
      if (value === undefined) return undefined;
      fields.push([input.name, value]);
    }
    return fields;
  }

  /** The fields of the smallest value of an input type that does not set `except`. */
  fieldsExcept(owner: Definition, except?: string): Fields | undefined {
    if (!owner.oneOf) return this.forRequired(owner.members, except);
    for (const member of this.oneOfChoices(owner)) {
      const value = member.name === except ? undefined : this.of(member.type);
      if (value !== undefined) return [[member.name, value]];
    }
    return undefined;
  }

  private oneOfChoices(oneOf: Definition): Member[] {
    const isNested = ({ type }: Member): number => Number(kindOf(this.before, namedType(type)) === 'input');
    return this.membersByPreference(oneOf).sort((a, b) => isNested(a) - isNested(b));
  }

  /** The input types that a value of this type may have to contain, and that have no sample yet. */
  private unsolvedDependencies(definition: Definition): Definition[] {
    const members = definition.oneOf ? this.oneOfChoices(definition) : definition.members.filter(isRequired);
    const unsolved = members.map(({ type }) => nullable(type)).filter((type) => !this.valuesByType.has(type));
    // A list has the sample `[]`, and its type names no definition.
    return unsolved.flatMap((type) => this.before.definitions.get(type) ?? []).filter(({ kind }) => kind === 'input');
  }

  /**
   * Builds samples for `start` and the input types that it needs, innermost first, so each is built once even in a
   * cycle.
   */
  private solveInputTypes(start: Definition): void {
    const needs = new Map<Definition, Set<Definition>>();
    const waiting = new Map<Definition, Definition[]>();
    reachableFrom([start], (definition) => {
      const unsolvedDependencies = new Set(this.unsolvedDependencies(definition));
      needs.set(definition, unsolvedDependencies);
      for (const inner of unsolvedDependencies) append(waiting, inner, definition);
      return unsolvedDependencies;
    });
    const all = [...needs.keys()];
    for (const { name } of all) this.valuesByType.set(name, undefined);
    const ready = all.filter((definition) => needs.get(definition)?.size === 0);
    // In a cycle, a `@oneOf` type cannot wait for samples of all its fields, so it takes the best field that has one.
    const pendingOneOfs = all.filter(({ oneOf }) => oneOf);
    for (let next = ready.pop() ?? pendingOneOfs.pop(); next; next = ready.pop() ?? pendingOneOfs.pop()) {
      const fields = this.valuesByType.get(next.name) === undefined ? this.fieldsExcept(next) : undefined;
      if (!fields) continue;
      this.valuesByType.set(next.name, this.objectWithinLimit(fields));
      for (const outer of waiting.get(next) ?? []) {
        needs.get(outer)?.delete(next);
        if (needs.get(outer)?.size === 0) ready.push(outer);
        else if (outer.oneOf) pendingOneOfs.push(outer);
      }
    }
  }

  private objectWithinLimit(fields: Fields): Value {
    const sizeOf = (value: Value): number => (value === TOO_LARGE_VALUE ? Infinity : (this.sizes.get(value) ?? 1));
    const size = fields.reduce((sum, [, value]) => sum + sizeOf(value), 1);
    if (size > MAX_WITNESS_VALUES) return TOO_LARGE_VALUE;
    const value: Value = { kind: 'object', fields };
    this.sizes.set(value, size);
    return value;
  }

  private membersByPreference({ name, members }: Definition): Member[] {
    const kept = this.after.definitions.get(name)?.members;
    const rank = (member: Member): number =>
      findNamed(kept, member.name)?.type !== member.type ? 2 : Number(member.deprecation !== undefined);
    const ranks = members.map(rank);
    return [0, 1, 2].flatMap((wanted) => members.filter((_, index) => ranks[index] === wanted));
  }

  private ofLeaf(definition: Definition): Value | undefined {
    if (definition.kind === 'scalar') {
      return valueFromJson(BY_SCALAR_NAME.find(([pattern]) => pattern.test(definition.name))?.[1] ?? 'a');
    }
    const [first] = definition.kind === 'enum' ? this.membersByPreference(definition) : [];
    return first && { kind: 'enum', text: first.name };
  }
}
