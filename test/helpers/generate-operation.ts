import { graphql } from './product';

const SCALARS = { Int: ['1'], Float: ['1', '1.5'], String: ['"a"'], ID: ['1', '"a"'], Boolean: ['true'] };

/** An operation that the schema usually accepts. It gives no two fields one alias. */
export function generateOperation(random, schema, name) {
  const variables = [];
  const fragments = [];
  const composites = Object.values(schema.getTypeMap()).filter(
    (type) => graphql.isCompositeType(type) && !type.name.startsWith('__'),
  );

  function value(type, depth, isConstant = false) {
    if (!isConstant && (depth > 3 || random.chance(0.2))) {
      const variable = `$v${variables.length}`;
      variables.push('');
      variables[variables.length - 1] = `${variable}: ${type}${directives('VARIABLE_DEFINITION')}`;
      return variable;
    }
    if (depth > 5 || (!graphql.isNonNullType(type) && random.chance(0.15))) return 'null';
    const nullable = graphql.getNullableType(type);
    if (graphql.isListType(nullable))
      return `[${random.chance(0.8) ? value(nullable.ofType, depth + 1, isConstant) : ''}]`;
    if (graphql.isEnumType(nullable)) return random.pick(nullable.getValues()).name;
    if (graphql.isScalarType(nullable)) return random.pick(SCALARS[nullable.name] ?? ['1', '"a"', 'X']);
    const fields = Object.values(nullable.getFields());
    if (!nullable.isOneOf) return `{${inputs(fields, depth + 1, isConstant)}}`;
    const field = random.pick(fields);
    return `{${field.name}: ${value(new graphql.GraphQLNonNull(field.type), depth + 1, isConstant)}}`;
  }

  function inputs(all, depth, isConstant) {
    const given = all.filter((input) => graphql.isRequiredArgument(input) || random.chance(0.5));
    return given.map((input) => `${input.name}: ${value(input.type, depth, isConstant)}`).join(', ');
  }

  function call(target, isConstant = false) {
    const given = inputs(target.args, 0, isConstant);
    return target.name + (given && `(${given})`);
  }

  function directives(location) {
    const used = schema.getDirectives().filter(({ locations }) => locations.includes(location) && random.chance(0.08));
    const repeated = used.flatMap((directive) =>
      directive.isRepeatable && random.chance(0.5) ? [directive, directive] : [directive],
    );
    return repeated.map((directive) => ` @${call(directive, location === 'VARIABLE_DEFINITION')}`).join('');
  }

  function selection(type, depth, most = 3) {
    const fields = graphql.isUnionType(type) || depth > 4 ? [] : random.some(Object.values(type.getFields()), 1, most);
    const parts = fields.map((field) => {
      const inner = graphql.getNamedType(field.type);
      return (
        call(field) + directives('FIELD') + (graphql.isCompositeType(inner) ? ` ${selection(inner, depth + 2)}` : '')
      );
    });
    const overlapping = composites.filter((other) => graphql.doTypesOverlap(schema, type, other));
    for (const other of depth > 4 || most === 1 ? [] : random.some(overlapping, 0, 2)) {
      const inner = selection(other, depth + 2, 2);
      if (random.chance(0.6)) parts.push(`... on ${other}${directives('INLINE_FRAGMENT')} ${inner}`);
      else {
        const fragment = `${name}F${fragments.length}`;
        fragments.push(`fragment ${fragment} on ${other}${directives('FRAGMENT_DEFINITION')} ${inner}`);
        parts.push(`...${fragment}${directives('FRAGMENT_SPREAD')}`);
      }
    }
    return `{ ${parts.join(' ') || '__typename'} }`;
  }

  const kind = random.pick(
    ['query', 'query', 'mutation', 'subscription'].filter((operation) => schema.getRootType(operation)),
  );
  const body = `${directives(kind.toUpperCase())} ${selection(schema.getRootType(kind), 0, kind === 'subscription' ? 1 : 2)}`;
  return [`${kind} ${name}${variables.length > 0 ? `(${variables.join(', ')})` : ''}${body}`, ...fragments].join('\n');
}
