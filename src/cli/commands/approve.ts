import { existsSync } from 'node:fs';
import { isPlaceholder } from '../../gate/approvals';
import type { GatedChange } from '../../gate/gate';
import { earlierApprovals } from '../../project/run/new-approvals';
import { type RunOutcome, runProject } from '../../project/run/run';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { readChangelog } from '../../project/store/changelog-file';
import { noteOrApprovalFile } from '../../project/store/pending';
import { findProblemInText, type NoteOrApproval } from '../../project/store/pending-format';
import type { OutputFile } from '../../project/store/stored-files';
import { writeFiles } from '../../project/store/write-files';
import { leadChanges } from '../../report/sections';
import { inOneLine } from '../../report/terminal-text';
import { displayPath } from '../../sources/files/paths';
import { unique } from '../../support/collections';
import { currentDay, isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { didYouMean, listWords, shellQuote } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { chooseChangelogs, type ChosenChangelog } from '../config/changelogs';
import { print, printError } from '../terminal';

async function writePendingFiles(
  base: string,
  statements: readonly (readonly [ChosenChangelog, NoteOrApproval])[],
  workspace: Workspace,
): Promise<number> {
  const files: OutputFile[] = [];
  for (const [{ project, warn }, statement] of statements) {
    const { blocks } = await readChangelog(workspace.search(project.base, warn), project.output);
    files.push(noteOrApprovalFile(project.output, statement, blocks));
  }
  // An existing file of that name has the same content, or a person's edits, so it is never overwritten.
  const fresh = files.filter(({ path }) => !existsSync(path));
  await writeFiles(base, fresh);
  for (const file of files) {
    const name = inOneLine(displayPath(base, file.path));
    await print(fresh.includes(file) ? `Wrote ${name}\n` : `${name} is there already, and stays as it is.\n`);
  }
  if (statements.some(([{ project }]) => !project.settings.writesOnRelease || project.settings.reports.changeset))
    printError('Run graphql-codegen or `graphql-changelog write` again, and commit all that has changed.');
  return PASSED;
}

function checkedText(text: string, what: string): string {
  const fault = findProblemInText(text);
  if (fault) throw new InputError(`${what} cannot be stored: ${fault}.`);
  return text.replace(/\r\n?/g, '\n').trim();
}

/** The ids to approve in one changelog: those given that fail there, or with `--all` each that needs an approval. */
function failingIds({ gates }: RunOutcome, spent: ReadonlySet<string>, given: readonly string[] | 'all'): string[] {
  const isOpen = ({ id, fails, accepted }: GatedChange): boolean =>
    fails || (accepted?.by === 'approval' && spent.has(id));
  const candidates = gates.flatMap(({ assessment: { changes } }) => (given === 'all' ? leadChanges(changes) : changes));
  return unique(
    candidates.filter((change) => isOpen(change) && (given === 'all' || given.includes(change.id))).map(({ id }) => id),
  );
}

export const runApprove: RunCommand = (ids, flags) =>
  withWorkspace(async (workspace) => {
    const [reason, until] = [flags.one('reason'), flags.one('until')];
    if (flags.has('all') === ids.length > 0)
      throw new InputError('Give the ids that the failed run printed, or --all for all that fails now.');
    if (reason === undefined) throw new InputError('--reason is missing. Clients will read it beside the change.');
    if (isPlaceholder(reason))
      throw new InputError(
        `"${reason}" only stands in for your reason.`,
        'Write your own: clients will read it beside the change.',
      );
    if (until !== undefined && (!isDay(until) || until < currentDay()))
      throw new InputError(`--until must be a day such as 2030-01-31 that is not over, not "${until}".`);
    const text = checkedText(reason, 'The reason');
    const { base, chosen } = await chooseChangelogs(flags, workspace, true);

    const statements: (readonly [ChosenChangelog, NoteOrApproval])[] = [];
    const failing: string[] = [];
    for (const each of chosen) {
      const outcome = await runProject(each.project, workspace, each.warn, each.log);
      const { spentOnTrunk, numbered } = await earlierApprovals(
        workspace.search(each.project.base, each.warn),
        each.project.output,
        outcome.gates.flatMap(({ commits }) => commits),
      );
      failing.push(...failingIds(outcome, spentOnTrunk, 'all'));
      for (const change of failingIds(outcome, spentOnTrunk, flags.has('all') ? 'all' : ids))
        statements.push([each, await numbered({ text, change, until })]);
    }
    const unknown = ids.find((id) => !statements.some(([, { change }]) => change === id));
    if (unknown !== undefined)
      throw new InputError(
        `${unknown} fails no gate, so nothing was written. ${failing.length > 0 ? didYouMean(unknown, failing) : 'Nothing fails now.'}`,
      );
    if (statements.length > 0) return writePendingFiles(base, statements, workspace);
    printError('Nothing fails now, so nothing was written.');
    return PASSED;
  });

export const runNote: RunCommand = ([given = ''], flags) =>
  withWorkspace(async (workspace) => {
    const text = checkedText(given, 'The note');
    const { base, chosen: all } = await chooseChangelogs(flags, workspace);
    // A note may name what an audience must not see.
    const chosen = all.filter(({ project }) => flags.has('output') || !project.settings.audience);
    if (chosen.length === 0)
      throw new InputError(`An audience gets a note only by name: add --output ${shellQuote(all[0]?.label ?? '')}.`);
    const groups = unique(chosen.map(({ group }) => group));
    if (groups.length > 1 && !flags.has('project'))
      throw new InputError(
        `Say which changelog the note is for, with --project or --output: ${listWords(
          chosen.map(({ label }) => label),
          'or',
        )}.`,
      );
    return writePendingFiles(
      base,
      chosen.map((each) => [each, { text }]),
      workspace,
    );
  });
