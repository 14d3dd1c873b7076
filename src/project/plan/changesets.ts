import { join } from 'node:path';
import type { Entry } from '../../changelog/text/blocks';
import type { EntryMarker } from '../../changelog/text/marker';
import type { Assessment } from '../../gate/assess';
import { EMPTY_CHANGESET, renderChangeset } from '../../report/changeset';
import { displayPath } from '../../sources/files/paths';
import { unique } from '../../support/collections';
import { hash } from '../../support/hash';
import type { ChangesetSettings } from '../store/options';
import type { OutputFile } from '../store/stored-files';
import type { PlanInputs, SideFiles } from './inputs';

/**
 * The start of a changeset's file name. It differs for each changelog, so two audiences with the same change do not
 * collide.
 */
export function changesetPrefix({ project, files }: PlanInputs): string {
  const [changelog, folder = ''] = [project.output, files.changesetFolder];
  return `graphql-${hash(displayPath(folder, changelog) + displayPath(changelog, folder), 4)}-`;
}

/** The files for the Changesets tool (`reports.changeset`) that go with one changelog under `writeOn: change`. */
export class Changesets {
  private readonly stored: SideFiles;
  private readonly prefix: string;
  /** The markers of drafts whose changeset no published entry shares. */
  private readonly draftMarkers: readonly EntryMarker[];

  constructor(
    inputs: PlanInputs,
    private readonly settings: ChangesetSettings,
    private readonly drafts: readonly Entry[],
    private readonly published: readonly Entry[],
  ) {
    this.stored = inputs.files;
    this.prefix = changesetPrefix(inputs);
    this.draftMarkers = drafts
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

  files(entry: Entry | undefined, assessment: Assessment): OutputFile[] {
    const name = entry?.marker.changeset;
    const stored = name && this.stored.onDisk.get(this.pathOf(name));
    const isConsumed = stored === undefined && this.draftMarkers.some(({ changeset }) => changeset === name);
    const isRewritten = !this.drafts.some((draft) => draft === entry);
    const content = isRewritten && !isConsumed ? renderChangeset(assessment, this.settings.package) : stored;
    const retired = this.unconsumedNames().filter((other) => other !== name);
    return [
      ...(name && content ? [{ path: this.pathOf(name), content }] : []),
      ...retired.map((other) => ({ path: this.pathOf(other), content: EMPTY_CHANGESET })),
      ...this.publishedVersions(),
    ];
  }

  /**
   * A stacked branch rewrites its parent branch's changeset as part of its own draft. Once the parent is published,
   * this restores the published content.
   */
  private publishedVersions(): OutputFile[] {
    const [commit] = this.stored.published;
    return this.drafts.flatMap(({ marker: { changeset } }) => {
      const path = this.pathOf(changeset ?? '');
      const isShared = changeset !== undefined && this.isPublished(changeset) && this.stored.onDisk.has(path);
      return commit && isShared ? { path, content: commit.texts.get(path) ?? EMPTY_CHANGESET } : [];
    });
  }

  /** The names of the drafts' changesets that are still on disk, so no release has consumed them. */
  private unconsumedNames(): string[] {
    const names = unique(this.draftMarkers.map(({ changeset = '' }) => changeset));
    return names.filter((name) => this.stored.onDisk.has(this.pathOf(name)));
  }

  private isPublished(name: string): boolean {
    return this.published.some(({ marker }) => marker.changeset === name);
  }

  private pathOf(name: string): string {
    return join(this.stored.changesetFolder ?? '', `${name}.md`);
  }
}
