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
import { readChangelog } from '../../project/store/changelog-file';
import { visibleSchema } from '../../schema/audience/visible-schema';
import type { Schema } from '../../schema/model/schema';
import { realPath } from '../../sources/files/paths';
import type { FileSearch } from '../../sources/load/find-files';
import { type ParsedPointer, showPointers } from '../../sources/load/pointers';
import { UNKNOWN_POINTERS } from '../../sources/load/project-pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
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
  { search, loader, log }: { search: FileSearch; loader: SchemaLoader; log: Log },
  settings: Settings,
  before: { readonly name: string; readonly pointers: readonly ParsedPointer[]; readonly schema: Schema },
  after: Schema,
): Promise<GateInputs> {
  const { base } = search;
  const output = realPath(resolve(base, settings.output ?? 'CHANGELOG.md'));
  const changelog = settings.output ? await readChangelog(search, output) : parseChangelog('', '');
  const current = { schema: after, files: [] };
  const project = createProject({ settings, base, output, current, pointers: UNKNOWN_POINTERS, documents: [] });
  const revisions = new Revisions(project, changelog, search, loader, log);
  const { name, schema, pointers } = before;
  const baseline = { name, schema, files: [], ...(await commitsOfPointers(revisions, pointers)) };
  const { published } = timelineOf(changelog, [], () => fingerprintOf(revisions, schema));
  const ledger = ledgerOf({ published, unpublished: [] }, { pending: [], allow: settings.allow }, []);
  const documents = await revisions.workTree.operations();
  const traffic = trafficSource(search, settings.usage, documents, project.today);
  return { revisions, comparisons: [{ baseline, ledger }], from: 'option', documents, traffic };
}
