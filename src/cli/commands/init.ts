import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isChangelogFile } from '../../codegen/find-outputs';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import type { OutputFile } from '../../project/store/stored-files';
import { displayPath, realPath } from '../../sources/files/paths';
import { findCodegen, resolveFrom } from '../../sources/load/installed-codegen';
import { parsePointers, rebasePointers } from '../../sources/load/pointers';
import { asList } from '../../support/collections';
import { describeError, InputError } from '../../support/errors';
import { escapeForTerminal, listWords } from '../../support/strings';
import { ERROR, FAILED, PASSED, type RunCommand } from '../command';
import type { Flags } from '../flags';
import { additionOf, type Choices, decide, type InitArguments } from '../init/choices';
import { indented, isMapping, PACKAGE, UNKNOWN_KEYS, valueAt } from '../init/config-text';
import { firstRun, FirstRunFails } from '../init/first-run';
import { formatted } from '../init/format';
import { type ConfigFile, locateConfig, readConfigText } from '../init/locate-config';
import { newConfig } from '../init/new-config';
import { hasOnlyMarkedStrings, variablesIn } from '../init/role';
import { gitWarnings, renderChoices, renderNextSteps } from '../init/summary';
import { COMMANDS_OF, namesIn, type RepositoryFacts, readRepositoryFacts } from '../init/repository-facts';
import { findTarget, type Target } from '../init/target';
import { withUndoableWrites } from '../init/undoable-writes';
import { planWorkflows } from '../init/workflows';
import { createWarner, print, printError } from '../terminal';

interface InitContext {
  /** Where `init` was run. Messages take their paths from there. */
  readonly start: string;
  readonly config: ConfigFile;
  readonly target: Target;
  readonly facts: RepositoryFacts;
  readonly workspace: Workspace;
}

interface Plan {
  readonly writeOn: 'change' | 'release';
  readonly isClient: boolean;
  readonly output: string;
  readonly heading: string;
  /** Missing if the config has the changelog already. */
  readonly edit?: {
    readonly file: OutputFile;
    readonly lines: string;
    readonly unsure: InputError;
  };
}

function assertInstalled({ config: { folder }, facts }: InitContext): void {
  const missing = [
    ...(resolveFrom(folder, PACKAGE) ? [] : [PACKAGE]),
    ...(findCodegen(folder) ? [] : ['@graphql-codegen/cli']),
  ];
  if (missing.length === 0) return;
  const command = `${COMMANDS_OF[facts.packageManager].add} ${missing.join(' ')}`;
  throw new InputError(`Codegen needs ${listWords(missing)} to be installed in ${folder}. Run \`${command}\` there.`);
}

/** A config can reach our preset in ways that its text does not show, and must not get a second changelog by that. */
function assertNoUnseenChangelog(folder: string, name: string): void {
  const ours = ['CHANGELOG.md', 'SCHEMA-CHANGELOG.md'].find((file) => isChangelogFile(folder, file));
  if (ours === undefined) return;
  throw new InputError(
    `${ours} is a schema changelog already, but ${name} does not show it. To go on with it there, add \`--output ${ours}\`.`,
  );
}

function noDocumentsError({ start, config, target }: InitContext, { schema }: InitArguments): InputError {
  const name = displayPath(start, config.path);
  const documents = "documents: ['src/**/*.{graphql,ts,tsx}']";
  const remedy = existsSync(config.path)
    ? `Add a line like this beside the \`schema\` of ${target.project === undefined ? name : `the project ${target.project} in ${name}`}`
    : `Write ${name} with lines like these`;
  const lines = existsSync(config.path) ? documents : `schema: ${JSON.stringify(schema)}\n${documents}\ngenerates: {}`;
  return new InputError(
    `A client is told what concerns its operations, but no \`documents\` say where they are. ${remedy}, then run again:\n\n${indented(lines, '  ')}\n`,
  );
}

/** Whether codegen would stop for want of documents, though we can read them. */
async function needsIgnoreNoDocuments(
  { config, target, workspace }: InitContext,
  documents: unknown,
): Promise<boolean> {
  const root = target.codegenPath && valueAt(config.text.data, target.codegenPath);
  if (!isMapping(root) || ['ignoreNoDocuments', 'pluckConfig', UNKNOWN_KEYS].some((key) => key in root)) return false;
  return hasOnlyMarkedStrings(
    workspace.search(config.folder, () => undefined),
    documents,
  );
}

