import { typesReachedOnlyThrough } from '../diff/compare/causes';
import type { Level } from '../diff/compare/difference';
import { causeChain, indexById, type RawChange } from '../diff/compare/raw-change';
import type { ClassifiedChange } from '../diff/evidence/verdict';
import { coordinateOf, selfAndAncestors } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import type { Policy } from './options';

// Applies the options that change a level or leave a change out: `rules`, `compatibility` and `ignoreCoordinates`.

export const SEVERITY: Record<Level, number> = { safe: 0, dangerous: 1, breaking: 2 };

/** The first of the most severe changes. */
export const worstOf = <T extends ClassifiedChange>(changes: readonly T[]): T =>
  changes.reduce((a, b) => (SEVERITY[b.level] > SEVERITY[a.level] ? b : a));

/** `*` stands for any characters within a name. A pattern that matches an element also covers what is inside it. */
function coordinateMatcher(patterns: readonly string[]): (change: ClassifiedChange) => boolean {
  if (patterns.length === 0) return () => false;
  const sources = patterns.map((pattern) =>
    pattern
      .trim()
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*+/g, '@?\\w*'),
  );
  const pattern = new RegExp(`^(?:${sources.join('|')})$`);
  return ({ path }) => selfAndAncestors(path).some((ancestor) => pattern.test(coordinateOf(ancestor)));
}

/** The level that the `rules` option gives a change, if any. Takes the change followed by its causes (`causeChain`). */
function configuredLevel(
  [change, ...causes]: readonly ClassifiedChange[],
  rules: Policy['rules'],
): Level | 'ignore' | undefined {
  if (!change) return undefined;
  const own = rules[change.rule];
  const [cause] = causes;
  // A level set for `field-added`, say, is meant for existing types, and not for each field of a new type.
  if (own && own !== 'ignore' && cause?.level === 'safe' && change.level === 'safe') return undefined;
  if (own || !cause || SEVERITY[change.level] > SEVERITY[cause.level]) return own;
  // A change that follows from another gets at most the level that `rules` gives its cause.
  const inherited = configuredLevel(causes, rules);
  return inherited && (inherited === 'ignore' || SEVERITY[inherited] < SEVERITY[change.level]) ? inherited : undefined;
}

/** The changes that are not ignored, each at its final level. */
export function applyLevels(changes: readonly ClassifiedChange[], before: Schema, options: Policy): ClassifiedChange[] {
  if (options.compatibility !== 'wire' && Object.keys(options.rules).length + options.ignoreCoordinates.length === 0)
    return [...changes];
  const matches = coordinateMatcher(options.ignoreCoordinates);
  const byId = indexById(changes);
  const orphans = new Set(
    typesReachedOnlyThrough(changes, before, 'before', (id) => matches(byId.get(id) as ClassifiedChange)),
  );
  const isIgnored = (change: ClassifiedChange): boolean => matches(change) || orphans.has(change.id);
  const kept = changes.flatMap((change) => {
    const chain = causeChain(change, byId);
    const defaultLevel = options.compatibility === 'wire' && change.breaks === 'generated-code' ? 'safe' : change.level;
    const level = configuredLevel(chain, options.rules) ?? defaultLevel;
    if (level === 'ignore' || chain.some(isIgnored)) return [];
    return level === change.level
      ? change
      : { ...change, level, breaks: undefined, witness: level === 'safe' ? undefined : change.witness };
  });
  return clearDanglingCauses(kept);
}

/** Clears each `cause` that names a change which is not in the list. */
export function clearDanglingCauses<T extends RawChange>(changes: readonly T[]): T[] {
  const ids = new Set(changes.map(({ id }) => id));
  return changes.map((change) =>
    change.cause === undefined || ids.has(change.cause) ? change : { ...change, cause: undefined },
  );
}
