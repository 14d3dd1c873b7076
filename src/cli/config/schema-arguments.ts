import { resolve } from 'node:path';
import { parseChangelog } from '../../changelog/parse';
import { commitsOfPointers } from '../../project/baseline/configured-baseline';
import { ledgerOf } from '../../project/ledger/ledger';
import { timelineOf } from '../../project/ledger/timeline';
import { resolveSettings, type Settings } from '../../project/options/settings';
import { createProject } from '../../project/project';
import { Revisions } from '../../project/revision/revisions';
import { fingerprintOf, type GateInputs } from '../../project/run/inputs';
import { trafficSource } from '../../project/run/usage';
import type { Workspace } from '../../project/run/workspace';
import { readChangelog } from '../../project/store/changelog-file';
import { visibleSchema } from '../../schema/audience/visible-schema';
import type { Schema } from '../../schema/model/schema';
import { realPath } from '../../sources/files/paths';
import { type ParsedPointer, showPointers } from '../../sources/load/pointers';
import { UNKNOWN_POINTERS } from '../../sources/load/project-pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { type Log, timed } from '../../support/logging';
import { optionsFromFlags, requestOptions, splitPointers } from '../flag-options';
import type { Flags } from '../flags';
import { createWarner } from '../terminal';

// `diff`, `deprecations` and `history` take a schema as an argument, and their options from flags alone.

export function settingsFromFlags(flags: Flags): { settings: Settings; base: string } {
  const settings = resolveSettings({ flags: optionsFromFlags(flags) });
  return { settings, base: realPath(resolve(settings.rootDir ?? '.')) };
}

/**
 * The gate's inputs for two schemas, or without `before` for one that has not changed. The changelog that `--output`
 * names tells what was deprecated and approved when.
 */
export async function inputsOfArguments(
  workspace: Workspace,
  flags: Flags,
  given: { readonly before?: string; readonly after: string },
  log?: Log,
): Promise<GateInputs> {
  const { settings, base } = settingsFromFlags(flags);
  const warn = createWarner();
  const access = workspace.fileAccess(base, warn, settings.cache, log);
  const loader = workspace.baselineLoader(base, warn, log, settings.cache);
  const pointers = given.before === undefined ? [] : splitPointers(given.before, base, requestOptions(flags, 'before'));
  const afterPointers = splitPointers(given.after, base, requestOptions(flags, 'after'));
  const load = async (from: SchemaLoader, side: readonly ParsedPointer[]): Promise<Schema> =>
    visibleSchema((await from.load(side)).schema, settings.audience, showPointers(side));
  // The baseline comes second: it then shares the definitions that are the same, and only the rest are parsed.
  const after = await timed(log, 'load <after>', () => load(workspace.schemaLoader(base, warn), afterPointers));
  const schema = given.before === undefined ? after : await timed(log, 'load <before>', () => load(loader, pointers));

  const output = realPath(resolve(base, settings.output ?? 'CHANGELOG.md'));
  const changelog = settings.output ? await readChangelog(access, output) : parseChangelog('', '');
  const current = { schema: after, files: [] };
  const project = createProject({ settings, base, output, current, pointers: UNKNOWN_POINTERS, documents: [] });
  const revisions = new Revisions(project, changelog, access, loader, log);
  const name = given.before ?? given.after;
  const baseline = { name, schema, files: [], ...(await commitsOfPointers(revisions, pointers)) };
  const { published } = timelineOf(changelog, [], () => fingerprintOf(revisions, schema));
  const ledger = ledgerOf({ published, unpublished: [] }, { pending: [], allow: settings.allow }, []);
  const documents = await revisions.workTree.operations();
  return { revisions, comparisons: [{ baseline, ledger }], documents, traffic: trafficSource(revisions) };
}
