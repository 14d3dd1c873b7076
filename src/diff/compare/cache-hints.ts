import { abstractTypesOf, fieldsOf, type OwnedField } from '../../schema/model/relations';
import { type ElementBase, findField, isComposite, type Member, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { fieldText } from '../../schema/model/value';
import { append, once } from '../../support/collections';

export const CACHE_CONTROL = '@cacheControl';

interface Hint {
  readonly maxAge: number | undefined;
  readonly scope: string | undefined;
  readonly inherits: boolean;
}

export function hintOf(element: ElementBase | undefined): Hint {
  const args = element?.directives.find(({ name }) => name === CACHE_CONTROL)?.args ?? [];
  const maxAge = fieldText(args, 'maxAge');
  return {
    maxAge: maxAge === undefined ? undefined : Number(maxAge),
    scope: fieldText(args, 'scope'),
    inherits: fieldText(args, 'inheritMaxAge') === 'true',
  };
}

/** Resolves `@cacheControl` as Apollo Server does, with its `defaultMaxAge` of 0. */
export class CacheHints {
  private readonly byReturnedType = once(() => {
    const index = new Map<string, OwnedField[]>();
    for (const owner of this.schema.definitions.keys()) {
      for (const field of fieldsOf(this.schema, owner)) append(index, namedType(field.type), { owner, field });
    }
    return index;
  });

  constructor(private readonly schema: Schema) {}

  fieldsReturning(type: string): readonly OwnedField[] {
    return this.byReturnedType().get(type) ?? [];
  }

  isPrivate({ field }: OwnedField): boolean {
    return (hintOf(field).scope ?? this.typeHint(field)?.scope) === 'PRIVATE';
  }

  /** A field's `maxAge` in seconds. A field that inherits gets the longest that any field above it can pass down. */
  maxAge(start: OwnedField): number {
    const own = this.ownMaxAge(start);
    if (own !== undefined) return own;
    let longest = 0;
    const owners = new Set([start.owner]);
    for (const owner of owners) {
      const types = [owner, ...abstractTypesOf(this.schema, owner)];
      for (const parent of types.flatMap((type) => this.fieldsReturning(type))) {
        const age = this.ownMaxAge(parent);
        if (age === undefined) owners.add(parent.owner);
        else longest = Math.max(longest, age);
      }
    }
    return longest;
  }

  /** The fields that return a connection in which this field is the `edges`, `node` or `nodes`. */
  connectionsThrough({ owner, field }: OwnedField): OwnedField[] {
    const isStep = (step: OwnedField): boolean => step.owner === owner && step.field === field;
    return [owner, ...this.fieldsReturning(owner).map((edges) => edges.owner)]
      .flatMap((connection) => this.fieldsReturning(connection))
      .filter((candidate) => this.pathsToNodes(candidate).flat().some(isStep));
  }

  /** How long a page of a connection can be cached: a response lives as long as its shortest hint. */
  pageMaxAge(start: OwnedField): number {
    const ages = this.pathsToNodes(start).map((way) =>
      Math.min(this.maxAge(start), ...way.map((step) => this.ownMaxAge(step) ?? Infinity)),
    );
    return Math.max(0, ...ages);
  }

  /** For a field that returns a connection, the paths to its nodes: `[edges, node]`, `[nodes]` or both. */
  private pathsToNodes(connection: OwnedField): OwnedField[][] {
    const step = (from: OwnedField, name: string): OwnedField[] => {
      const owner = namedType(from.field.type);
      const field = findField(this.schema, owner, name);
      return field ? [{ owner, field }] : [];
    };
    const throughEdges = step(connection, 'edges').flatMap((edges) => step(edges, 'node').map((node) => [edges, node]));
    return [...throughEdges, ...step(connection, 'nodes').map((nodes) => [nodes])];
  }

  private typeHint(field: Member): Hint | undefined {
    const type = this.schema.definitions.get(namedType(field.type));
    return isComposite(type?.kind) ? hintOf(type) : undefined;
  }

  /**
   * `undefined` if the field inherits its `maxAge`, through `inheritMaxAge` or because it returns a scalar or an enum.
   * A root field has no parent to inherit from.
   */
  private ownMaxAge({ owner, field }: OwnedField): number | undefined {
    const [own, ofType] = [hintOf(field), this.typeHint(field)];
    const maxAge = own.inherits && ofType?.maxAge === undefined ? undefined : (own.maxAge ?? ofType?.maxAge);
    const isRoot = this.schema.root.members.some(({ type }) => type === owner);
    return maxAge ?? (isRoot || (ofType && !ofType.inherits && !own.inherits) ? 0 : undefined);
  }
}
