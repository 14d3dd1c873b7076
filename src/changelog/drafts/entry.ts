import type { OperationUse } from '../../diff/operations/use-index';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { partToTell } from '../../report/client/view';
import { type EntryHeading, renderMarkdown } from '../../report/markdown';
import { ignoredByPrettier } from '../../report/markdown-text';
import { deprecationMessage } from '../../schema/deprecation/removal-promise';
import { elementAt } from '../../schema/model/coordinate';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { asList, memoized, unique } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Entry } from '../text/blocks';
import { entryId, type EntryMarker, printEndMarker, printEntryMarker } from '../text/marker';
import { sectionBits } from '../text/notes';

const isDeprecated = (path: GatedChange['before']): boolean => deprecationMessage(elementAt(path)) !== undefined;

/**
 * What the content hash records of the operations that a change hits. Many changes can share one long list, so that is
 * reduced to a hash.
 */
const factsOfHits = memoized((hits: GatedChange['hits']): string | string[] => {
  const facts = hits.map(({ operation, isBroken }) => `${operation.name} ${isBroken}`).sort();
  return facts.length > 1000 ? hash(facts.join('\n'), 16) : facts;
});

/** What a client's entry says of its operations. It holds no position, so an edit that moves lines changes nothing. */
function factsOfUses({ role, uses }: Assessment): unknown[] {
  if (role !== 'client') return [];
  const factsOf = memoized((users: readonly OperationUse[]) =>
    hash(
      users
        .map(({ operation, kind }) => `${operation.name} ${kind} ${uses.previous.has(operation)}`)
        .sort()
        .join(),
      16,
    ),
  );
  return [
    [...uses.users].map(([id, { list }]) => [id, factsOf(list)]),
    [...uses.broken.keys()].sort(),
    [...uses.nearbyAdditions],
    [...uses.typeDifferences.values()].flat().map(({ id }) => id),
  ];
}

interface DraftHeading extends EntryHeading {
  /** The options that are set, and that the table of options marks as `hashed`. */
  readonly hashedOptions?: Readonly<Record<string, unknown>>;
}

/**
 * A hash of what an entry says, except its date and wording: neither a new day nor an upgrade of this package should
 * rewrite a draft. So `title` and `version` keep their places, and any other option counts only once it is set.
 */
function contentHash(
  assessment: Assessment,
  { title, version, hashedOptions = {} }: DraftHeading,
  changesetIdentity: string | undefined,
): string {
  const facts = assessment.changes.map(({ id, level, accepted, hits }) => [
    id,
    level,
    accepted?.by === 'approval' ? accepted.reason : accepted?.by,
    factsOfHits(hits),
  ]);
  const options = Object.entries(hashedOptions).filter(([name]) => name !== 'title' && name !== 'version');
  const optional = [...asList(changesetIdentity), ...factsOfUses(assessment), ...options];
  return hash(JSON.stringify([title, version, facts, ...optional]), 8);
}

/** `previous` is the id of the entry below. */
export function markerFor(
  assessment: Assessment,
  heading: DraftHeading,
  previous: string | undefined,
  changesetIdentity?: string,
): EntryMarker {
  const [from, to] = [schemaFingerprint(assessment.before), schemaFingerprint(assessment.after)];
  const coordinates = (keeps: (change: GatedChange) => boolean): string[] =>
    unique(
      partToTell(assessment)
        .changes.filter(keeps)
        .map(({ coordinate }) => coordinate),
    );
  return {
    id: entryId(from, to, previous),
    date: heading.date,
    from,
    to,
    hash: contentHash(assessment, heading, changesetIdentity),
    sections: 0,
    used: [],
    approvals: assessment.usedApprovals,
    deprecated: coordinates(({ before, after }) => isDeprecated(after) && !isDeprecated(before)),
    undeprecated: coordinates(({ rule }) => rule === 'deprecation-removed'),
  };
}

/** Without changes or notes to show, an entry is just its markers, which tell the next run where the schema stands. */
export function createEntry(
  planned: EntryMarker,
  assessment: Assessment,
  heading: EntryHeading,
  notes = '',
  eol = '\n',
): Entry {
  const body =
    assessment.changes.length === 0 && notes === ''
      ? ''
      : renderMarkdown(assessment, heading).trimEnd().replaceAll('\n', eol);
  const marker = { ...planned, sections: sectionBits(body) };
  const text = [body, notes].filter(Boolean).join(eol + eol);
  const paragraphs = [printEntryMarker(marker), text && ignoredByPrettier(text, eol), printEndMarker(marker.id)].filter(
    Boolean,
  );
  return { kind: 'entry', marker, text: paragraphs.join(eol + eol) + eol };
}