async function planEdit(context: InitContext, args: InitArguments): Promise<Plan> {
  const { start, config, target, facts } = context;
  const { path, folder, text } = config;
  const name = displayPath(start, path);
  const existing = target.changelogs.find(
    ({ output }) => args.output === undefined || resolve(folder, output) === resolve(folder, args.output),
  );
  if (existing) {
    const writeOn = existing.writeOn === 'release' ? 'release' : 'change';
    const role = existing.role === 'client' ? 'client' : 'owner';
    const differing = [
      ...((args.role ?? role) === role ? [] : ['`role`']),
      ...((args.writeOn ?? writeOn) === writeOn ? [] : ['`writeOn`']),
    ];
    const remedy = differing.length === 0 ? '' : ` To change ${listWords(differing)}, edit it there.`;
    return {
      writeOn,
      isClient: role === 'client',
      output: existing.output,
      heading: `${name} has the changelog ${existing.output} already, and stays as it is.${remedy}`,
    };
  }
  if (args.output === undefined && target.project === undefined) assertNoUnseenChangelog(folder, name);
  const { choices, doubt, documents } = decide(text.data, target, facts, namesIn(folder), args);
  const isClient = choices.role?.value === 'client';
  const mayHideDocuments = [target.path, target.codegenPath ?? target.path].some((keys) => {
    const root = valueAt(text.data, keys);
    return !isMapping(root) || UNKNOWN_KEYS in root;
  });
  if (isClient && !doubt && asList(documents).length === 0 && !mayHideDocuments) throw noDocumentsError(context, args);
  const addition = additionOf(text, target, choices);
  const lines = indented(text.linesOf(addition), '  ');
  const byHand = `add these lines to it, and run \`graphql-changelog write\`:\n\n${lines}\n`;
  if (doubt) throw new InputError(`${name} cannot be set up as it is. ${doubt} Or ${byHand}`);
  const unsure = new InputError(`${name} is not plain enough to be edited safely. Please ${byHand}`);
  let edited = target.codegenPath || target.changelogs.length === 0 ? text.with(addition) : undefined;
  let shown: Choices = choices;
  if (edited !== undefined && target.codegenPath && (await needsIgnoreNoDocuments(context, documents))) {
    edited = (await readConfigText(path, edited)).with({
      path: target.codegenPath,
      key: 'ignoreNoDocuments',
      value: true,
    });
    shown = {
      ...choices,
      ignoreNoDocuments: { value: true, why: 'we read your `#graphql` strings, but codegen sees none' },
    };
  }
  if (edited === undefined) throw unsure;
  const content = config.bom + (await formatted(folder, path, edited, existsSync(path) ? config.source : undefined));
  return {
    writeOn: choices.writeOn.value,
    isClient,
    output: choices.output.value,
    heading: `Settings for ${name}:\n${renderChoices(shown, target.project)}`,
    edit: { file: { path, content }, lines, unsure },
  };
}

/** The arguments, with their paths taken from the config's folder. */
function readArguments(schema: string | undefined, flags: Flags, start: string, folder: string): InitArguments {
  const output = flags.one('output');
  return {
    schema: start === folder ? schema : rebasePointers(parsePointers(schema), start, folder)[0]?.text,
    output: output === undefined ? undefined : displayPath(folder, resolve(start, output)),
    role: flags.has('role') ? flags.choice<'owner' | 'client'>('role', ['owner', 'client']) : undefined,
    writeOn: flags.has('write-on') ? flags.choice<'change' | 'release'>('write-on', ['change', 'release']) : undefined,
  };
}

async function init(schema: string | undefined, flags: Flags, workspace: Workspace): Promise<string[]> {
  const start = realPath(process.cwd());
  const service = flags.has('ci') ? flags.choice('ci', ['github', 'gitlab']) : undefined;
  const config = (await locateConfig(start, flags.one('config'), !schema)) ?? (await newConfig(start, schema));
  const { folder } = config;
  const args = readArguments(schema, flags, start, folder);
  const target = findTarget(config, displayPath(start, config.path), { ...args, project: flags.one('project') });
  const facts = await readRepositoryFacts(folder, workspace.repositories.containing(folder));
  const context = { start, config, target, facts, workspace };
  const { writeOn, isClient, output, heading, edit } = await planEdit(context, args);
  if (edit && target.codegenPath) assertInstalled(context);

  const configFlag = config.needsFlag ? displayPath(folder, config.path) : undefined;
  const configFlags = configFlag === undefined ? [] : ['--config', configFlag];
  const { project } = target;
  const follows =
    isClient && writeOn === 'release'
      ? { output, project, secrets: variablesIn(config.path, config.source) }
      : undefined;
  const { files: workflows = [], notes = [] } = service
    ? await planWorkflows(service, facts, { folder, writeOn, flags: configFlags, follows })
    : {};
  if (isClient && !follows && workflows.length > 0)
    notes.push(
      'The job fails a request that updates the schema, until its operations fit and its entry is committed.\n' +
        'For a scheduled job that records the changes instead, set `writeOn: release`.',
    );
  const list = (files: readonly OutputFile[]): string =>
    files.map(({ path }) => `  ${displayPath(start, path)}`).join('\n');
  if (flags.has('dry-run')) {
    const added = edit ? [`It would get these lines, and a first run:\n${edit.lines}`] : [];
    const more = workflows.length > 0 ? [`Would write:\n${list(workflows)}`] : [];
    return [heading, ...added, ...more, ...notes, 'Nothing was written.'];
  }

  // Codegen takes its paths from the working directory.
  process.chdir(folder);
  const written = await withUndoableWrites(start, async (write) => {
    if (edit) await write([edit.file]);
    const files = edit ? await firstRun(workspace, { config: configFlag, project, output }) : [];
    if (edit && !files) throw edit.unsure;
    await write([...(files ?? []), ...workflows]);
    return [...(edit ? [edit.file] : []), ...(files ?? []), ...workflows];
  });
  const paths = written.map(({ path }) => path);
  if (paths.length > 0) (await gitWarnings(facts, paths)).forEach((warning) => createWarner()(warning));
  const next = renderNextSteps(facts, {
    folder: displayPath(start, folder),
    flags: [...configFlags, ...(project === undefined || project === 'default' ? [] : ['--project', project])],
    usesCodegen: target.codegenPath !== undefined,
    isClient,
    writeOn,
  });
  return [
    heading,
    ...(written.length > 0 ? [`Wrote these files. Commit them:\n${list(written)}`] : []),
    ...notes,
    next,
  ];
}

export const runInit: RunCommand = async ([schema], flags) => {
  let paragraphs: string[];
  try {
    paragraphs = await withWorkspace((workspace) => init(schema, flags, workspace));
  } catch (error) {
    printError(`error: ${describeError(error)}\nNo file was changed.`);
    return error instanceof FirstRunFails ? FAILED : ERROR;
  }
  await print(`${escapeForTerminal(paragraphs.join('\n\n'))}\n`);
  return PASSED;
};
