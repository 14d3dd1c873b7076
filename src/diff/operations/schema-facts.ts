import { schemaFingerprint } from '../../schema/model/fingerprint';
import { asReceived, printAppliedDirectives, printDefault } from '../../schema/model/normalize-value';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { overlaps, possibleTypes } from '../../schema/model/relations';
import {
  type ElementBase,
  findField,
  findNamed,
  isRequired,
  kindOf,
  type Member,
  type Schema,
} from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { getOrCreate, unique } from '../../support/collections';
import { hash } from '../../support/hash';
import { executableDirective, selectedField } from './walk';

/** Directives that only label an element or assign it to a subgraph. They do not affect a response. */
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

/**
 * Hashes of the schema parts that an operation uses, for its fingerprint. They ignore descriptions and deprecations.
 */
export class SchemaFacts {
  private readonly digests = new Map<string, string>();

  constructor(private readonly schema: Schema) {}

  /**
   * The hash of a field called with these arguments. For an interface, it covers the field of each implementing object.
   */
  field(parent: string, name: string, passed: readonly string[]): string {
    return this.cachedDigest(`${parent}.${name}(${passed.join()})`, () => {
      const { schema } = this;
      if (name === '__schema' || name === '__type') return schemaFingerprint(schema);
      const implementations =
        name === '__typename' ? [] : possibleTypes(schema, parent).map((object) => findField(schema, object, name));
      const factsOf = (field: Member | undefined): unknown =>
        field && [
          field.type,
          this.directives(field),
          this.type(namedType(field.type)),
          this.inputs(field.args, passed),
        ];
      return [selectedField(schema, parent, name), ...implementations].map(factsOf);
    });
  }

  directive(name: string, location: string, passed: readonly string[]): string {
    const definition = executableDirective(this.schema, name);
    if (!definition) return digest(undefined);
    const { relatedNames, repeatable, members } = definition;
    return digest([relatedNames.includes(location), repeatable, this.inputs(members, passed)]);
  }

  /** The hash of the object types that a fragment on `type` matches inside `parent`. */
  condition(parent: string, type: string): string {
    return this.cachedDigest(`${parent} on ${type}`, () => {
      const matching = possibleTypes(this.schema, parent).filter((object) => overlaps(this.schema, object, type));
      return [type, kindOf(this.schema, type), matching];
    });
  }

  /** The hash of what a value of this type can be: its kind, directives, possible types and enum values. */
  type(name: string): string {
    return this.cachedDigest(name, () => {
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

  /** The hash of what a value of this input type can contain, at any depth. */
  input(name: string): string {
    return this.cachedDigest(`input ${name}`, () =>
      [...nestedInputTypes(this.schema, [name])].map((type) => this.inputShallow(type)),
    );
  }

  private inputShallow(name: string): string {
    return this.cachedDigest(`alone ${name}`, () => {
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
    const factsOf = (input: Member | undefined): unknown =>
      input && [this.signature(input), this.input(namedType(input.type))];
    return [implied.map(factsOf), given.map(factsOf)];
  }

  private signature(input: Member): unknown[] {
    return [input.name, input.type, printDefault(asReceived(this.schema), input), this.directives(input)];
  }

  /**
   * The applied directives, such as cache hints or `@auth`: a response cached before one was added must not be served
   * after.
   */
  directives(element: ElementBase | undefined): unknown[] {
    const context = asReceived(this.schema);
    const applied = element?.directives.filter(({ name }) => !INERT_DIRECTIVES.has(name)) ?? [];
    const defaultsOf = (name: string): unknown[] =>
      (this.schema.definitions.get(name)?.members ?? []).flatMap((input) =>
        input.defaultValue === undefined ? [] : [input.name, printDefault(context, input)],
      );
    const names = unique(applied.map(({ name }) => name)).sort();
    return [printAppliedDirectives(context, applied), names.map(defaultsOf)];
  }

  private cachedDigest(key: string, facts: () => unknown): string {
    return getOrCreate(this.digests, key, () => digest(facts()));
  }
}
