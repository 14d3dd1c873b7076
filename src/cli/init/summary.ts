import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { OutputFile } from '../../project/store/stored-files';
import { displayPath } from '../../sources/files/paths';
import { showPointer } from '../../sources/load/pointers';
import { asList } from '../../support/collections';
import { listFirstFew, shellQuote } from '../../support/strings';
import type { Choice, Choices } from './choices';
import { Expression, isMapping } from './config-text';
import { COMMANDS_OF, type RepositoryFacts } from './repository-facts';
import type { ChangelogSetup } from './target';

/** A pointer's options are left out, and so is a token in its address. */
function showValue(value: unknown): string {
  const items = asList(value).map((item) => {
    if (item instanceof Expression) return 'as in the code';
    return showPointer(isMapping(item) ? (Object.keys(item)[0] ?? '') : String(item));
  });
  return listFirstFew(items, 3);
}

export function renderChoices(choices: Choices, project: string | undefined): string {
  const rows = (Object.entries(choices) as [string, Choice<unknown>][]).map(
    ([name, { value, why }]) => `  ${name.padEnd(9)}  ${showValue(value)} (${why})`,
  );
  if (project !== undefined) rows.unshift(`  project    ${project} (--project sets up another)`);
  return rows.join('\n');
}

/** What would keep the written files from being committed as they should be. */
export async function gitWarnings(
  { repository, installFolder }: RepositoryFacts,
  written: readonly OutputFile[],
): Promise<string[]> {
  if (!repository) return ['This is no git repository, so a run compares only with the one before it.'];
  const warnings: string[] = [];
  for (const path of written.map((file) => displayPath(repository.root, file.path)))
    if (!path.startsWith('../') && (await repository.ignores(path)))
      warnings.push(
        `git ignores ${path}, which must be committed. \`git check-ignore -v ${shellQuote(path)}\` shows the rule to change.`,
      );
  const modules = join(installFolder, 'node_modules');
  if (existsSync(modules) && !(await repository.ignores(modules)))
    warnings.push('git does not ignore node_modules, where we keep a cache. Add it to .gitignore.');
  return warnings;
}

export interface NextSteps extends ChangelogSetup {
  /** The config's folder, from where `init` was run. */
  readonly folder: string;
  readonly flags: readonly string[];
  readonly usesCodegen: boolean;
}

export function renderNextSteps({ packageManager }: RepositoryFacts, steps: NextSteps): string {
  const command = (name: string): string =>
    [COMMANDS_OF[packageManager].run, name, ...steps.flags.map((flag) => shellQuote(flag))].join(' ');
  const where = steps.folder === '.' ? '' : ` in ${steps.folder}`;
  const gate = command(steps.usesCodegen ? 'graphql-codegen' : 'graphql-changelog write');
  if (steps.role === 'client') {
    const check = `this stops at an operation that no longer fits`;
    return [
      steps.writeOn === 'change'
        ? `After an update of the API's schema, ${check}, or else writes the entry${where}:\n  ${gate}`
        : `When the API has changed, ${check}${where}:\n  ${gate}\nThis writes the entry, by hand or in a scheduled job:\n  ${command('graphql-changelog release')}`,
      `This lists what you use that is deprecated:\n  ${command('graphql-changelog deprecations')}`,
    ].join('\n');
  }
  if (steps.writeOn === 'change')
    return `After a change to the schema, this gates it and writes its entry${where}:\n  ${gate}`;
  return `After a change to the schema, this gates it${where}:\n  ${gate}\nAt a release, this writes the entry:\n  ${command('graphql-changelog release')}`;
}
