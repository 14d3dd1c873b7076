import { schemaFingerprint } from '../../schema/model/fingerprint';
import { asReceived, printApplied, printDefault } from '../../schema/model/normalize-value';
import { carriedTypes } from '../../schema/model/reach';
import { overlaps, possibleTypes } from '../../schema/model/relations';
import {
  type Element,
  findField,
  findNamed,
  isRequired,
  kindOf,
  type Member,
  type Schema,
} from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { remember, unique } from '../../support/collections';
import { hash } from '../../support/hash';
import { executableDirective, selectedField } from './walk';

/** They date or sort elements, or place them in subgraphs, and shape no response. */
const INERT_DIRECTIVES = new Set([
  '@deprecated',
  '@tag',
  '@key',
  '@shareable',
  '@external',
  '@provides',
  '@override',
  '@link',
  '@contact',
]);

export const digest = (...facts: unknown[]): string => hash(JSON.stringify(facts), 32);

/** Digests of what a schema says about the parts that an operation uses. No description or deprecation is among them. */
export class SchemaFacts {
  private readonly known = new Map<string, string>();

  constructor(private readonly schema: Schema) {}

  /** A field as it is called with these arguments. For an interface, that includes the fields that will run. */
  field(parent: string, name: string, passed: readonly string[]): string {
    return this.once(`${parent}.${name}(${passed.join()})`, () => {
      const { schema } = this;
      if (name === '__schema' || name === '__type') return schemaFingerprint(schema);
      const running =
        name === '__typename' ? [] : possibleTypes(schema, parent).map((object) => findField(schema, object, name));
      return [selectedField(schema, parent, name), ...running].map(
        (field) =>
          field && [
            field.type,
            this.directives(field),
            this.type(namedType(field.type)),
            this.inputs(field.args, passed),
          ],
      );
    });
  }

  directive(name: string, location: string, passed: readonly string[]): string {
    const definition = executableDirective(this.schema, name);
    return digest(
      definition && [
        definition.links.includes(location),
        definition.repeatable,
        this.inputs(definition.members, passed),
      ],
    );
  }

  /** When a fragment on `type` applies inside `parent`. */
  condition(parent: string, type: string): string {
    return this.once(`${parent} on ${type}`, () => {
      const matching = possibleTypes(this.schema, parent).filter((object) => overlaps(this.schema, object, type));
      return [type, kindOf(this.schema, type), matching];
    });
  }

  /** What a value of an output type can be. */
  type(name: string): string {
    return this.once(name, () => {
      const { schema } = this;
      const definition = schema.definitions.get(name);
      const objects = possibleTypes(schema, name).map((object) => [
        object,
        this.directives(schema.definitions.get(object)),
      ]);
      const values =
        definition?.kind === 'enum' ? definition.members.map((value) => [value.name, this.directives(value)]) : [];
      return [name, kindOf(schema, name), definition?.specifiedBy, this.directives(definition), objects, values];
    });
  }

  /** What a value of an input type can hold, at any depth. */
  input(name: string): string {
    return this.once(`input ${name}`, () =>
      [...carriedTypes(this.schema, [name])].map((type) => this.inputAlone(type)),
    );
  }

  private inputAlone(name: string): string {
    return this.once(`alone ${name}`, () => {
      const definition = this.schema.definitions.get(name);
      const fields = definition?.kind === 'input' ? definition.members.map((field) => this.signature(field)) : [];
      return [this.type(name), definition?.oneOf, fields];
    });
  }

  /** An optional argument that is neither passed nor has a default changes nothing. */
  private inputs(inputs: readonly Member[], passed: readonly string[]): unknown[] {
    const implied = inputs.filter(
      (input) => !passed.includes(input.name) && (isRequired(input) || input.defaultValue !== undefined),
    );
    const given = passed.map((name) => findNamed(inputs, name));
    return [
      implied.map((input) => [this.signature(input), this.input(namedType(input.type))]),
      given.map((input) => input && [this.signature(input), this.input(namedType(input.type))]),
    ];
  }

  private signature(input: Member): unknown[] {
    return [input.name, input.type, printDefault(asReceived(this.schema), input), this.directives(input)];
  }

  /** Cache hints, and others such as `@auth`: a response cached before one was added must not be served after. */
  directives(element: Element | undefined): unknown[] {
    const context = asReceived(this.schema);
    const applied = element?.directives.filter(({ name }) => !INERT_DIRECTIVES.has(name)) ?? [];
    const defaultsOf = (name: string): unknown[] =>
      (this.schema.definitions.get(name)?.members ?? []).flatMap((input) =>
        input.defaultValue === undefined ? [] : [input.name, printDefault(context, input)],
      );
    return [
      printApplied(context, applied),
      unique(applied.map(({ name }) => name))
        .sort()
        .map(defaultsOf),
    ];
  }

  private once(key: string, facts: () => unknown): string {
    return remember(this.known, key, () => digest(facts()));
  }
}
