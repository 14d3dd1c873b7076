import { join } from 'node:path';
import { type OutputFile, readStored } from '../../project/store/stored-files';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { workflowFiles, type WorkflowSetup } from '../workflows/workflow-files';
import { indented } from './config-text';
import { formatted } from './format';
import type { RepositoryFacts } from './repository-facts';

/** What a client's scheduled job needs, and no file can set. */
function stepsToFollow(service: 'github' | 'gitlab', secrets: readonly string[]): string {
  const [steps, kind] =
    service === 'github'
      ? [
          ['Turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General.'],
          'secrets',
        ]
      : [
          [
            'Add a daily schedule under Build, Pipeline schedules.',
            'Store an access token with the scopes api and write_repository as the masked variable RELEASE_TOKEN.',
          ],
          'variables',
        ];
  if (secrets.length > 0)
    steps.push(`Store what the config reads among the repository's ${kind}: ${secrets.join(', ')}.`);
  return `Before the scheduled job can run:\n${indented(steps.join('\n'), '  ')}`;
}

/** The workflows that are still missing, and what to add by hand where a file of that name exists. */
export async function planWorkflows(
  service: 'github' | 'gitlab',
  { repository, trunk, packageManager, installFolder, node }: RepositoryFacts,
  { folder, writeOn, flags, follows }: Pick<WorkflowSetup, 'folder' | 'writeOn' | 'flags' | 'follows'>,
): Promise<{ files: OutputFile[]; notes: string[] }> {
  if (!repository) throw new InputError('--ci needs a git repository. Run `git init` first, or leave the flag out.');
  const { root } = repository;
  const folders = { folder: displayPath(root, folder), installFolder: displayPath(root, installFolder) };
  const files: OutputFile[] = [];
  const notes: string[] = [];
  for (const workflow of workflowFiles(service, { writeOn, trunk, packageManager, flags, follows, node, ...folders })) {
    const path = join(root, workflow.path);
    const [stored, content] = [readStored(root, path), await formatted(folder, path, workflow.content)];
    const signs = [
      'graphql-changelog',
      folder === root ? '' : folders.folder,
      follows ? `--output=${follows.output}` : '',
    ];
    const coversUs = signs.every((sign) => stored?.includes(sign));
    if (stored === undefined) files.push({ path, content });
    else if (!coversUs) {
      const remedy = service === 'gitlab' ? 'Add this to it' : 'Save this beside it under another name';
      notes.push(`${workflow.path} exists, and is left as it is. ${remedy}:\n\n${indented(content.trimEnd(), '  ')}`);
    }
  }
  if (follows && files.length + notes.length > 0) notes.push(stepsToFollow(service, follows.secrets));
  return { files, notes };
}
