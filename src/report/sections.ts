import { indexById } from '../diff/compare/raw-change';
import { isAbout, isAddition, isNewDeprecation } from '../diff/compare/traits';
import type { GatedChange } from '../gate/gate';
import { SEVERITY } from '../gate/levels';
import type { Acceptance } from '../gate/policy-types';
import { upcomingChangeNotice } from '../schema/deprecation/removal-promise';
import { elementAt } from '../schema/model/coordinate';
import { groupBy, memoized } from '../support/collections';
import { listWords, pluralize, shortenProse } from '../support/strings';

// Sorts changes into the sections of an entry, and groups them by cause. Every report format uses this.

export const SECTION_TITLES = ['Breaking', 'Dangerous', 'Deprecated', 'Added', 'Changed'] as const;
export type Section = (typeof SECTION_TITLES)[number];

const SAYS_DEPRECATED =
  /\[deprecated\]|^deprecated\b|[.:] deprecated[:.]|\b(?:this \w{1,20}|it) (?:is deprecated|will be removed)|\b is deprecated and will be removed/i;

/** The deprecation notice in a description, from the sentence in which it starts. */
function noticeIn(description: string | undefined): string | undefined {
  const notice = upcomingChangeNotice(description);
  if (notice) return `${notice.text.replace(/\.?$/, '.')} Removal on ${notice.date}.`;
  const start = description === undefined ? -1 : description.search(SAYS_DEPRECATED);
  if (description === undefined || start < 0) return undefined;
  const isMidSentence = description.startsWith(' ', start);
  const from = isMidSentence ? description.lastIndexOf('. ', start) : start;
  return shortenProse(description.slice(Math.max(from, 0)).replace(/^[.:] /, ''), 240);
}

/**
 * The deprecation notice that a change adds to a description, or gives another removal date. Undefined if the element
 * has `@deprecated`.
 */
export const newDeprecationNotice = memoized((change: GatedChange): string | undefined => {
  const { level, was, now, path } = change;
  if (level !== 'safe' || !isAbout(change, 'description') || elementAt(path)?.deprecation !== undefined)
    return undefined;
  const notice = noticeIn(now);
  return notice && (noticeIn(was) === undefined || upcomingChangeNotice(was)?.date !== upcomingChangeNotice(now)?.date)
    ? notice
    : undefined;
});

export const isDescriptionEdit = (change: GatedChange): boolean =>
  change.level === 'safe' && isAbout(change, 'description') && newDeprecationNotice(change) === undefined;

export function sectionOf(change: GatedChange): Section {
  if (change.level !== 'safe') return change.level === 'breaking' ? 'Breaking' : 'Dangerous';
  if (isNewDeprecation(change) || newDeprecationNotice(change)) return 'Deprecated';
  return isAddition(change) ? 'Added' : 'Changed';
}

/** The sections that have any of the items, in their order. */
export function inSections<T>(items: Iterable<T>, sectionOfItem: (item: T) => Section): [Section, T[]][] {
  return [...groupBy(items, sectionOfItem)].sort(([a], [b]) => SECTION_TITLES.indexOf(a) - SECTION_TITLES.indexOf(b));
}

/** The word before the reason why a change passes. */
export const acceptanceLabel = ({ by }: Acceptance): string => (by === 'approval' ? 'Approved' : 'Allowed');

/**
 * Maps each lead change to its followers, the changes that merely result from it. A change leads if it has no cause, is
 * more severe than its cause, fails the gate while its cause passes, or is picked by `isAlwaysLead`.
 */
export function groupByCause(
  changes: readonly GatedChange[],
  isAlwaysLead?: (change: GatedChange) => boolean,
): Map<GatedChange, GatedChange[]> {
  const byId = indexById(changes);
  const leadOf = (change: GatedChange): GatedChange => {
    const cause = isAlwaysLead?.(change) ? undefined : byId.get(change.cause ?? '');
    const lead = cause && leadOf(cause);
    return lead && SEVERITY[lead.level] >= SEVERITY[change.level] && (lead.fails || !change.fails) ? lead : change;
  };
  const groups = groupBy(changes, leadOf);
  const followersOf = (lead: GatedChange): GatedChange[] => (groups.get(lead) ?? []).filter((each) => each !== lead);
  return new Map(changes.filter((change) => groups.has(change)).map((lead) => [lead, followersOf(lead)]));
}

/** The changes that do not merely follow from another. See `groupByCause`. */
export const leadChanges = memoized((changes: readonly GatedChange[]): readonly GatedChange[] => [
  ...groupByCause(changes).keys(),
]);

const COUNTS = String.raw`(\d+ ((breaking |dangerous |other )?change|deprecation|addition)s?(, | and |\.))+`;
/** Matches each sentence that `countsLine` or `clientCountsLine` gives for some changes. */
export const COUNTS_LINE = new RegExp(
  String.raw`^(${COUNTS}|This project meets ${COUNTS}( \d+ more (does|do) not concern it\.)?|Nothing concerns this project, out of \d+ changes?\.)$`,
);

/** `2 breaking changes, 1 deprecation and 5 additions.` */
export function countsLine(leads: Iterable<GatedChange>): string {
  const sections = inSections(leads, sectionOf);
  const nouns: Record<Section, string> = {
    Breaking: 'breaking change',
    Dangerous: 'dangerous change',
    Deprecated: 'deprecation',
    Added: 'addition',
    Changed: sections.length > 1 ? 'other change' : 'change',
  };
  const counts = sections.map(([section, { length }]) => pluralize(length, nouns[section]));
  return counts.length === 0 ? 'No changes.' : `${listWords(counts)}.`;
}

/** The counts of what concerns a client, and of the `rest`. */
export function clientCountsLine(leads: readonly GatedChange[], rest: number): string {
  if (leads.length === 0)
    return rest === 0 ? countsLine([]) : `Nothing concerns this project, out of ${pluralize(rest, 'change')}.`;
  return `This project meets ${countsLine(leads)}${rest === 0 ? '' : ` ${pluralize(rest, 'more does', 'more do')} not concern it.`}`;
}
