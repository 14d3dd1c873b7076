import { existsSync } from 'node:fs';
import { isPlaceholder } from '../../gate/approvals';
import { planApprovals } from '../../project/run/approve';
import { withWorkspace } from '../../project/run/workspace';
import { readChangelog } from '../../project/store/changelog-file';
import { noteOrApprovalFile } from '../../project/store/pending';
import { findProblemInText } from '../../project/store/pending-format';
import type { OutputFile } from '../../project/store/stored-files';
import { writeFiles } from '../../project/store/write-files';
import { inOneLine } from '../../report/terminal-text';
import { displayPath } from '../../sources/files/paths';
import { unique } from '../../support/collections';
import { currentDay, isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { didYouMean, listWords, shellQuote } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { chooseChangelogs, type ChosenChangelog } from '../config/changelogs';
import { print, printError } from '../terminal';

type NewFiles = Pick<ChosenChangelog, 'project'> & { readonly files: readonly OutputFile[] };

async function writePendingFiles(base: string, changelogs: readonly NewFiles[]): Promise<number> {
  const files = changelogs.flatMap((changelog) => changelog.files);
  // An existing file of that name has the same content, or a person's edits, so it is never overwritten.
  const fresh = new Set(files.filter(({ path }) => !existsSync(path)));
  await writeFiles(base, [...fresh]);
  for (const file of files) {
    const name = inOneLine(displayPath(base, file.path));
    await print(fresh.has(file) ? `Wrote ${name}\n` : `${name} is there already, and stays as it is.\n`);
  }
  if (changelogs.some(({ project }) => !project.settings.writesOnRelease || project.settings.reports.changeset))
    printError('Run graphql-codegen or `graphql-changelog write` again, and commit all that has changed.');
  return PASSED;
}

function checkedText(text: string, what: string): string {
  const fault = findProblemInText(text);
  if (fault) throw new InputError(`${what} cannot be stored: ${fault}.`);
  return text.replace(/\r\n?/g, '\n').trim();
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

    workspace.targets = flags.all('base') ?? [];
    const wanted = flags.has('all') ? 'all' : ids;
    const plans = [];
    for (const each of chosen) plans.push({ ...each, ...(await planApprovals(each, wanted, { text, until })) });
    const failing = plans.flatMap((plan) => plan.failing);
    const approved = new Set(plans.flatMap((plan) => plan.approved));
    const unknown = ids.find((id) => !approved.has(id));
    if (unknown !== undefined)
      throw new InputError(
        `${unknown} fails no gate, so nothing was written. ${failing.length > 0 ? didYouMean(unknown, failing) : 'Nothing fails now.'}`,
      );
    const changed = plans.filter(({ files }) => files.length > 0);
    if (changed.length > 0) return writePendingFiles(base, changed);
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
    if (groups.length > 1 && !flags.has('project')) {
      const labels = chosen.map(({ label }) => label);
      throw new InputError(
        `Say which changelog the note is for, with --project or --output: ${listWords(labels, 'or')}.`,
      );
    }
    const notes = chosen.map(async ({ project, warn }) => {
      const { blocks } = await readChangelog(workspace.fileAccess(project.base, warn), project.output);
      return { project, files: [noteOrApprovalFile(project.output, { text }, blocks)] };
    });
    return writePendingFiles(base, await Promise.all(notes));
  });
