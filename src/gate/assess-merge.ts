import { compareSchemas } from '../diff/compare/compare';
import type { Schema } from '../schema/model/schema';
import { unique } from '../support/collections';
import { assess, type Assessment, type Circumstances, diff, type SchemaDiff } from './assess';
import { withoutLostCauses } from './levels';

/** The differences from one parent, less those that the other parent made since their merge base. */
function unexplained(parent: Schema, other: Schema, ancestor: Schema | undefined, current: Schema): SchemaDiff {
  const whole = diff(parent, current);
  // Without a common version, each side has added all that it has.
  const made = ancestor
    ? diff(ancestor, other).findings
    : compareSchemas(parent, other).filter(({ before }) => !before);
  const excused = new Set(made.map(({ id }) => id));
  return { ...whole, findings: withoutLostCauses(whole.findings.filter(({ id }) => !excused.has(id))) };
}

/** What a merge in progress changes of its own accord. Dropping the other side's field is such a change. */
export function assessMerge(
  ours: Schema,
  theirs: Schema,
  ancestor: Schema | undefined,
  current: Schema,
  circumstances: Circumstances,
): Assessment {
  const first = assess(unexplained(ours, theirs, ancestor, current), circumstances);
  const second = assess(unexplained(theirs, ours, ancestor, current), circumstances);
  const seen = new Set(first.changes.map(({ id }) => id));
  const more = second.changes.filter(({ id }) => !seen.has(id)).map((change) => ({ ...change, parent: second.before }));
  const hit = new Set(first.impacts.filter(({ bundles }) => bundles.length > 0).map(({ operation }) => operation.name));
  return {
    ...first,
    changes: [...first.changes, ...more],
    impacts: [...first.impacts, ...second.impacts.filter(({ operation }) => !hit.has(operation.name))].filter(
      ({ bundles }) => bundles.length > 0,
    ),
    usedApprovals: unique([...first.usedApprovals, ...second.usedApprovals]).sort(),
    notices: unique([...first.notices, ...second.notices]),
    idleApprovals: first.idleApprovals.filter((id) => second.idleApprovals.includes(id)),
    warnings: first.warnings.filter((warning) => second.warnings.includes(warning)),
  };
}
