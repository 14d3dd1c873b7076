import { compareSchemas } from '../diff/compare/compare';
import type { Schema } from '../schema/model/schema';
import { unique } from '../support/collections';
import { assess, type AssessContext, type Assessment, diff, type SchemaDiff } from './assess';
import { clearDanglingCauses } from './levels';

/** One of the schemas that a merge joins. */
export interface MergeParent {
  readonly schema: Schema;
  /** The other parents, each with its merge bases with this one. Those are several after a criss-cross merge. */
  readonly siblings: readonly { readonly schema: Schema; readonly ancestors: readonly MergeParent[] }[];
}

export function mapParents(parents: readonly MergeParent[], map: (schema: Schema) => Schema): MergeParent[] {
  return parents.map((parent) => ({
    schema: map(parent.schema),
    siblings: parent.siblings.map(({ schema, ancestors }) => ({
      schema: map(schema),
      ancestors: mapParents(ancestors, map),
    })),
  }));
}

/** The changes from `parent` to `current`, without those that another parent made since their merge base. */
function changesMadeByMerge(parent: MergeParent, current: Schema, claimed?: ReadonlySet<string>): SchemaDiff {
  const whole = diff(parent.schema, current);
  const made = parent.siblings.flatMap(({ schema, ancestors }) =>
    // If there is no schema at the merge base, all that only the other parent has counts as added by it.
    ancestors.length === 0
      ? compareSchemas(parent.schema, schema).filter(({ before }) => !before)
      : ancestors.flatMap((ancestor) => changesMadeByMerge(ancestor, schema).changes),
  );
  const excused = new Set(made.map(({ id }) => id).filter((id) => !claimed?.has(id)));
  return { ...whole, changes: clearDanglingCauses(whole.changes.filter(({ id }) => !excused.has(id))) };
}

/**
 * Assesses the changes that come from none of a merge's parents, such as dropping a field of the other branch while
 * resolving a conflict. `claimed` has the ids of changes that count as the merge's own wherever they come from.
 */
export function assessMerge(
  parents: readonly MergeParent[],
  current: Schema,
  context: AssessContext,
  claimed?: ReadonlySet<string>,
): Assessment {
  return parents.map((parent) => assess(changesMadeByMerge(parent, current, claimed), context)).reduce(joinAssessments);
}

function joinAssessments(first: Assessment, second: Assessment): Assessment {
  // One change can pass against one parent and fail against another, as where only one has deprecated the element.
  const failing = new Set(second.changes.filter(({ fails }) => fails).map(({ id }) => id));
  const kept = first.changes.filter(({ id, fails }) => fails || !failing.has(id));
  const seen = new Set(kept.map(({ id }) => id));
  const more = second.changes.filter(({ id }) => !seen.has(id)).map((change) => ({ ...change, parent: second.before }));
  const hit = new Set(
    first.impacts.filter(({ changeGroups }) => changeGroups.length > 0).map(({ operation }) => operation.name),
  );
  return {
    ...first,
    changes: [...kept, ...more],
    uses: {
      users: new Map([...second.uses.users, ...first.uses.users]),
      broken: new Map([...second.uses.broken, ...first.uses.broken]),
      typeDifferences: new Map([...second.uses.typeDifferences, ...first.uses.typeDifferences]),
      nearbyAdditions: new Set([...first.uses.nearbyAdditions, ...second.uses.nearbyAdditions]),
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
