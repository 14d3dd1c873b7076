import { compareSchemas } from '../diff/compare/compare';
import type { Schema } from '../schema/model/schema';
import { unique } from '../support/collections';
import { assess, type AssessContext, type Assessment, diff, type SchemaDiff } from './assess';
import { clearDanglingCauses } from './levels';

/** The changes from `parent` to `current`, without those that the other parent made since their merge base. */
function changesMadeByMerge(parent: Schema, other: Schema, ancestor: Schema | undefined, current: Schema): SchemaDiff {
  const whole = diff(parent, current);
  // If there is no schema at the merge base, all that only the other parent has counts as added by it.
  const made = ancestor ? diff(ancestor, other).changes : compareSchemas(parent, other).filter(({ before }) => !before);
  const excused = new Set(made.map(({ id }) => id));
  return { ...whole, changes: clearDanglingCauses(whole.changes.filter(({ id }) => !excused.has(id))) };
}

/**
 * Assesses the changes that a merge in progress makes itself and that come from neither parent, such as dropping a
 * field of the other branch while resolving a conflict.
 */
export function assessMerge(
  ours: Schema,
  theirs: Schema,
  ancestor: Schema | undefined,
  current: Schema,
  context: AssessContext,
): Assessment {
  const first = assess(changesMadeByMerge(ours, theirs, ancestor, current), context);
  const second = assess(changesMadeByMerge(theirs, ours, ancestor, current), context);
  const seen = new Set(first.changes.map(({ id }) => id));
  const more = second.changes.filter(({ id }) => !seen.has(id)).map((change) => ({ ...change, parent: second.before }));
  const hit = new Set(
    first.impacts.filter(({ changeGroups }) => changeGroups.length > 0).map(({ operation }) => operation.name),
  );
  return {
    ...first,
    changes: [...first.changes, ...more],
    uses: {
      users: new Map([...second.uses.users, ...first.uses.users]),
      locators: new Map([...second.uses.locators, ...first.uses.locators]),
      broken: new Map([...second.uses.broken, ...first.uses.broken]),
      behindSwap: new Map([...second.uses.behindSwap, ...first.uses.behindSwap]),
      withinReach: new Set([...first.uses.withinReach, ...second.uses.withinReach]),
      previous: new Set([...first.uses.previous, ...second.uses.previous]),
    },
    impacts: [...first.impacts, ...second.impacts.filter(({ operation }) => !hit.has(operation.name))].filter(
      ({ changeGroups }) => changeGroups.length > 0,
    ),
    usedApprovals: unique([...first.usedApprovals, ...second.usedApprovals]).sort(),
    notices: unique([...first.notices, ...second.notices]),
    unmatchedApprovals: first.unmatchedApprovals.filter((id) => second.unmatchedApprovals.includes(id)),
    warnings: first.warnings.filter((warning) => second.warnings.includes(warning)),
  };
}
