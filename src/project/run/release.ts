import { createEntry, markerFor } from '../../changelog/drafts/entry';
import { publishedFactsOf } from '../../changelog/drafts/past';
import { assertHistoryKept, previousIdOf } from '../../changelog/drafts/restore';
import { printChangelog, replaceDrafts, withDefaultTitle } from '../../changelog/drafts/update';
import { type Block, type Entry, isEntry } from '../../changelog/text/blocks';
import { joinLines } from '../../changelog/text/lines';
import { printEndMarker } from '../../changelog/text/marker';
import { bodyLines } from '../../changelog/text/notes';
import { headingsIn } from '../../changelog/text/placement';
import { approvalKey } from '../../gate/approvals';
import { assess, type Assessment, diff } from '../../gate/assess';
import type { Approval } from '../../gate/options';
import { leadChanges } from '../../report/sections';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { displayPath } from '../../sources/files/paths';
import { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listFirstFew } from '../../support/strings';
import { checkedSnapshot } from '../baseline/checked-snapshot';
import { withRecoveredDetails } from '../baseline/early-snapshot';
import { lastCommitOf } from '../baseline/last-commit';
import { readChangelog } from '../store/changelog-file';
import { approvalsAmong, notUsedBy, readPendingFiles } from '../store/pending';
import { recordedSources, withRecordedSources } from '../store/release-snapshot';
import { reportFiles } from '../store/reports';
import { snapshotFile } from '../store/snapshot';
import { type OutputFile, readCommitted, readStored } from '../store/stored-files';
import { knownOperations } from './inputs';
import { assertNoOverlap } from './plan';
import { previousOperations } from './previous-operations';
import type { Project } from './project';
import { withApprovalReasons } from './release-reasons';
import { assertHasLastRelease } from './stale-release';
import type { Workspace } from './workspace';

/** What `release` does for one changelog. */
export interface ReleasePlan {
  /**
   * `unfinished`: an interrupted release is completed. `done`: it is already written. `empty`: there is nothing to
   * release.
   */
  readonly state: 'new' | 'unfinished' | 'done' | 'empty';
  /** The entry's text, without its markers. */
  readonly text: string;
  /** The files to write, in an order that lets an interrupted release be finished. */
  readonly files: readonly OutputFile[];
  /** The paths of the note and approval files, to be deleted after `files` are written. */
  readonly consumed: readonly string[];
}

const NO_OUTPUT = { text: '', files: [], consumed: [] };

const bodyOf = ({ text }: Entry): string => `${joinLines(bodyLines(text)).trim().replaceAll('\r', '')}\n`;

