import { removedOnlyWith } from '../diff/compare/causes';
import type { Level } from '../diff/compare/difference';
import { causeChain, type Finding, indexById } from '../diff/compare/finding';
import type { Judged } from '../diff/evidence/verdict';
import { coordinateOf, lineage } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import type { Policy } from './options';

export const SEVERITY: Record<Level, number> = { safe: 0, dangerous: 1, breaking: 2 };

/** `*` stands for any characters within a name. A pattern that matches an element also covers what is inside it. */
function coordinateMatcher(patterns: readonly string[]): (finding: Judged) => boolean {
  if (patterns.length === 0) return () => false;
  const sources = patterns.map((pattern) =>
    pattern
      .trim()
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*+/g, '@?\\w*'),
  );
  const pattern = new RegExp(`^(?:${sources.join('|')})$`);
  return ({ path }) => lineage(path).some((holder) => pattern.test(coordinateOf(holder)));
}

/** The level that the team's `rules` give the first finding of a chain of causes, if any. */
function ruledLevel([finding, ...causes]: readonly Judged[], rules: Policy['rules']): Level | 'ignore' | undefined {
  if (!finding) return undefined;
  const own = rules[finding.rule];
  const [cause] = causes;
  // A rule about existing elements is not meant for the inside of a new one.
  if (own && own !== 'ignore' && cause?.level === 'safe' && finding.level === 'safe') return undefined;
  if (own || !cause || SEVERITY[finding.level] > SEVERITY[cause.level]) return own;
  // What merely follows from a change is no worse than the team says that change is.
  const inherited = ruledLevel(causes, rules);
  return inherited && (inherited === 'ignore' || SEVERITY[inherited] < SEVERITY[finding.level]) ? inherited : undefined;
}

/** The findings that the team cares about, each at its final level. */
export function applyLevels(findings: readonly Judged[], before: Schema, options: Policy): Judged[] {
  if (options.compatibility !== 'wire' && Object.keys(options.rules).length + options.ignoreCoordinates.length === 0)
    return [...findings];
  const matches = coordinateMatcher(options.ignoreCoordinates);
  const byId = indexById(findings);
  const orphans = new Set(removedOnlyWith(findings, before, (id) => matches(byId.get(id) as Judged)));
  const isIgnored = (finding: Judged): boolean => matches(finding) || orphans.has(finding.id);
  const kept = findings.flatMap((finding) => {
    const chain = causeChain(finding, byId);
    const natural = options.compatibility === 'wire' && finding.breaks === 'generated-code' ? 'safe' : finding.level;
    const level = ruledLevel(chain, options.rules) ?? natural;
    if (level === 'ignore' || chain.some(isIgnored)) return [];
    return level === finding.level
      ? finding
      : { ...finding, level, breaks: undefined, witness: level === 'safe' ? undefined : finding.witness };
  });
  return withoutLostCauses(kept);
}

/** A finding whose cause was left out stands on its own. */
export function withoutLostCauses<T extends Finding>(findings: readonly T[]): T[] {
  const ids = new Set(findings.map(({ id }) => id));
  return findings.map((finding) =>
    finding.cause === undefined || ids.has(finding.cause) ? finding : { ...finding, cause: undefined },
  );
}
