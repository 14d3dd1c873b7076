import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { DraftSplit } from '../../changelog/drafts/split-drafts';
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

/**
 * The start of a changeset's file name. It differs for each changelog, so two audiences with the same change do not
 * collide.
 */
export function changesetPrefix(folder: string, changelog: string): string {
  return `graphql-${hash(displayPath(folder, changelog) + displayPath(changelog, folder), 4)}-`;
}

/** The files for the Changesets tool (`reports.changeset`) that go with one changelog under `writeOn: change`. */
export class Changesets {
  private readonly folder: string;
  private readonly prefix: string;
  /** The markers of drafts whose changeset no published entry shares. */
  private readonly draftMarkers: readonly EntryMarker[];

  constructor(
    private readonly base: string,
    private readonly settings: ChangesetSettings,
    changelog: string,
    private readonly split: DraftSplit,
  ) {
    this.folder = changesetFolder(base, settings);
    this.prefix = changesetPrefix(this.folder, changelog);
    this.draftMarkers = split.drafts
      .map(({ marker }) => marker)
      .filter(({ changeset }) => changeset !== undefined && !this.isPublished(changeset));
  }

  /** The settings that affect a changeset. An entry is rewritten when they change. */
  get identity(): string {
    return this.prefix + this.settings.package;
  }

  /**
   * The changeset name for an entry. A draft's existing file is reused. If a release has consumed it, the name is kept
   * only while the schema is the same, so that further changes get a new changeset.
   */
  nameFor({ id, to }: EntryMarker): string {
    const consumed = this.draftMarkers.find((marker) => marker.to === to && marker.changeset?.startsWith(this.prefix));
    return this.unconsumedNames()[0] ?? consumed?.changeset ?? this.prefix + id.slice(0, 8);
  }

  async files(entry: Entry | undefined, assessment: Assessment, commit: GitTree | undefined): Promise<OutputFile[]> {
    const name = entry?.marker.changeset;
    const stored = name && readStored(this.base, this.pathOf(name));
    const isConsumed = stored === undefined && this.draftMarkers.some(({ changeset }) => changeset === name);
    const isRewritten = !this.split.drafts.some((draft) => draft === entry);
    const content = isRewritten && !isConsumed ? renderChangeset(assessment, this.settings.package) : stored;
    const retired = this.unconsumedNames().filter((other) => other !== name);
    return [
      ...(name && content ? [{ path: this.pathOf(name), content }] : []),
      ...retired.map((other) => ({ path: this.pathOf(other), content: EMPTY_CHANGESET })),
      ...(await this.publishedVersions(commit)),
    ];
  }

  /**
   * A stacked branch rewrites its parent branch's changeset as part of its own draft. Once the parent is published,
   * this restores the published content.
   */
  private async publishedVersions(commit: GitTree | undefined): Promise<OutputFile[]> {
    const shared = this.split.drafts.flatMap(({ marker: { changeset } }) =>
      changeset && this.isPublished(changeset) ? this.pathOf(changeset) : [],
    );
    const files = shared
      .filter((path) => existsSync(path))
      .map(async (path) => (commit ? [{ path, content: (await readCommitted(commit, path)) ?? EMPTY_CHANGESET }] : []));
    return (await Promise.all(files)).flat();
  }

  /** The names of the drafts' changesets that are still on disk, so no release has consumed them. */
  private unconsumedNames(): string[] {
    return [
      ...new Set(
        this.draftMarkers.flatMap(({ changeset = '' }) => (existsSync(this.pathOf(changeset)) ? changeset : [])),
      ),
    ];
  }

  private isPublished(name: string): boolean {
    return this.split.history.some(({ marker }) => marker.changeset === name);
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.md`);
  }
}
