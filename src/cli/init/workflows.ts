import { join } from 'node:path';
import { type OutputFile, readStored } from '../../project/store/stored-files';
import { displayPath } from '../../sources/files/paths';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { CiService } from '../workflows/setup';
import { CI_SERVICES, workflowFiles } from '../workflows/workflow-files';
import { formatted } from './format';
import { indented } from './insert-text';
import type { ConfigFile } from './locate-config';
import type { RepositoryFacts } from './repository-facts';
import type { ChangelogSetup } from './target';

/** The environment variables that a config reads, without those that a runner sets. */
function variablesIn({ path, source }: ConfigFile): string[] {
  const pattern = /\.[cm]?[jt]s$/.test(path) ? /\bprocess\.env(?:\.|\[['"])([A-Za-z_]\w*)/g : /\$\{([A-Za-z_]\w*)/g;
  return unique([...source.matchAll(pattern)].flatMap(([, name]) => name ?? [])).filter(
    (name) => !/^(CI|NODE_ENV|HOME|PWD|PATH|GITHUB_(?!TOKEN$)\w*|CI_\w*)$/.test(name),
  );
}

function stepsBeforeFollowing({ stepsToFollow, secretsNoun }: CiService, secrets: readonly string[]): string {
  const store = `Store what the config reads among the repository's ${secretsNoun}: ${secrets.join(', ')}.`;
  const steps = secrets.length > 0 ? [...stepsToFollow, store] : stepsToFollow;
  return `Before the scheduled job can run:\n${indented(steps.join('\n'), '  ')}`;
}

/** The workflows that are still missing, and what to add by hand where a file of that name exists. */
export async function planWorkflows(
  service: keyof typeof CI_SERVICES,
  { repository, trunk, packageManager, installFolder, node }: RepositoryFacts,
  config: ConfigFile,
  { output, role, writeOn, project }: ChangelogSetup & { readonly project: string | undefined },
): Promise<{ files: OutputFile[]; notes: string[] }> {
  if (!repository) throw new InputError('--ci needs a git repository. Run `git init` first, or leave the flag out.');
  const { root } = repository;
  const { folder, flags } = config;
  const follows =
    role === 'client' && writeOn === 'release' ? { output, project, secrets: variablesIn(config) } : undefined;
  const folders = { folder: displayPath(root, folder), installFolder: displayPath(root, installFolder) };
  const signsOfOurJob = [
    'graphql-changelog',
    folder === root ? '' : folders.folder,
    follows ? `--output=${output}` : '',
  ];
  const files: OutputFile[] = [];
  const notes: string[] = [];
  for (const workflow of workflowFiles(service, { writeOn, trunk, packageManager, flags, follows, node, ...folders })) {
    const path = join(root, workflow.path);
    const [stored, content] = [readStored(root, path), await formatted(folder, path, workflow.content)];
    if (stored === undefined) files.push({ path, content });
    else if (!signsOfOurJob.every((sign) => stored.includes(sign))) {
      const remedy = CI_SERVICES[service].ifFileExists;
      notes.push(`${workflow.path} exists, and is left as it is. ${remedy}:\n\n${indented(content.trimEnd(), '  ')}`);
    }
  }
  if (follows && files.length + notes.length > 0)
    notes.push(stepsBeforeFollowing(CI_SERVICES[service], follows.secrets));
  if (role === 'client' && !follows && files.length > 0)
    notes.push(
      'The job fails a request that updates the schema, until its operations fit and its entry is committed.\n' +
        'For a scheduled job that records the changes instead, set `writeOn: release`.',
    );
  return { files, notes };
}
