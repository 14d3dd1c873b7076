import { REASON_PLACEHOLDER } from '../gate/approvals';
import type { Assessment } from '../gate/assess';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { asList, groupBy } from '../support/collections';
import { listWords, pluralize, shellQuote, shorten } from '../support/strings';
import { renderClientAbort } from './client/text';
import { groupByCause } from './sections';
import { inOneLine, NO_COLOURS, withNotes } from './terminal-text';
import { evidenceLines, headline } from './text';

// Limits on the message's size. Codegen cuts piped output near 64 KB, and nobody reads that far.
const MOST_WITH_EVIDENCE = 10;
const MOST_LISTED = 100;
const MOST_APPROVALS = 20;
const LONGEST_NOTE = 600;
const MOST_CHARACTERS_LISTED = 20_000;

export interface AbortMessage {
  /** One paragraph, for the error that a host shows in its task list. */
  readonly summary: string;
  readonly full: string;
}

/** The `approve` command line for these changes. `flags` make it use the same config and baseline as this run. */
export function approveCommand(failing: readonly GatedChange[], flags: readonly string[]): string {
  const ids = failing.length > MOST_APPROVALS ? ['--all'] : failing.map(({ id }) => id);
  return inOneLine(
    ['npx', 'graphql-changelog', 'approve', ...ids, ...flags, '--reason', REASON_PLACEHOLDER].map(shellQuote).join(' '),
  );
}

/** Says what failed the gate and what to do next. */
export function renderAbort(
  assessment: Assessment,
  baseline: string,
  changelog: string,
  flags: readonly string[] = [],
): AbortMessage {
  if (assessment.role === 'client') return renderClientAbort(assessment, baseline);
  const leads = groupByCause(assessment.changes);
  const breaksOperation = (change: GatedChange): boolean => hitsOf([change]).some(({ isBroken }) => isBroken);
  // What needs attention most comes first, where the evidence is shown.
  const rank = (change: GatedChange): number =>
    change.objection ? 0 : breaksOperation(change) ? 1 : change.level === 'breaking' ? 2 : 3;
  const failing = [...leads.keys()].filter(({ fails }) => fails).sort((a, b) => rank(a) - rank(b));
  const byLevel = groupBy(failing, ({ level }) => level);
  const counts = listWords([...byLevel].map(([level, { length }]) => pluralize(length, `${level} change`)));
  const title = inOneLine(`The schema has ${counts} against ${baseline}, so ${changelog} was not written.`);

  const listed: string[] = [];
  let characters = 0;
  for (const [index, change] of failing.slice(0, MOST_LISTED).entries()) {
    const evidence = index < MOST_WITH_EVIDENCE ? evidenceLines(change, leads.get(change) ?? []) : [];
    const notes = [...evidence, ...asList(change.objection)].map((note) => shorten(note, LONGEST_NOTE));
    listed.push(withNotes(`- ${headline(assessment, change, NO_COLOURS)}`, notes, NO_COLOURS));
    if ((characters += listed.at(-1)?.length ?? 0) > MOST_CHARACTERS_LISTED) break;
  }
  const unlisted = failing.length - listed.length;
  const unapproved = failing.length - MOST_APPROVALS;
  const full = [
    title,
    '',
    ...listed,
    ...(unlisted > 0 ? [`  … and ${unlisted} more. \`graphql-changelog diff <before> <after>\` lists them all.`] : []),
    '',
    'Undo the change, or keep the old element and mark it @deprecated.',
    'To accept a change, run this with your reason, and commit the file that it writes:',
    '',
    `  ${approveCommand(failing, flags)}`,
    '',
    'Or give your reason in these lines and add them to the options:',
    '',
    'allow:',
    ...failing.slice(0, MOST_APPROVALS).map(({ id }) => `  - change: "${id}"\n    reason: "${REASON_PLACEHOLDER}"`),
    ...(unapproved > 0 ? ['', `The next run prints the lines for the other ${unapproved}.`] : []),
    '',
    'To record every change without failing, set `failOn: never`.',
  ];
  const first = failing[0] && headline(assessment, failing[0], NO_COLOURS);
  return { summary: `${title} ${failing.length > 1 ? 'The first: ' : ''}${first}`, full: full.join('\n') };
}
