import { type Definition, findNamed, isRequired, kindOf, type Member, NONE, type Schema } from '../model/schema';
import { isList, namedType, nullable } from '../model/type-ref';
import type { Fields, Value } from '../model/value';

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

/** The smallest values that the old schema accepts. Where it has the choice, it takes what the new one has too. */
export class Samples {
  private readonly known = new Map<string, Value | undefined>();
  private readonly open = new Set<string>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
  ) {}

  /** A value other than `null`, or nothing if the type has none, as when an input type requires itself. */
  of(type: string): Value | undefined {
    if (isList(type)) return { kind: 'list', items: [] };
    const name = nullable(type);
    if (this.known.has(name) || this.open.has(name)) return this.known.get(name);
    this.open.add(name);
    const definition = this.before.definitions.get(name);
    const value = definition ? this.ofDefinition(definition) : BUILT_IN.get(name);
    this.open.delete(name);
    // Inside a cycle, a failure may only mean that the way back was closed.
    if (value !== undefined || this.open.size === 0) this.known.set(name, value);
    return value;
  }

  /** A value for each required input but `except`. */
  required(inputs: readonly Member[], except?: string): Fields | undefined {
    if (inputs.length === 0) return NONE;
    const fields: Fields[number][] = [];
    for (const input of inputs) {
      if (!isRequired(input) || input.name === except) continue;
      const value = this.of(input.type);
      if (value === undefined) return undefined;
      fields.push([input.name, value]);
    }
    return fields;
  }

  /** The fields of the smallest value of an input type that does not set `except`. */
  fieldsWithout(owner: Definition, except?: string): Fields | undefined {
    if (!owner.oneOf) return this.required(owner.members, except);
    const isNested = ({ type }: Member): number => Number(kindOf(this.before, namedType(type)) === 'input');
    for (const member of this.keptFirst(owner).sort((a, b) => isNested(a) - isNested(b))) {
      const value = member.name === except ? undefined : this.of(member.type);
      if (value !== undefined) return [[member.name, value]];
    }
    return undefined;
  }

  private keptFirst({ name, members }: Definition): Member[] {
    const kept = this.after.definitions.get(name)?.members;
    const rank = (member: Member): number =>
      findNamed(kept, member.name)?.type !== member.type ? 2 : Number(member.deprecation !== undefined);
    return members.toSorted((a, b) => rank(a) - rank(b));
  }

  private ofDefinition(definition: Definition): Value | undefined {
    if (definition.kind === 'scalar') {
      return BY_SCALAR_NAME.find(([pattern]) => pattern.test(definition.name))?.[1] ?? text('a');
    }
    if (definition.kind === 'enum') {
      const [first] = this.keptFirst(definition);
      return first && { kind: 'enum', text: first.name };
    }
    const fields = definition.kind === 'input' ? this.fieldsWithout(definition) : undefined;
    return fields && { kind: 'object', fields };
  }
}
