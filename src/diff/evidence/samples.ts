import {
  type Definition,
  findNamed,
  isRequired,
  kindOf,
  type Member,
  NONE,
  type Schema,
} from '../../schema/model/schema';
import { isList, namedType, nullable } from '../../schema/model/type-ref';
import type { Fields, Value } from '../../schema/model/value';
import { append, closure, memoized, remember } from '../../support/collections';
import { MOST_VALUES, TOO_LARGE_VALUE } from './witness';

const text = (content: string): Value => ({ kind: 'string', text: content });
const ONE: Value = { kind: 'number', text: '1' };

const BUILT_IN = new Map<string, Value>([
  ['Boolean', { kind: 'boolean', text: 'true' }],
  ['Float', ONE],
  ['ID', text('1')],
  ['Int', ONE],
  ['String', text('a')],
]);

/** A schema does not say what a custom scalar accepts, so its name has to. */
const BY_SCALAR_NAME: readonly (readonly [RegExp, Value])[] = [
  [/datetime|timestamp|instant/i, text('2000-01-01T00:00:00Z')],
  [/date|day$/i, text('2000-01-01')],
  [/time$/i, text('00:00:00Z')],
  [/uuid|guid/i, text('00000000-0000-4000-8000-000000000000')],
  [/ur[il]$/i, text('https://example.com')],
  [/email/i, text('a@example.com')],
  [/json(object)?$|^_Any$/i, { kind: 'object', fields: [] }],
  [/Int$|^int|long$|decimal|float|number$/i, ONE],
];

const requiredAmong = memoized((inputs: readonly Member[]) => inputs.filter(isRequired));

/** The smallest values that the old schema accepts. Where it has the choice, it takes what the new one has too. */
export class Samples {
  private readonly known = new Map<string, Value | undefined>();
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
    if (definition?.kind === 'input' && !this.known.has(name)) this.solve(definition);
    return remember(this.known, name, () => (definition ? this.ofLeaf(definition) : BUILT_IN.get(name)));
  }

  /** A value for each required input but `except`. */
  required(inputs: readonly Member[], except?: string): Fields | undefined {
    if (inputs.length === 0) return NONE;
    const fields: Fields[number][] = [];
    for (const input of requiredAmong(inputs)) {
      if (input.name === except) continue;
      if (fields.length === MOST_VALUES) return [[input.name, TOO_LARGE_VALUE]];
      const value = this.of(input.type);
      if (value === undefined) return undefined;
      fields.push([input.name, value]);
    }
    return fields;
  }

  /** The fields of the smallest value of an input type that does not set `except`. */
  fieldsWithout(owner: Definition, except?: string): Fields | undefined {
    if (!owner.oneOf) return this.required(owner.members, except);
    for (const member of this.choices(owner)) {
      const value = member.name === except ? undefined : this.of(member.type);
      if (value !== undefined) return [[member.name, value]];
    }
    return undefined;
  }

  private choices(oneOf: Definition): Member[] {
    const isNested = ({ type }: Member): number => Number(kindOf(this.before, namedType(type)) === 'input');
    return this.keptFirst(oneOf).sort((a, b) => isNested(a) - isNested(b));
  }

  /** The input types without a value yet that a value of this one may have to hold. */
  private awaited(definition: Definition): Definition[] {
    const members = definition.oneOf ? this.choices(definition) : definition.members.filter(isRequired);
    return members.flatMap(({ type }) => {
      const inner =
        isList(type) || this.known.has(nullable(type)) ? undefined : this.before.definitions.get(nullable(type));
      return inner?.kind === 'input' ? inner : [];
    });
  }

  /** From the leaves upwards, so each type is built once, whatever rings the types form. */
  private solve(start: Definition): void {
    const needs = new Map<Definition, Set<Definition>>();
    const waiting = new Map<Definition, Definition[]>();
    closure([start], (definition) => {
      const awaited = new Set(this.awaited(definition));
      needs.set(definition, awaited);
      for (const inner of awaited) append(waiting, inner, definition);
      return awaited;
    });
    const all = [...needs.keys()];
    for (const { name } of all) this.known.set(name, undefined);
    const ready = all.filter((definition) => needs.get(definition)?.size === 0);
    // In a ring, a `@oneOf` cannot wait for all its choices, and takes the best that has a value.
    const choosers = all.filter(({ oneOf }) => oneOf);
    for (let next = ready.pop() ?? choosers.pop(); next; next = ready.pop() ?? choosers.pop()) {
      const fields = this.known.get(next.name) === undefined ? this.fieldsWithout(next) : undefined;
      if (!fields) continue;
      this.known.set(next.name, this.bounded(fields));
      for (const outer of waiting.get(next) ?? []) {
        needs.get(outer)?.delete(next);
        if (needs.get(outer)?.size === 0) ready.push(outer);
        else if (outer.oneOf) choosers.push(outer);
      }
    }
  }

  private bounded(fields: Fields): Value {
    const sizeOf = (value: Value): number => (value === TOO_LARGE_VALUE ? Infinity : (this.sizes.get(value) ?? 1));
    const size = fields.reduce((sum, [, value]) => sum + sizeOf(value), 1);
    if (size > MOST_VALUES) return TOO_LARGE_VALUE;
    const value: Value = { kind: 'object', fields };
    this.sizes.set(value, size);
    return value;
  }

  private keptFirst({ name, members }: Definition): Member[] {
    const kept = this.after.definitions.get(name)?.members;
    const rank = (member: Member): number =>
      findNamed(kept, member.name)?.type !== member.type ? 2 : Number(member.deprecation !== undefined);
    const ranks = members.map(rank);
    return [0, 1, 2].flatMap((wanted) => members.filter((_, index) => ranks[index] === wanted));
  }

  private ofLeaf(definition: Definition): Value | undefined {
    if (definition.kind === 'scalar') {
      return BY_SCALAR_NAME.find(([pattern]) => pattern.test(definition.name))?.[1] ?? text('a');
    }
    const [first] = definition.kind === 'enum' ? this.keptFirst(definition) : [];
    return first && { kind: 'enum', text: first.name };
  }
}
