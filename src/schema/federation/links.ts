import type { AppliedDirective } from '../model/schema';
import { fieldText, fieldValue } from '../model/value';

export function isLinkTo({ name, args }: AppliedDirective, specs: string): boolean {
  if (name !== '@link' && name !== '@core') return false;
  const url = fieldText(args, 'url') ?? fieldText(args, 'feature') ?? '';
  return new RegExp(`^https://specs\\.apollo\\.dev/(${specs})/`).test(url);
}

/** Maps a directive name that a `@link` renames or prefixes back to its usual one: `@federation__key` to `@key`. */
export function usualNameResolver(link: AppliedDirective | undefined, spec = 'federation'): (name: string) => string {
  const namespace = `@${fieldText(link?.args ?? [], 'as') ?? spec}`;
  const prefix = `${namespace}__`;
  const imports = fieldValue(link?.args ?? [], 'import');
  const renamed = new Map<string | undefined, string | undefined>();
  // A directive that is named after its spec goes by the namespace alone.
  if (spec !== 'federation') renamed.set(namespace, `@${spec}`);
  for (const item of imports?.kind === 'list' ? imports.items : [imports]) {
    if (item?.kind === 'object') renamed.set(fieldText(item.fields, 'as'), fieldText(item.fields, 'name'));
  }
  return (name) => renamed.get(name) ?? (name.startsWith(prefix) ? `@${name.slice(prefix.length)}` : name);
}
