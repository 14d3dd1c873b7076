import { isAddition } from '../../diff/compare/traits';
import { changesToTell, diff } from '../../gate/assess';
import { ignoresChanges } from '../../gate/options';
import type { Schema } from '../../schema/model/schema';
import { isSnapshotOf } from '../../schema/model/summary';
import { comparableSnapshot } from '../store/snapshot';
import type { PlanInputs } from './inputs';

/**
 * The snapshot on disk, if only ignored changes set the current schema apart from it. It then stays, so that such a
 * change makes no file stale. `isSoleRecord` says that git does not hold the schema.
 */
export function snapshotBeforeIgnoredChanges(
  { project: { settings }, current, files }: PlanInputs,
  path: string,
  isSoleRecord: boolean,
): Schema | undefined {
  const text = files.onDisk.get(path);
  if (!ignoresChanges(settings) || text === undefined || isSnapshotOf(text, current)) return undefined;
  const stored = comparableSnapshot(text, path, current);
  const schemaDiff = stored && diff(stored, current);
  if (!schemaDiff?.changes.length || changesToTell(schemaDiff, settings).length > 0) return undefined;
  // `field-added: ignore` hides the addition, but not a later removal. Something must record that the field was there.
  const isRecordDue = isSoleRecord && changesToTell(schemaDiff, { ...settings, rules: {} }).some(isAddition);
  return isRecordDue ? undefined : stored;
}
