import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Survey } from '../../changelog/drafts/survey';
import type { Entry } from '../../changelog/text/blocks';
import type { EntryMarker } from '../../changelog/text/marker';
import type { Assessment } from '../../gate/assess';
import { EMPTY_CHANGESET, renderChangeset } from '../../report/changeset';
import { displayPath } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import { hash } from '../../support/hash';
import type { Reports } from './options';
import { type OutputFile, readCommitted, readStored } from './stored-files';

export type ChangesetSettings = NonNullable<Reports['changeset']>;

/** In a monorepo, changesets are kept at the root, above the package that codegen runs in. */
export function changesetFolder(base: string, { dir }: ChangesetSettings): string {
  if (dir !== undefined) return resolve(base, dir);
  const root = findRepositoryRoot(base) ?? base;
  for (let folder = base; folder.startsWith(root); folder = resolve(folder, '..')) {
    if (existsSync(join(folder, '.changeset'))) return join(folder, '.changeset');
    if (folder === root) break;
  }
  return join(base, '.changeset');
}

/** Differs between two changelogs, such as two audiences with the same change, and between two folders. */
export function changesetPrefix(folder: string, changelog: string): string {
  return `graphql-${hash(displayPath(folder, changelog) + displayPath(changelog, folder), 4)}-`;
}

/** The changesets of one changelog. */
export class Changesets {
  private readonly folder: string;
  private readonly prefix: string;
  /** The drafts' files that no published entry has too. */
  private readonly own: readonly EntryMarker[];

  constructor(
    private readonly base: string,
    private readonly settings: ChangesetSettings,
    changelog: string,
    private readonly survey: Survey,
  ) {
    this.folder = changesetFolder(base, settings);
    this.prefix = changesetPrefix(this.folder, changelog);
    this.own = survey.drafts
      .map(({ marker }) => marker)
      .filter(({ changeset }) => changeset !== undefined && !this.isPublished(changeset));
  }

  /** What an entry's changeset is made from, beside its changes. */
  get identity(): string {
    return this.prefix + this.settings.package;
  }

  /** The name for an entry that is being written. A release that took the draft's file has used up only that schema. */
  nameFor({ id, to }: EntryMarker): string {
    const consumed = this.own.find((marker) => marker.to === to && marker.changeset?.startsWith(this.prefix));
    return this.openNames()[0] ?? consumed?.changeset ?? this.prefix + id.slice(0, 8);
  }

  async files(entry: Entry | undefined, assessment: Assessment, commit: GitTree | undefined): Promise<OutputFile[]> {
    const name = entry?.marker.changeset;
    const stored = name && readStored(this.base, this.pathOf(name));
    const isConsumed = stored === undefined && this.own.some(({ changeset }) => changeset === name);
    const isRewritten = !this.survey.drafts.some((draft) => draft === entry);
    const content = isRewritten && !isConsumed ? renderChangeset(assessment, this.settings.package) : stored;
    const retired = this.openNames().filter((other) => other !== name);
    return [
      ...(name && content ? [{ path: this.pathOf(name), content }] : []),
      ...retired.map((other) => ({ path: this.pathOf(other), content: EMPTY_CHANGESET })),
      ...(await this.publishedVersions(commit)),
    ];
  }

  /** A branch on top of another has rewritten that one's changeset as its draft. Once published, it is put back. */
  private async publishedVersions(commit: GitTree | undefined): Promise<OutputFile[]> {
    const shared = this.survey.drafts.flatMap(({ marker: { changeset } }) =>
      changeset && this.isPublished(changeset) ? this.pathOf(changeset) : [],
    );
    const files = shared
      .filter((path) => existsSync(path))
      .map(async (path) => (commit ? [{ path, content: (await readCommitted(commit, path)) ?? EMPTY_CHANGESET }] : []));
    return (await Promise.all(files)).flat();
  }

  /** The drafts' own files that no release has consumed. */
  private openNames(): string[] {
    return [
      ...new Set(this.own.flatMap(({ changeset = '' }) => (existsSync(this.pathOf(changeset)) ? changeset : []))),
    ];
  }

  private isPublished(name: string): boolean {
    return this.survey.history.some(({ marker }) => marker.changeset === name);
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.md`);
  }
}
