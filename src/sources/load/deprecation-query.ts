import { asList, isRecord } from '../../support/collections';

// Few servers tell of deprecated object types and directives. A first answer shows which do, since it describes the
// introspection types too. So no other server gets a query that it would refuse.

const named = (list: unknown, name: string): Record<string, unknown> | undefined =>
  asList(list)
    .filter(isRecord)
    .find((each) => each.name === name);

/**
 * `probe` is a small query, whose answer shows whether anything is deprecated. `full` is `query`, asking for those
 * deprecations too. Undefined if the reply to `query` shows that the server has no such deprecations to tell.
 */
export function deprecationQueries(query: string, reply: unknown): { probe: string; full: string } | undefined {
  const types = (reply as { data?: { __schema?: { types?: unknown } } } | undefined)?.data?.__schema?.types;
  const field = (type: string, name: string): Record<string, unknown> | undefined =>
    named(named(types, type)?.fields, name);
  const all = (type: string, name: string): string =>
    named(field(type, name)?.args, 'includeDeprecated') ? `${name}(includeDeprecated: true)` : name;
  const lists = Object.entries({ types: '__Type', directives: '__Directive' })
    .filter(([, type]) => field(type, 'isDeprecated') && field(type, 'deprecationReason'))
    .map(([list]) => list);
  if (lists.length === 0) return undefined;
  const opening = (list: string): string => `${all('__Schema', list)} { isDeprecated deprecationReason`;
  return {
    probe: `query IntrospectionQuery { __schema { ${lists.map((list) => `${opening(list)} }`).join(' ')} } }`,
    full: query
      .replace(new RegExp(`\\b(${lists.join('|')}) \\{`, 'g'), (_, list: string) => opening(list))
      .replace('possibleTypes {', `${all('__Type', 'possibleTypes')} {`),
  };
}
