import { resolve } from 'node:path';
import { type Timeline, timelineOf } from '../../changelog/drafts/past';
import { isEntry } from '../../changelog/text/blocks';
import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import type { Baseline } from '../../project/baseline/baseline';
import { resolveSettings, type Settings } from '../../project/options/settings';
import type { GateInputs } from '../../project/run/inputs';
import { trafficSource } from '../../project/run/usage';
import { visibleSchema } from '../../schema/audience/visible-schema';
import type { Schema } from '../../schema/model/schema';
import { realPath } from '../../sources/files/paths';
import type { FileSearch } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import { type ParsedPointer, showPointers } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { currentDay } from '../../support/dates';
import type { Log } from '../../support/logging';
import { optionsFromFlags } from '../flag-options';
import type { Flags } from '../flags';

// `diff`, `deprecations` and `history` take a schema as an argument, and their options from flags alone.

export function settingsFromFlags(flags: Flags): { settings: Settings; base: string } {
  const settings = resolveSettings({ flags: optionsFromFlags(flags) });
  return { settings, base: realPath(resolve(settings.rootDir ?? '.')) };
}

export async function loadSchemaArgument(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  { audience }: Settings,
): Promise<Schema> {
  return visibleSchema((await loader.load(pointers)).schema, audience, showPointers(pointers));
}

/** The gate's inputs for two schemas. The changelog that `--output` names tells what was deprecated and approved when. */
export async function inputsOfArguments(
  search: FileSearch,
  settings: Settings,
  baseline: Pick<Baseline, 'name' | 'tip'> & { readonly schema: Schema },
  current: Schema,
  log: Log,
): Promise<{ inputs: GateInputs; timeline: Timeline }> {
  const today = currentDay();
  const documents = await operationsOf(search, settings.operations, log);
  const [before, after] = normalizeForComparison(baseline.schema, current);
  const output = settings.output && realPath(resolve(search.base, settings.output));
  const changelog: GateInputs['changelog'] = output
    ? await (await import('../../project/store/changelog-file')).readChangelog(search, output)
    : { blocks: [] };
  const inputs = {
    ...{ settings, today, search, output, changelog, current, before, after, documents },
    baseline: { ...baseline, files: [], commits: [] },
    pending: [],
    documentPointers: settings.operations,
    traffic: trafficSource(search, settings.usage, documents, today),
  };
  return { inputs, timeline: { ...timelineOf(changelog.blocks.filter(isEntry), before), unpublished: [] } };
}
