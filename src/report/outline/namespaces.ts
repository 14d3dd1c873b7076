import type { GatedChange } from '../../gate/gate';
import { fieldsOf } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isList, namedType, nullable } from '../../schema/model/type-ref';
import { memoized } from '../../support/collections';

// A namespace is an object type that only groups operations, as in `mutation { oven { preheat } }`. GraphQL does not
// mark one, so it is told by its name and shape. This decides wording only, never a verdict.

/** Where a type's fields are called. */
interface Namespace {
  readonly operation: string;
  /** The root type or data type that it hangs on. */
  readonly start: string;
  /** The fields that lead to it from `start`. Empty for a root type. */
  readonly route: readonly string[];
}

const SURE_NAME: Readonly<Record<string, RegExp>> = { query: /Queries$/, mutation: /Mutations?$/ };
const LIKELY_NAME = /(Query|Namespace|Ops|Operations|Actions|Commands|Api|API)$/;
const RESULT_NAME = /(Connection|Payload|Result|Response|Output)$/;

/** For each type, how many fields of other types return it. */
const usesOfTypes = memoized((schema: Schema): ReadonlyMap<string, number> => {
  const uses = new Map<string, number>();
  for (const owner of schema.definitions.keys()) {
    for (const field of fieldsOf(schema, owner)) {
      const type = namedType(field.type);
      if (type !== owner) uses.set(type, (uses.get(type) ?? 0) + 1);
    }
  }
  return uses;
});

const takesArguments = ({ args }: Member): boolean => args.length > 0;

function leadsToNamespace(schema: Schema, operation: string, field: Member): boolean {
  const type = namedType(field.type);
  if (isList(field.type) || kindOf(schema, type) !== 'object' || RESULT_NAME.test(type)) return false;
  const hasSureName = (name: string): boolean => SURE_NAME[operation]?.test(name) ?? false;
  if (hasSureName(type)) return true;
  const fields = fieldsOf(schema, type);
  const isCall = (inner: Member): boolean => takesArguments(inner) || hasSureName(namedType(inner.type));
  const isWayOn = (inner: Member): boolean => isCall(inner) || isComposite(kindOf(schema, namedType(inner.type)));
  const isMostly = (fits: (inner: Member) => boolean): boolean => 2 * fields.filter(fits).length >= fields.length;
  // With arguments, a mutation may pick the object that the inner mutations act on, but a query looks data up.
  const hasShape =
    operation === 'mutation'
      ? LIKELY_NAME.test(type) || (takesArguments(field) ? isMostly(isCall) : fields.some(isCall))
      : !takesArguments(field) &&
        (LIKELY_NAME.test(type) || fields.every(isWayOn) || (fields.some(isCall) && isMostly(isWayOn)));
  // A type that other fields return too is data.
  return hasShape && usesOfTypes(schema).get(type) === 1;
}

/** A namespace can also hang on a data type, as in `{ shop { stats { sales } } }`. There its name must say so. */
function namespacesOnData(schema: Schema): [string, Namespace][] {
  const isNamed = (type: string): boolean =>
    /.(Queries|Mutations|Namespace)$/.test(type) && kindOf(schema, type) === 'object' && !findField(schema, type, 'id');
  const types = [...schema.definitions.keys()];
  const named = new Set(types.filter(isNamed));
  return (named.size === 0 ? [] : types).flatMap((start) =>
    fieldsOf(schema, start).flatMap(({ name, type }): [string, Namespace][] => {
      const inner = nullable(type);
      const operation = inner.endsWith('Mutations') ? 'mutation' : 'query';
      return named.has(inner) ? [[inner, { operation, start, route: [name] }]] : [];
    }),
  );
}

/** The root types and the namespaces, at any depth, by name. */
export const namespacesOf = memoized((schema: Schema): ReadonlyMap<string, Namespace> => {
  const found = new Map<string, Namespace>();
  function explore(seeds: readonly [string, Namespace][]): void {
    const pending = [...seeds];
    // The loop also visits what is pushed on the way.
    for (const [type, namespace] of pending) {
      if (found.has(type)) continue;
      found.set(type, namespace);
      for (const field of fieldsOf(schema, type)) {
        if (leadsToNamespace(schema, namespace.operation, field))
          pending.push([namedType(field.type), { ...namespace, route: [...namespace.route, field.name] }]);
      }
    }
  }
  explore(schema.root.members.map(({ name, type }) => [type, { operation: name, start: type, route: [] }]));
  explore(namespacesOnData(schema));
  return found;
});

/** The kind of operation that a new field is, or opens a namespace of. Undefined for a field of plain data. */
export function operationAddedBy(change: GatedChange, after: Schema): string | undefined {
  if (change.rule !== 'field-added') return undefined;
  const inner = namespacesOf(after).get(namedType(change.now ?? ''));
  return (namespaceExtendedBy(change, after) ?? (inner?.route.length ? inner : undefined))?.operation;
}

/** The root type or namespace that a change adds a field to. */
function namespaceExtendedBy({ rule, path }: GatedChange, after: Schema): Namespace | undefined {
  return rule === 'field-added' ? namespacesOf(after).get(path.definition.name) : undefined;
}

/** For a field that is added to a namespace: the way there, such as `Mutation.kitchen.oven`. */
export function routeTo(change: GatedChange, after: Schema): string | undefined {
  const namespace = namespaceExtendedBy(change, after);
  return namespace?.route.length ? [namespace.start, ...namespace.route].join('.') : undefined;
}

/** Whether a change adds an operation to a namespace. A namespace that only gets another name adds none. */
export function addsNamespacedOperation(change: GatedChange, before: Schema, after: Schema): boolean {
  const namespace = namespaceExtendedBy(change, after);
  if (!namespace?.route.length) return false;
  let type = namespace.start;
  for (const name of [...namespace.route, change.path.member?.name ?? ''])
    type = namedType(findField(before, type, name)?.type ?? '');
  return type === '';
}
