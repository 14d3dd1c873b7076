export interface CacheOptions {
  /** Default: `node_modules/.cache/graphql-codegen-changelog`. */
  dir?: string;
  /** Part of every cache key and operation fingerprint. */
  namespace?: string;
  /** Seconds for which a remote baseline is reused. Without it, each run fetches it. */
  ttl?: number;
  /** Loads anew, and stores the result. */
  refresh?: boolean;
}

export function namespaceOf(cache: boolean | CacheOptions | undefined): string | undefined {
  return typeof cache === 'object' ? cache.namespace : undefined;
}
