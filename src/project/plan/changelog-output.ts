import { printChangelog } from '../../changelog/drafts/update';
import type { Block } from '../../changelog/text/blocks';
import { markIfUnchanged, type OutputFile } from '../store/stored-files';
import type { PlanInputs } from './inputs';

/** The changelog with these blocks. */
export function changelogOutput({ project, changelog, warn }: PlanInputs, blocks: readonly Block[]): OutputFile {
  const content = printChangelog(changelog, blocks);
  if (content === changelog.withForeignSection?.stored)
    warn(
      `${changelog.file} has another tool's release between the markers of an entry. Nothing is lost: it moves above that entry when the next one is written.`,
    );
  return markIfUnchanged(changelog.storedText, { path: project.output, content });
}
