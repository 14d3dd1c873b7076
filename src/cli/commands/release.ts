import { type ReleasePlan, versionTakenError } from '../../project/plan/release';
import { warnOfStrandedFiles } from '../../project/revision/stranded-files';
import { prepareRelease } from '../../project/run/release';
import { withWorkspace } from '../../project/run/workspace';
import { staleFiles, writeFiles } from '../../project/store/write-files';
import { escapeText } from '../../report/markdown-text';
import { inOneLine } from '../../report/terminal-text';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { listWords } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { chooseChangelogs, type ChosenChangelog } from '../config/changelogs';
import { createWarner, print, printError } from '../terminal';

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
    const [allowsExisting, isDryRun] = [flags.has('allow-existing'), flags.has('dry-run')];
    const outputs = all.map(({ project }) => project.output);
    await warnOfStrandedFiles(workspace.repositories, base, outputs, createWarner());
    for (const each of chosen)
      releases.push({ ...each, ...(await prepareRelease(each, { version, allowsExisting, isDryRun })) });
    const done = releases.find(({ state }) => state === 'done');
    if (done && !allowsExisting && !releases.some(({ state }) => state === 'new' || state === 'unfinished'))
      throw versionTakenError(done.label, version ?? done.project.settings.version ?? '');

    for (const { label, state, text, files, consumed, usedBefore } of releases) {
      for (const name of usedBefore.map(({ path }) => inOneLine(displayPath(base, path))))
        printError(
          `${label}: The release deletes ${name} unread, since an earlier entry has published it. To publish a note again, rename its file.`,
        );
      if (state === 'empty' || state === 'done') {
        printError(
          `${label}: ${state === 'done' ? 'This release is there already' : 'Nothing has changed since the last release'}, so nothing was written.`,
        );
      } else if (!isDryRun) {
        const deletions = consumed.map(({ path }) => ({ path, content: '', isObsolete: true }));
        await writeFiles(base, [...staleFiles(base, files), ...deletions]);
        printError(
          `${label}: ${state === 'new' ? 'Wrote the release' : 'Finished the release that was cut off'}. Commit what has changed.`,
        );
      }
      if (text) await print(releases.length > 1 ? `# ${escapeText(label)}\n\n${text}\n` : text);
    }
    return PASSED;
  });
