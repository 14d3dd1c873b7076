import { graphql } from './product';

// graphql-js alone decides here what a schema accepts and returns.

export const build = (sdl) => graphql.buildSchema(sdl, { assumeValid: true });

function validate(schema, document) {
  try {
    return graphql.validate(schema, document);
  } catch (error) {
    // A conditional field at the top of a subscription.
    return [error];
  }
}

export function objections(schema, text, variables = undefined) {
  const document = graphql.parse(text);
  const operation = graphql.getOperationAST(document);
  if (!schema.getRootType(operation.operation)) return [`no ${operation.operation} root`];
  const errors = validate(schema, document);
  if (errors.length > 0 || !variables) return errors.map(({ message }) => message);
  const coerced = graphql.getVariableValues(schema, operation.variableDefinitions ?? [], variables);
  return (coerced.errors ?? []).map(({ message }) => message);
}

function fieldTypes(schema, text) {
  const typeInfo = new graphql.TypeInfo(schema);
  const found = [];
  graphql.visit(
    graphql.parse(text),
    graphql.visitWithTypeInfo(typeInfo, { Field: () => void found.push(typeInfo.getType()) }),
  );
  return found;
}

function staysWithin(was, now) {
  const kind = (type) => graphql.getNamedType(type)[Symbol.toStringTag];
  const withOptionalBangs = String(was)
    .replace(/[[\]]/g, '\\$&')
    .replace(/(\w|\])(?![\w!])/g, '$1!?');
  return kind(was) === kind(now) && new RegExp(`^${withOptionalBangs}$`).test(String(now));
}

/** Why a change's witness does not show what the change claims, or nothing if it does. */
export function witnessFlaw(before, after, { witness, breaks }) {
  const { operation, variables = {} } = witness;
  const [refused] = objections(before, operation, variables);
  if (refused) return `refused before: ${refused}`;
  if (objections(after, operation, variables).length > 0) return undefined;
  if (breaks !== 'response') return 'still accepted';
  const now = fieldTypes(after, operation);
  return fieldTypes(before, operation).every((was, index) => staysWithin(was, now[index]))
    ? 'still answered alike'
    : undefined;
}
