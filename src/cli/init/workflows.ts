import { join } from 'node:path';
import { type OutputFile, readStored } from '../../project/store/stored-files';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { workflowFiles, type WorkflowSetup } from '../workflows/workflow-files';
import { indented } from './config-text';
import { formatted } from './format';
import type { Surroundings } from './surroundings';

/** The workflows that are still missing, and what to add by hand where a file of that name exists. */
export async function planWorkflows(
  service: 'github' | 'gitlab',
  { repository, trunk, packageManager, installFolder, node }: Surroundings,
  { folder, writeOn, flags }: Pick<WorkflowSetup, 'folder' | 'writeOn' | 'flags'>,
): Promise<{ files: OutputFile[]; notes: string[] }> {
  if (!repository) throw new InputError('--ci needs a git repository. Run `git init` first, or leave the flag out.');
  const { root } = repository;
  const folders = { folder: displayPath(root, folder), installFolder: displayPath(root, installFolder) };
  const files: OutputFile[] = [];
  const notes: string[] = [];
  for (const workflow of workflowFiles(service, { writeOn, trunk, packageManager, flags, node, ...folders })) {
    const path = join(root, workflow.path);
    const [stored, content] = [readStored(root, path), await formatted(folder, path, workflow.content)];
    const coversUs = stored?.includes('graphql-changelog') && (folder === root || stored.includes(folders.folder));
    if (stored === undefined) files.push({ path, content });
    else if (!coversUs) {
      const remedy = service === 'gitlab' ? 'Add this to it' : 'Save this beside it under another name';
      notes.push(`${workflow.path} exists, and is left as it is. ${remedy}:\n\n${indented(content.trimEnd(), '  ')}`);
    }
  }
  return { files, notes };
}
