import { compareSchemas } from '../diff/compare/compare';
import { normalizeForComparison } from '../diff/compare/normalize-for-comparison';
import { indexById, type RawChange } from '../diff/compare/raw-change';
import { isNewDeprecation } from '../diff/compare/traits';
import { classifyChange } from '../diff/evidence/classify-change';
import { type ClassifiedChange, gatherEvidence } from '../diff/evidence/verdict';
import type { ChangeUses } from '../diff/operations/change-uses';
import type { Impact } from '../diff/operations/impact';
import type { ChangeGroup } from '../diff/operations/lookups';
import * as lazyUsage from '../diff/usage/lazy';
import type { Traffic } from '../diff/usage/traffic';
import { deprecationMessage } from '../schema/deprecation/removal-promise';
import { elementAt } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import { hasDefinitions } from '../schema/model/summary';
import { memoized, once } from '../support/collections';
import { InputError } from '../support/errors';
import { analyseOperations, type OperationDocuments } from './analyse-operations';
import { applyApprovals } from './approvals';
import { AffectedClients } from './affected-clients';
import { applyDeprecationPolicy } from './deprecation-policy';
import { applyGate, type GatedChange } from './gate';
import { applyLevels } from './levels';
import type { Policy } from './options';
import { NOTHING_PUBLISHED, type PublishedFacts } from './policy-types';

/** Two schemas, as `normalizeForComparison` gives them, and the changes between them. */
export interface SchemaDiff {
  readonly before: Schema;
  readonly after: Schema;
  readonly changes: readonly RawChange[];
}

export interface AssessContext extends OperationDocuments {
  readonly options: Policy;
  /** The requests that `usage` points to. While this is `undefined`, no change counts as used by traffic. */
  readonly traffic?: Traffic;
  readonly today: string;
  readonly past?: PublishedFacts;
}

/** All that is known about a change of schema. Every format is rendered from this. */
export interface Assessment {
  readonly role: Policy['role'];
  readonly before: Schema;
  readonly after: Schema;
  readonly changes: readonly GatedChange[];
  /** The known operations that are broken or affected. */
  readonly impacts: readonly Impact[];
  /** Who uses what has changed: for a client all of it, and for an owner the new deprecations. */
  readonly uses: ChangeUses;
  /** The `approvalKey` of each approval that accepted a change. */
  readonly usedApprovals: readonly string[];
  /** The change ids in `allow` that match no change. */
  readonly unmatchedApprovals: readonly string[];
  /** Messages about deprecated removals that pass, though they come earlier than promised or are still in use. */
  readonly notices: readonly string[];
  /** A description of the traffic that was read, so that a reader can judge what "unused" is worth. */
  readonly trafficBasis?: string;
  /** Messages about operations that are valid on neither schema. */
  readonly warnings: readonly string[];
}

/** Compares two schemas that `visibleSchema` has already reduced to what clients see. */
export function diff(oldSchema: Schema, newSchema: Schema): SchemaDiff {
  const [before, after] = normalizeForComparison(oldSchema, newSchema);
  return { before, after, changes: compareSchemas(before, after) };
}

/**
 * Narrows each operation's changes to those that can still harm it after `applyLevels`. An operation that is left with
 * none is dropped, unless it is broken.
 */
function finalImpacts(
  impacts: readonly Impact[],
  beforePolicy: readonly ClassifiedChange[],
  final: readonly ClassifiedChange[],
): Impact[] {
  if (impacts.length === 0) return [];
  const [beforePolicyById, finalById] = [indexById(beforePolicy), indexById(final)];
  const keepHarmful = (isBroken: boolean): ((group: ChangeGroup) => ChangeGroup) =>
    memoized((group) =>
      group.flatMap(({ id }) => {
        const [breaks, change] = [beforePolicyById.get(id)?.breaks, finalById.get(id)];
        return change && (change.level !== 'safe' || (isBroken && breaks === 'request')) ? { ...change, breaks } : [];
      }),
    );
  const [toBroken, toAffected] = [keepHarmful(true), keepHarmful(false)];
  return impacts.flatMap((impact) => {
    const changeGroups = impact.changeGroups
      .map(impact.isBroken ? toBroken : toAffected)
      .filter(({ length }) => length > 0);
    return impact.isBroken || changeGroups.length > 0 ? { ...impact, changeGroups } : [];
  });
}

function withDeprecationDay(change: GatedChange, past: PublishedFacts): GatedChange {
  const isGone = !change.after || change.rule === 'inaccessible-added';
  const deprecatedOn = isGone ? past.deprecationsAsDated?.get(change.coordinate) : undefined;
  return deprecatedOn && deprecationMessage(elementAt(change.before)) !== undefined
    ? { ...change, deprecatedOn }
    : change;
}

/**
 * Classifies each change, finds the operations and clients that it affects, and applies the team's policy to decide
 * whether it fails the run. Pure and synchronous.
 */
export function assess({ before, after, changes }: SchemaDiff, context: AssessContext): Assessment {
  const { options, traffic, today, past = NOTHING_PUBLISHED } = context;
  if (!hasDefinitions(after) && !hasDefinitions(before)) {
    throw new InputError(
      'The audience sees nothing of the schema, so nothing could ever fail. Check its tags and `visible`.',
    );
  }
  const evidence = once(() => gatherEvidence(before, after));
  const classified = changes.map((change) => classifyChange(evidence(), change));
  const impact = analyseOperations({ before, after }, evidence, classified, context, options);

  const levelled = applyLevels(impact.changes, before, options);
  const impacts = finalImpacts(impact.impacts, impact.changes, levelled);
  const approvals = applyApprovals(levelled, options.allow, today);
  const harmful = levelled.filter(({ level }) => level !== 'safe');
  const traced = [...harmful, ...levelled.filter((change) => change.level === 'safe' && isNewDeprecation(change))];
  const usage = new AffectedClients(
    impacts,
    finalImpacts(impact.outsideAudience, impact.changes, levelled),
    traffic && traced.length > 0 ? lazyUsage.clients().matchTraffic(evidence(), traced, traffic) : undefined,
    options.usage?.minRequests ?? 1,
    impact.hasUsableOperation || options.usage !== undefined,
  );
  const removalTime = { today, version: options.version ?? past.version };
  const deprecations = applyDeprecationPolicy(impact.changes, before, options.deprecation, past, removalTime, usage);
  const gated = applyGate(levelled, usage, impact.uses, [approvals, deprecations], options.failOn);
  return {
    role: options.role,
    before,
    after,
    changes: gated.map((change) => withDeprecationDay(change, past)),
    uses: impact.uses,
    notices: harmful.flatMap(({ id }) => (approvals.accepted.has(id) ? [] : (deprecations.notices.get(id) ?? []))),
    trafficBasis: traffic?.basis,
    impacts,
    usedApprovals: approvals.usedKeys.sort(),
    unmatchedApprovals: approvals.unmatched,
    warnings: impact.warnings,
  };
}

export function passes({ changes }: Assessment): boolean {
  return !changes.some(({ fails }) => fails);
}

/** The changes that an owner's entry would list: all but the ignored ones. */
export function changesToTell(schemaDiff: SchemaDiff, policy: Policy): readonly GatedChange[] {
  const options: Policy = { ...policy, role: 'owner', failOn: 'never', allow: [], deprecation: undefined };
  return assess(schemaDiff, { options, documents: [], today: '1970-01-01' }).changes;
}
