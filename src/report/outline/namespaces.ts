import type { GatedChange } from '../../gate/gate';
import { fieldsOf } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, rootType, type Schema } from '../../schema/model/schema';
import { isList, namedType } from '../../schema/model/type-ref';
import { memoized } from '../../support/collections';

// A namespace is an object type that only groups operations, as in `mutation { oven { preheat } }`. GraphQL does not
// mark one, so it is told by its name and shape. This decides wording only, never a verdict.

/** Where a type's fields are called. */
interface Namespace {
  readonly operation: string;
  /** The fields that lead to it from the root type. Empty for the root type itself. */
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
  if (SURE_NAME[operation]?.test(type)) return true;
  const fields = fieldsOf(schema, type);
  const isMutation = operation === 'mutation';
  const isCall = (inner: Member): boolean =>
    takesArguments(inner) || isComposite(kindOf(schema, namedType(inner.type)));
  const isMostly = (fits: (inner: Member) => boolean): boolean => 2 * fields.filter(fits).length >= fields.length;
  // With arguments, a query looks data up. A mutation may pick the object that the inner mutations act on.
  const hasShape = takesArguments(field)
    ? isMutation && (LIKELY_NAME.test(type) || isMostly(takesArguments))
    : LIKELY_NAME.test(type) || (fields.some(takesArguments) ? isMutation || isMostly(isCall) : fields.every(isCall));
  // A type that other fields return too is data.
  return hasShape && usesOfTypes(schema).get(type) === 1;
}

/** The root types, and the namespaces at any depth below them, by name. */
export const namespacesOf = memoized((schema: Schema): ReadonlyMap<string, Namespace> => {
  const found = new Map<string, Namespace>();
  for (const { name, type } of schema.root.members)
    if (!found.has(type)) found.set(type, { operation: name, route: [] });
  // A map's iterator also visits what is added on the way.
  for (const [owner, { operation, route }] of found) {
    for (const field of fieldsOf(schema, owner)) {
      const type = namedType(field.type);
      if (!found.has(type) && leadsToNamespace(schema, operation, field))
        found.set(type, { operation, route: [...route, field.name] });
    }
  }
  return found;
});

/** The root type or namespace that a change adds a field to. */
export function namespaceExtendedBy({ rule, path }: GatedChange, after: Schema): Namespace | undefined {
  return rule === 'field-added' ? namespacesOf(after).get(path.definition.name) : undefined;
}

/** For a field that is added to a namespace: the way there, such as `Mutation.kitchen.oven`. */
export function routeTo(change: GatedChange, after: Schema): string | undefined {
  const namespace = namespaceExtendedBy(change, after);
  return namespace?.route.length ? [rootType(after, namespace.operation), ...namespace.route].join('.') : undefined;
}

/** Whether a change adds an operation to a namespace. A namespace that only gets another name adds none. */
export function addsNamespacedOperation(change: GatedChange, before: Schema, after: Schema): boolean {
  const namespace = namespaceExtendedBy(change, after);
  if (!namespace?.route.length) return false;
  let type = rootType(before, namespace.operation) ?? '';
  for (const name of [...namespace.route, change.path.member?.name ?? ''])
    type = namedType(findField(before, type, name)?.type ?? '');
  return type === '';
}
