import { planRelease, type ReleasePlan, versionTakenError } from '../../project/run/release';
import { withWorkspace } from '../../project/run/workspace';
import { deleteFiles, staleFiles, writeFiles } from '../../project/store/write-files';
import { escapeText } from '../../report/markdown-text';
import { InputError } from '../../support/errors';
import { listWords } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { chooseChangelogs, type ChosenChangelog } from '../config/changelogs';
import { print, printError } from '../terminal';

export const runRelease: RunCommand = ([version], flags) =>
  withWorkspace(async (workspace) => {
    if (version !== undefined && !/\S/.test(version))
      throw new InputError('The version is empty. Give one, or leave it out.');
    const { base, chosen: all } = await chooseChangelogs(flags, workspace);
    const chosen = all.filter(({ project }) => project.settings.writesOnRelease);
    if (chosen.length === 0)
      throw new InputError(
        `${listWords(all.map(({ label }) => label))} gets its entries on each change. For releases, set \`writeOn: release\` on the preset.`,
      );
    // All are planned before any is written, so an error leaves every changelog as it was.
    const releases: (ChosenChangelog & ReleasePlan)[] = [];
    const allowsExisting = flags.has('allow-existing');
    for (const each of chosen)
      releases.push({ ...each, ...(await planRelease(each.project, version, workspace, each.warn, allowsExisting)) });
    const done = releases.find(({ state }) => state === 'done');
    if (done && !allowsExisting && !releases.some(({ state }) => state === 'new' || state === 'unfinished'))
      throw versionTakenError(done.label, version ?? done.project.settings.version ?? '');

    for (const { label, state, text, files, consumed } of releases) {
      if (state === 'empty' || state === 'done') {
        printError(
          `${label}: ${state === 'done' ? 'This release is there already' : 'Nothing has changed since the last release'}, so nothing was written.`,
        );
      } else if (!flags.has('dry-run')) {
        await writeFiles(base, staleFiles(base, files));
        await deleteFiles(base, consumed);
        printError(
          `${label}: ${state === 'new' ? 'Wrote the release' : 'Finished the release that was cut off'}. Commit what has changed.`,
        );
      }
      if (text) await print(releases.length > 1 ? `# ${escapeText(label)}\n\n${text}\n` : text);
    }
    return PASSED;
  });