function namesVersion(block: Block, version: string): boolean {
  const bare = (text: string): string => text.replace(/^v(?=\d)/i, '').toLowerCase();
  return headingsIn(block.text).some(({ level, text }) => {
    const title = bare(
      text
        .replace(/[\\`]|<small>/g, '')
        .replace(/^\[/, '')
        .replace(/^(version |release |\S+@)(?=v?\d)/i, ''),
    );
    const wanted = bare(version.replace(/^\S+@(?=v?\d)/, ''));
    return (
      level <= (isEntry(block) ? 2 : 3) && title.startsWith(wanted) && /^($|[\s\]:])/.test(title.slice(wanted.length))
    );
  });
}

export function versionTakenError(file: string, version: string): InputError {
  return new InputError(`${file} already has the version ${version}. Give a new one. Nothing was written.`);
}

async function isCommitted(search: FileSearch, output: string, { marker }: Entry): Promise<boolean> {
  const repository = search.repositories.containing(output);
  const head = await repository?.findCommit('HEAD');
  return (
    repository !== undefined &&
    head !== undefined &&
    ((await readCommitted(new GitTree(repository, head), output)) ?? '').includes(printEndMarker(marker.id))
  );
}

function warnOfUnapproved({ role, changes, uses }: Assessment, unplaced: readonly Approval[], warn: Warn): void {
  const failing = leadChanges(changes)
    .filter(({ fails }) => fails)
    .map(({ id }) => id);
  const broken = unique([...uses.broken.values()].flat().map(({ name }) => name));
  if (role === 'client' && broken.length > 0)
    warn(`The API no longer accepts ${listFirstFew(broken)}. The entry says why.`);
  if (role === 'owner' && failing.length > 0)
    warn(`Nobody approved ${listFirstFew(failing)}. The entry records it, since a release fails for no break.`);
  if (unplaced.length > 0)
    warn(
      `The reason for ${listFirstFew(unplaced.map(({ change }) => change))} is not in the entry, since no such change is left against the last release.`,
    );
}

/** Plans one entry for the net change since the last release. Writes nothing itself. */
export async function planRelease(
  project: Project,
  given: string | undefined,
  workspace: Workspace,
  warn: Warn,
  allowsExisting = false,
): Promise<ReleasePlan> {
  const { base, output, snapshot = '', settings, today } = project;
  const search = workspace.search(base, warn, settings.cache);
  const changelog = await readChangelog(search, output);
  const current = visibleSchema(project.current.schema, settings.audience, 'the current schema');
  const loader = workspace.baselineLoader(base, warn, undefined, settings.cache);
  const stored = await checkedSnapshot(loader, project, changelog, current);
  if (!stored) {
    throw new InputError(
      `The snapshot ${displayPath(base, snapshot)} of the last release is missing. Restore it from git, or for a first run use graphql-codegen or \`graphql-changelog write\`.`,
    );
  }

  const { schema: released = stored.schema } = await withRecoveredDetails(
    workspace.baselineLoader(base, warn, undefined, settings.cache),
    { ...project, settings: { ...settings, baselineFrom: 'release' } },
    { name: 'the last release', schema: stored.schema, files: [snapshot], commits: [] },
    current,
  );
  const schemaDiff = diff(visibleSchema(released, settings.audience, 'the last release'), current);
  const [from, to] = [schemaFingerprint(schemaDiff.before), schemaFingerprint(schemaDiff.after)];
  const entries = changelog.blocks.filter(isEntry);
  const [newest] = entries;
  const pending = readPendingFiles(base, output, warn);

  // The changelog is written first, so its newest entry shows how far a release got.
  const lacksSnapshot = newest !== undefined && stored.isBehind === true;
  if (lacksSnapshot && newest.marker.to !== to) {
    throw new InputError(
      `The release of ${newest.marker.date} in ${changelog.file} was cut off, and the schema has changed since. ` +
        `Take that entry out, then release again. If it is published, run \`graphql-changelog release\` on the schema that it was written for.`,
    );
  }
  const leftovers = pending.filter(({ key }) => newest?.marker.used.includes(key));
  const version = given ?? settings.version;
  const isNewestThisRelease = newest !== undefined && (version === undefined || namesVersion(newest, version));
  const isUnfinished =
    lacksSnapshot ||
    (isNewestThisRelease &&
      leftovers.length > 0 &&
      newest.marker.to === to &&
      !(await isCommitted(search, output, newest)));
  if (isUnfinished && !isNewestThisRelease)
    throw new InputError(
      `The last release in ${changelog.file} was cut off. Run \`graphql-changelog release\` without a version to finish it.`,
    );

  const earlier = isUnfinished ? entries.slice(1) : entries;
  const past = publishedFactsOf(earlier);
  const open = isUnfinished ? leftovers : notUsedBy(earlier, pending);
  // Skip approvals that an earlier entry has used: under `writeOn: change` their files stay on disk.
  const approvals = [...settings.allow, ...approvalsAmong(open)].filter(
    (approval) => !past.approvals.has(approvalKey(approval)),
  );
  const documents = await knownOperations(project, search, undefined);
  const previousDocuments =
    settings.role === 'client' && schemaDiff.changes.length > 0
      ? await previousOperations(
          search,
          [...project.pointers.documents, ...settings.operations],
          await lastCommitOf(search, [snapshot]),
        )
      : [];
  const { assessment, unplaced } = withApprovalReasons(
    assess(schemaDiff, { options: { ...settings, allow: [] }, documents, previousDocuments, today, past }),
    approvals,
  );
  const notes = open.filter(({ change }) => change === undefined).map(({ text }) => text);
  const heading = { title: settings.title, version, date: today };

  async function reportsAndSnapshot(): Promise<OutputFile[]> {
    const forReports = {
      settings: { ...settings, version },
      assessment,
      current,
      documents,
      published: undefined,
      hadDraft: false,
      // Reports are written before the snapshot, so an interrupted release that wrote the snapshot has them already.
      isNewEntry: !isUnfinished || newest?.marker.from === from,
    };
    const { content } = snapshotFile(base, snapshot, current);
    const sources = recordedSources(readStored(base, snapshot) ?? '', snapshot);
    return [
      ...(await reportFiles(base, forReports, warn)),
      { path: snapshot, content: withRecordedSources(content, snapshot, sources, base) },
    ];
  }
  if (isUnfinished && newest)
    return {
      state: 'unfinished',
      text: bodyOf(newest),
      files: await reportsAndSnapshot(),
      consumed: leftovers.map(({ path }) => path),
    };

  const isEmpty = assessment.changes.length + notes.length === 0;
  const existing = version === undefined ? undefined : changelog.blocks.find((block) => namesVersion(block, version));
  if (version !== undefined && existing) {
    if (allowsExisting) return { state: 'done', ...NO_OUTPUT, text: isEntry(existing) ? bodyOf(existing) : '' };
    if (isEmpty && isNewestThisRelease) return { state: 'done', ...NO_OUTPUT };
    throw versionTakenError(changelog.file, version);
  }
  if (isEmpty) return { state: 'empty', ...NO_OUTPUT };

  const used = open.map(({ key }) => key);
  await assertHasLastRelease(loader, project, changelog, { version, assessment, used, allowsExisting });
  warnOfUnapproved(assessment, unplaced, warn);
  const marker = {
    ...markerFor(assessment, heading, previousIdOf(entries)),
    approvals: unique(
      approvals
        .filter((approval) => !unplaced.includes(approval) || !settings.allow.includes(approval))
        .map(approvalKey),
    ).sort(),
    used,
  };
  let text = '';
  const create = (joined: string): Entry => {
    const entry = createEntry(marker, assessment, heading, joined, changelog.eol);
    text = bodyOf(entry);
    return entry;
  };
  const blocks = replaceDrafts(
    changelog,
    { blocks: withDefaultTitle(changelog, changelog.blocks), drafts: [] },
    create,
    notes,
  );
  assertHistoryKept(changelog.file, entries, blocks);
  const files = [{ path: output, content: printChangelog(changelog, blocks) }, ...(await reportsAndSnapshot())];
  assertNoOverlap(project, [], files, workspace.memory.outputOwners);
  return { state: 'new', text, files, consumed: pending.map(({ path }) => path) };
}
