import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Entry } from '../changelog/blocks';
import type { Survey } from '../changelog/survey';
import { displayPath } from '../load/file-tree';
import type { LoadContext } from '../load/workspace';
import type { Reports } from '../options/types';
import { EMPTY_CHANGESET, renderChangeset } from '../render/changeset';
import { hash } from '../support/hash';
import type { Assessment } from './assess';
import { type OutputFile, readStored } from './stored-files';

type Settings = NonNullable<Reports['changeset']>;

/** In a monorepo, changesets are kept at the root, above the package that codegen runs in. */
function folderOf({ base, workspace }: LoadContext, { dir }: Settings): string {
  if (dir !== undefined) return resolve(base, dir);
  const root = workspace.repositoryOf(base)?.root ?? base;
  for (let folder = base; folder.startsWith(root); folder = resolve(folder, '..')) {
    if (existsSync(join(folder, '.changeset'))) return join(folder, '.changeset');
    if (folder === root) break;
  }
  return join(base, '.changeset');
}

/** The changesets of one changelog. Those of published entries are never touched. */
export class Changesets {
  private readonly folder: string;
  /** The drafts' own files that no release has consumed. */
  private readonly open: string[];

  constructor(
    private readonly context: LoadContext,
    private readonly settings: Settings,
    private readonly changelog: string,
    { drafts, history }: Survey,
  ) {
    this.folder = folderOf(context, settings);
    const published = new Set(history.map(({ marker }) => marker.changeset));
    this.open = drafts
      .flatMap(({ marker }) => marker.changeset ?? [])
      .filter((name) => !published.has(name) && existsSync(this.pathOf(name)));
  }

  /** The name for an entry that is being written. Two audiences with the same change get two names. */
  nameFor(entryId: string): string {
    return this.open[0] ?? `graphql-${hash(`${displayPath(this.folder, this.changelog)} ${entryId}`, 10)}`;
  }

  /** An entry that was not rewritten keeps its file as it is, and does not get back one that is gone. */
  files(entry: Entry | undefined, isRewritten: boolean, assessment: Assessment): OutputFile[] {
    const name = entry?.marker.changeset;
    const content =
      name &&
      (isRewritten ? renderChangeset(assessment, this.settings.package) : readStored(this.context, this.pathOf(name)));
    const retired = this.open
      .filter((other) => other !== name)
      .map((other) => ({ path: this.pathOf(other), content: EMPTY_CHANGESET }));
    return name && content ? [{ path: this.pathOf(name), content }, ...retired] : retired;
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.md`);
  }
}
