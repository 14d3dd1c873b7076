import { indexById } from '../diff/compare/finding';
import type { Decided } from '../gate/gate';
import { SEVERITY } from '../gate/levels';
import { removalNotice } from '../schema/deprecation/promise';
import { memberAt } from '../schema/model/coordinate';
import { groupBy, memoized } from '../support/collections';
import { count, listWords, shortenProse } from '../support/words';

export const SECTION_TITLES = ['Breaking', 'Dangerous', 'Deprecated', 'Added', 'Changed'] as const;
export type Section = (typeof SECTION_TITLES)[number];

const ADDS_SOMETHING =
  /^(type|root|field|(required-)?(argument|input-field)|enum-value|union-member|implementation|directive)-added$/;

export const isAddition = ({ rule }: Decided): boolean => ADDS_SOMETHING.test(rule);
const SAYS_DEPRECATED =
  /\[deprecated\]|^deprecated\b|[.:] deprecated[:.]|\b(?:this \w{1,20}|it) (?:is deprecated|will be removed)|\b is deprecated and will be removed/i;

/** What a description says of the element's end, from the sentence in which that starts. */
function noticeIn(description: string | undefined): string | undefined {
  const notice = removalNotice(description);
  if (notice) return `${notice.text.replace(/\.?$/, '.')} Removal on ${notice.date}.`;
  const start = description === undefined ? -1 : description.search(SAYS_DEPRECATED);
  if (description === undefined || start < 0) return undefined;
  const isMidSentence = description.startsWith(' ', start);
  const from = isMidSentence ? description.lastIndexOf('. ', start) : start;
  return shortenProse(description.slice(Math.max(from, 0)).replace(/^[.:] /, ''), 240);
}

/** A deprecation that only a description tells: one that is new, or has another day. */
export const newNotice = memoized(({ rule, level, was, now, path }: Decided): string | undefined => {
  if (level !== 'safe' || !rule.startsWith('description-') || memberAt(path)?.deprecation !== undefined)
    return undefined;
  const notice = noticeIn(now);
  return notice && (noticeIn(was) === undefined || removalNotice(was)?.date !== removalNotice(now)?.date)
    ? notice
    : undefined;
});

export const isDescriptionEdit = (change: Decided): boolean =>
  change.level === 'safe' && change.rule.startsWith('description-') && newNotice(change) === undefined;

export function sectionOf(change: Decided): Section {
  if (change.level !== 'safe') return change.level === 'breaking' ? 'Breaking' : 'Dangerous';
  if (change.rule === 'deprecation-added' || newNotice(change)) return 'Deprecated';
  return isAddition(change) ? 'Added' : 'Changed';
}

/** Each change that needs saying, with those that merely follow from it. One that is worse than its cause needs saying. */
export function byCause(changes: readonly Decided[], isNews?: (change: Decided) => boolean): Map<Decided, Decided[]> {
  const byId = indexById(changes);
  const leadOf = (change: Decided): Decided => {
    const cause = isNews?.(change) ? undefined : byId.get(change.cause ?? '');
    const lead = cause && leadOf(cause);
    return lead && SEVERITY[lead.level] >= SEVERITY[change.level] && (lead.fails || !change.fails) ? lead : change;
  };
  const groups = groupBy(changes, leadOf);
  return new Map(
    changes.flatMap((lead) =>
      groups.has(lead) ? [[lead, (groups.get(lead) ?? []).filter((change) => change !== lead)]] : [],
    ),
  );
}

/** The changes that need saying. */
export const leadsOf = memoized((changes: readonly Decided[]): readonly Decided[] => [...byCause(changes).keys()]);

export const COUNTS_LINE = /^(\d+ ((breaking |dangerous |other )?change|deprecation|addition)s?(, | and |\.$))+$/;

/** `2 breaking changes, 1 deprecation and 5 additions.` */
export function countsLine(leads: Iterable<Decided>): string {
  const bySection = groupBy(leads, sectionOf);
  const nouns: Record<Section, string> = {
    Breaking: 'breaking change',
    Dangerous: 'dangerous change',
    Deprecated: 'deprecation',
    Added: 'addition',
    Changed: bySection.size > 1 ? 'other change' : 'change',
  };
  const counts = SECTION_TITLES.flatMap((section) => {
    const amount = bySection.get(section)?.length;
    return amount ? count(amount, nouns[section]) : [];
  });
  return counts.length === 0 ? 'No changes.' : `${listWords(counts)}.`;
}
