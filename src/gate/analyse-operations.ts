import { isNewDeprecation } from '../diff/compare/traits';
import type { ClassifiedChange, Evidence } from '../diff/evidence/verdict';
import type { ChangeUses } from '../diff/operations/change-uses';
import type { KnownOperation, OperationDocument } from '../diff/operations/executable-unit';
import type { ImpactAnalysis } from '../diff/operations/impact';
import * as lazy from '../diff/operations/lazy';
import type { Schema } from '../schema/model/schema';
import { InputError } from '../support/errors';
import type { Policy } from './options';

// The part of an assessment that rests on the known operations.

export interface OperationAnalysis extends ImpactAnalysis {
  readonly uses: ChangeUses;
}

export interface OperationDocuments {
  readonly documents: readonly OperationDocument[];
  /** For a client: its operations at the baseline's commit. A change that made it edit one still concerns it. */
  readonly previousDocuments?: readonly OperationDocument[];
}

const NO_USES: ChangeUses = {
  users: new Map(),
  broken: new Map(),
  nearbyAdditions: new Set(),
  typeDifferences: new Map(),
  previous: new Set(),
};

/** The option that cannot work without operations, if one is set. */
function optionThatNeedsOperations({ role, failOn, usage }: Policy): string | undefined {
  if (role === 'client') return '`role: client`';
  return failOn === 'broken' || (failOn === 'used' && !usage) ? `\`failOn: ${failOn}\`` : undefined;
}

function assertHasOperations(operations: readonly KnownOperation[], options: Policy): void {
  const option = optionThatNeedsOperations(options);
  if (option === undefined || operations.length > 0) return;
  const traffic = options.failOn === 'used' ? ' or `usage` at their traffic,' : '';
  throw new InputError(
    `${option} needs operations, and none were found, so nothing could ever fail.`,
    options.role === 'client'
      ? 'Point `documents` or `operations` at the files that hold your queries.'
      : `Point \`operations\` or \`documents\` at your clients,${traffic} or use \`failOn: breaking\`.`,
  );
}

function assertOperationsFit({ hasUsableOperation, warnings, changes }: ImpactAnalysis, options: Policy): void {
  const option = optionThatNeedsOperations(options);
  if (option === undefined || hasUsableOperation) return;
  if (options.role === 'client')
    throw new InputError(
      `${option} cannot tell what concerns this project, since none of its operations fits the schema.`,
      `Check that \`schema\` is the API that they are written for. ${warnings[0] ?? ''}`,
    );
  if (changes.some(({ level }) => level === 'breaking'))
    throw new InputError(
      `${option} cannot judge the breaks, since no known operation is valid. Mend them first. ${warnings[0] ?? ''}`,
    );
}

export function analyseOperations(
  { before, after }: Record<'before' | 'after', Schema>,
  evidence: () => Evidence,
  changes: readonly ClassifiedChange[],
  { documents, previousDocuments = [] }: OperationDocuments,
  options: Policy,
): OperationAnalysis {
  const link = (given: readonly OperationDocument[]): KnownOperation[] =>
    given.length === 0
      ? []
      : lazy.linking().linkOperations(given, (name) => before.definitions.has(name) || after.definitions.has(name));
  const current = link(documents);
  assertHasOperations(current, options);
  if (current.length === 0)
    return { changes, impacts: [], outsideAudience: [], warnings: [], hasUsableOperation: false, uses: NO_USES };

  // Linked together, an operation that has not been edited is found once, in its current document.
  const homes = new Set(changes.length === 0 ? [] : previousDocuments);
  const previous = homes.size === 0 ? [] : link([...documents, ...homes]).filter(({ unit }) => homes.has(unit.home));
  const index = new (lazy.useIndex().UseIndex)(before, after, [...current, ...previous]);
  const canHarm = ({ level, rule }: ClassifiedChange): boolean =>
    level !== 'safe' || options.rules[rule] === 'breaking' || options.rules[rule] === 'dangerous';
  const analysis = lazy.impact().analyseImpact(evidence(), index, changes, current, canHarm);
  assertOperationsFit(analysis, options);

  const isWanted = (change: ClassifiedChange): boolean =>
    options.role === 'client' ||
    (options.failOn === 'broken' && change.level === 'breaking') ||
    isNewDeprecation(change);
  const wanted = analysis.changes.filter(isWanted);
  if (wanted.length === 0) return { ...analysis, uses: NO_USES };

  const earlier =
    previous.length === 0 ? [] : lazy.impact().analyseImpact(evidence(), index, changes, previous, canHarm).impacts;
  const impacts = [...analysis.impacts, ...analysis.outsideAudience, ...earlier];
  return {
    ...analysis,
    uses: lazy.changeUses().findChangeUses([before, after], index, wanted, previous, impacts),
  };
}
