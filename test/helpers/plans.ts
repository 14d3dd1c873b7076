import { parse } from 'graphql';
import { parseChangelog } from '../../src/changelog/parse';
import { assess, diff } from '../../src/gate/assess';
import { splitDrafts } from '../../src/project/ledger/timeline';
import { ledgerOf } from '../../src/project/ledger/ledger';
import { resolveSettings } from '../../src/project/options/settings';
import { planOnChange } from '../../src/project/plan/on-change';
import { planBetweenReleases } from '../../src/project/plan/on-release';
import { planRelease } from '../../src/project/plan/release';
import { REPORT_KINDS } from '../../src/project/store/options';
import { parsePendingFiles } from '../../src/project/store/pending';
import { schemaOfSnapshot, snapshotFile } from '../../src/project/store/snapshot';
import { schemaFingerprint } from '../../src/schema/model/fingerprint';
import { query } from './text';
import { modelOf } from './traffic';

// A project as plain data, for the ledger and the plans. Its files are an object from relative paths to texts.

export const LOG = 'CHANGELOG.md';
export const SNAPSHOT = '.graphql-changelog/CHANGELOG.graphql';
export const MOVING = '.graphql-changelog/CHANGELOG.head.graphql';
const FOLDER = '.graphql-changelog/CHANGELOG/';
const BASE = '/api';

/** `abc` is a `Query` with these three fields. A list gives the fields in full, and a longer text is SDL. */
export const schemaOf = (fields) => modelOf(fields.includes('{') ? fields : query(...fields));
export const fingerprintOf = (fields) => schemaFingerprint(schemaOf(fields));
export const snapshotText = (fields) => snapshotFile(BASE, SNAPSHOT, undefined, schemaOf(fields)).content;
const changelogIn = (files) => ({ ...parseChangelog(files[LOG] ?? '', LOG), storedText: files[LOG] ?? '' });
export const markersIn = (files) => changelogIn(files).blocks.flatMap(({ marker }) => marker ?? []);
export const without = (files, ...names) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !names.includes(name)));

export const pathOf = (name) => `${FOLDER}${name}.md`;
export const note = (name, text) => ({ [pathOf(name)]: `---\nkind: note\n---\n\n${text}\n` });
export const approval = (name, change, reason) => ({
  [pathOf(name)]: `---\nkind: approval\nchange: ${change}\n---\n\n${reason}\n`,
});

const textsOf = (files, prefix = '') =>
  new Map(
    Object.entries(files).flatMap(([name, text]) => (name.startsWith(prefix) ? [[`${BASE}/${name}`, text]] : [])),
  );
export const pendingIn = (files) => parsePendingFiles(textsOf(files, FOLDER), BASE);
export const stateOf = (files) => ({ changelog: changelogIn(files), pending: textsOf(files, FOLDER) });

function inputsOf(files, fields, { options = {}, commits = [], today = '2030-01-01', documents = [] }) {
  const settings = resolveSettings({ extension: options });
  const { reports } = settings;
  const warnings = [];
  const pointers = { schema: [{ text: 'schema.graphql', options: {} }], documents: [], loaderOptions: {} };
  return {
    warnings,
    project: { settings, base: BASE, output: `${BASE}/${LOG}`, snapshot: `${BASE}/${SNAPSHOT}`, pointers, today },
    changelog: changelogIn(files),
    current: schemaOf(fields),
    documents: documents.map((text) => ({ document: parse(text) })),
    warn: (message) => void warnings.push(message),
    files: {
      reportPaths: Object.fromEntries(
        REPORT_KINDS.filter((kind) => reports[kind]).map((kind) => [kind, `${BASE}/${reports[kind]}`]),
      ),
      changesetFolder: reports.changeset && `${BASE}/.changeset`,
      onDisk: textsOf(files),
      published: commits.map((commit, index) => ({ id: `commit${index}`, texts: textsOf(commit) })),
    },
  };
}

/** `files` is the project after the plan is carried out, and `names` what the plan lists, in its order. */
function resultOf(before, outputs, warnings, deleted = []) {
  const nameOf = ({ path }) => path.slice(BASE.length + 1);
  const written = Object.fromEntries(outputs.map((file) => [nameOf(file), file.content]));
  const gone = [...outputs.filter(({ isObsolete }) => isObsolete), ...deleted].map(nameOf);
  const files = without({ ...before, ...written }, ...gone);
  return { files, text: files[LOG], names: outputs.map(nameOf), outputs, warnings };
}

function assessed({ project, current, documents }, before, allow) {
  const { settings, today } = project;
  return assess(diff(before ?? current, current), { options: { ...settings, allow }, documents, today });
}

const schemaIn = (files, current) => files?.[SNAPSHOT] && schemaOfSnapshot(files[SNAPSHOT], SNAPSHOT, current);

/** A run under `writeOn: change`. The baseline is the snapshot of the first of `commits`, or else that in `files`. */
export function runOnChange(files, fields, given = {}) {
  const inputs = inputsOf(files, fields, given);
  const { commits = [], origin = commits.length > 0 ? 'commit' : 'disk', gitHoldsSchema = true } = given;
  const schema = given.baseline ?? schemaIn(commits[0] ?? files, inputs.current);
  const states = commits.map(stateOf);
  const fingerprint = schemaFingerprint(diff(schema ?? inputs.current, inputs.current).before);
  const baseline = { name: 'main', schema, fingerprint, origin, mergedCommits: states.length > 1 ? states : [] };
  const split = splitDrafts(inputs.changelog, commits.map(changelogIn), baseline, fingerprint);
  const ledger = ledgerOf(
    { published: split.published, unpublished: [] },
    { pending: pendingIn(files), allow: [] },
    states,
  );
  const assessment = assessed(inputs, schema, ledger.approvals);
  const project = given.keepsSnapshot === false ? { ...inputs.project, snapshot: undefined } : inputs.project;
  return resultOf(
    files,
    planOnChange({ ...inputs, project, baseline, split, ledger, gitHoldsSchema }, assessment),
    inputs.warnings,
  );
}

/** A run under `writeOn: release`. `from` is the schema that the trunk serves. */
export function runBetweenReleases(files, fields, { from = fields, branch, atHead = {}, isCutOff, ...given } = {}) {
  const inputs = inputsOf(files, fields, given);
  const lastRelease = {
    schema: schemaIn(files, inputs.current) ?? schemaOf(from),
    text: files[SNAPSHOT] ?? snapshotText(from),
    isCutOff,
  };
  const { approvals } = ledgerOf({ published: [], unpublished: [] }, { pending: pendingIn(files), allow: [] }, []);
  const outputs = planBetweenReleases(
    {
      schemaIsKeptIn: 'git',
      tracksFingerprints: true,
      ...given,
      ...inputs,
      lastRelease,
      checkout: { branch, atHead: textsOf(atHead) },
    },
    assessed(inputs, schemaOf(from), approvals),
  );
  return resultOf(files, outputs, inputs.warnings);
}

export function release(files, fields, version, { allowsExisting = false, ...given } = {}) {
  const inputs = inputsOf(files, fields, given);
  const schemaDiff = diff(schemaIn(files, inputs.current), inputs.current);
  const facts = { isSnapshotBehind: false, isNewestCommitted: true, previousDocuments: [], ...given };
  const plan = planRelease({ ...facts, ...inputs, schemaDiff, pending: pendingIn(files) }, { version, allowsExisting });
  return { ...resultOf(files, plan.files, plan.warnings, plan.consumed), plan };
}
