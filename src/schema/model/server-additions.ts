// Types and directives that GraphQL servers add by themselves. They show in introspection, but not in the SDL.

/** AppSync refuses a schema that declares these. */
export const APPSYNC_SCALARS: ReadonlySet<string> = new Set(
  ['Date', 'Time', 'DateTime', 'Timestamp', 'Email', 'JSON', 'URL', 'Phone', 'IPAddress'].map((name) => `AWS${name}`),
);

const ENGINE_DIRECTIVE =
  /^@(defer|stream|live|cached|cacheControl|semanticNonNull|(experimental_)?disableErrorPropagation|aws_\w+)$/;

export function isAddedByServers(name: string): boolean {
  return (
    ENGINE_DIRECTIVE.test(name) || APPSYNC_SCALARS.has(name) || name === 'CacheControlScope' || name.startsWith('__')
  );
}
