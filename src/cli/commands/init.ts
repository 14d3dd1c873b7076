import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isChangelogFile } from '../../codegen/find-outputs';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import type { OutputFile } from '../../project/store/stored-files';
import { displayPath, realPath } from '../../sources/files/paths';
import type { FileAccess } from '../../sources/load/find-files';
import { findCodegen, resolveFrom } from '../../sources/load/installed-codegen';
import { parsePointers, rebasePointers } from '../../sources/load/pointers';
import { asList } from '../../support/collections';
import { describeError, InputError } from '../../support/errors';
import { escapeForTerminal, listWords } from '../../support/strings';
import { ERROR, FAILED, PASSED, type RunCommand } from '../command';
import type { Flags } from '../flags';
import { additionOf, decide } from '../init/choices';
import { isMapping, nestedIn, PACKAGE, UNKNOWN_KEYS, valueAt } from '../init/config-text';
import { firstRun, FirstRunFails } from '../init/first-run';
import { formatted } from '../init/format';
import { indented } from '../init/insert-text';
import { type ConfigFile, locateConfig, readConfigText } from '../init/locate-config';
import { needsIgnoreNoDocuments } from '../init/marked-strings';
import { gitWarnings, renderChoices, renderNextSteps } from '../init/summary';
import { COMMANDS_OF, namesIn, type RepositoryFacts, readRepositoryFacts } from '../init/repository-facts';
import { type ChangelogSetup, findTarget, type InitArguments, type Target } from '../init/target';
import { withUndoableWrites } from '../init/undoable-writes';
import { planWorkflows } from '../init/workflows';
import { createWarner, print, printError } from '../terminal';

interface InitContext {
  readonly config: ConfigFile;
  /** The config's path as messages show it. */
  readonly name: string;
  readonly target: Target;
  readonly facts: RepositoryFacts;
  readonly access: FileAccess;
}

interface Plan {
  readonly changelog: ChangelogSetup;
  readonly heading: string;
  /** Missing if the config has the changelog already. `unsure` tells the user to add the `lines` by hand. */
  readonly edit?: { readonly file: OutputFile; readonly lines: string; readonly unsure: InputError };
}

function assertInstalled({ config: { folder }, facts }: InitContext): void {
  const installed = { [PACKAGE]: resolveFrom(folder, PACKAGE), '@graphql-codegen/cli': findCodegen(folder) };
  const missing = Object.entries(installed).flatMap(([name, found]) => (found ? [] : name));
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

function noDocumentsError({ config, name, target }: InitContext, { schema }: InitArguments): InputError {
  const documents = "documents: ['src/**/*.{graphql,ts,tsx}']";
  const remedy = existsSync(config.path)
    ? `Add a line like this beside the \`schema\` of ${target.project === undefined ? name : `the project ${target.project} in ${name}`}`
    : `Write ${name} with lines like these`;
  const lines = existsSync(config.path) ? documents : `schema: ${JSON.stringify(schema)}\n${documents}\ngenerates: {}`;
  return new InputError(
    `A client is told what concerns its operations, but no \`documents\` say where they are. ${remedy}, then run again:\n\n${indented(lines, '  ')}\n`,
  );
}

async function planEdit(context: InitContext, args: InitArguments): Promise<Plan> {
  const { config, name, target, facts, access } = context;
  const { path, folder, text } = config;
  const existing = target.changelogs.find(
    ({ output }) => args.output === undefined || resolve(folder, output) === resolve(folder, args.output),
  );
  if (existing) {
    const differing = (['role', 'writeOn'] as const).filter((key) => (args[key] ?? existing[key]) !== existing[key]);
    const remedy = differing.length === 0 ? '' : ` To change \`${differing.join('` and `')}\`, edit it there.`;
    const heading = `${name} has the changelog ${existing.output} already, and stays as it is.${remedy}`;
    return { changelog: existing, heading };
  }
  if (args.output === undefined && target.project === undefined) assertNoUnseenChangelog(folder, name);
  const { choices, doubt, documents } = decide(text.data, target, facts, namesIn(folder), args);
  const role = choices.role?.value ?? 'owner';
  const mayHideDocuments = [target.path, target.codegenPath ?? target.path].some((keys) => {
    const root = valueAt(text.data, keys);
    return !isMapping(root) || UNKNOWN_KEYS in root;
  });
  if (role === 'client' && !doubt && asList(documents).length === 0 && !mayHideDocuments)
    throw noDocumentsError(context, args);
  const addition = additionOf(text, target, choices);
  const lines = indented(text.linesOf(nestedIn(addition.path, { [addition.key]: addition.value })), '  ');
  const byHand = `add these lines to it, and run \`graphql-changelog write\`:\n\n${lines}\n`;
  if (doubt) throw new InputError(`${name} cannot be set up as it is. ${doubt} Or ${byHand}`);
  const unsure = new InputError(`${name} is not plain enough to be edited safely. Please ${byHand}`);
  let edited = target.codegenPath || target.changelogs.length === 0 ? text.with(addition) : undefined;
  let shown = choices;
  const root = target.codegenPath && valueAt(text.data, target.codegenPath);
  if (edited !== undefined && target.codegenPath && (await needsIgnoreNoDocuments(access, root, documents))) {
    const ignoreNoDocuments = { value: true, why: 'we read your `#graphql` strings, but codegen sees none' } as const;
    const editedText = await readConfigText(path, edited);
    edited = editedText.with({ path: target.codegenPath, key: 'ignoreNoDocuments', value: true });
    shown = { ...choices, ignoreNoDocuments };
  }
  if (edited === undefined) throw unsure;
  const content = config.bom + (await formatted(folder, path, edited, existsSync(path) ? config.source : undefined));
  return {
    changelog: { output: choices.output.value, role, writeOn: choices.writeOn.value },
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
    project: flags.one('project'),
  };
}

async function init(schema: string | undefined, flags: Flags, workspace: Workspace): Promise<string[]> {
  const start = realPath(process.cwd());
  const service = flags.has('ci') ? flags.choice('ci', ['github', 'gitlab']) : undefined;
  const config = await locateConfig(start, flags.one('config'), schema);
  const { folder } = config;
  const name = displayPath(start, config.path);
  const args = readArguments(schema, flags, start, folder);
  const target = findTarget(config, name, args);
  const facts = await readRepositoryFacts(folder, workspace.repositories.containing(folder));
  const context = { config, name, target, facts, access: workspace.fileAccess(folder, () => undefined) };
  const { changelog, heading, edit } = await planEdit(context, args);
  if (edit && target.codegenPath) assertInstalled(context);

  const { project } = target;
  const projectFlags = project === undefined ? [] : ['--project', project];
  const { files: workflows = [], notes = [] } = service
    ? await planWorkflows(service, facts, config, { ...changelog, project })
    : {};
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
    if (edit) {
      await write([edit.file]);
      const files = await firstRun(workspace, [...config.flags, ...projectFlags], changelog.output);
      if (!files) throw edit.unsure;
      await write(files);
    }
    await write(workflows);
  });
  if (written.length > 0) (await gitWarnings(facts, written)).forEach(createWarner());
  const next = renderNextSteps(facts, {
    ...changelog,
    folder: displayPath(start, folder),
    flags: [...config.flags, ...(project === 'default' ? [] : projectFlags)],
    usesCodegen: target.codegenPath !== undefined,
  });
  const wrote = written.length > 0 ? [`Wrote these files. Commit them:\n${list(written)}`] : [];
  return [heading, ...wrote, ...notes, next];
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
