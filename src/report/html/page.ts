import type { Level } from '../../diff/compare/difference';
import type { Assessment } from '../../gate/assess';
import { bumpOf } from '../../gate/gate';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { capitalize } from '../../schema/model/nouns';
import { groupBy } from '../../support/collections';
import { hash } from '../../support/hash';
import { countsOf, partToTell } from '../client/view';
import type { EntryHeading } from '../markdown';
import { groupByCause, inSections, sectionOf } from '../sections';
import { renderChange } from './change';
import { escapeHtml } from './escape';
import { SCRIPT } from './script';
import { STYLE } from './style';

const LEVELS: readonly Level[] = ['breaking', 'dangerous', 'safe'];

/**
 * Reads a page's stamp: the new schema's fingerprint and a hash of the content. It tells whether the page is up to
 * date, even after a formatter ran.
 */
export function htmlStamp(html: string): string | undefined {
  // A truncated page still has the stamp in its head, but must not pass as up to date.
  if (!html.includes('</html>')) return undefined;
  return /<meta\s+name="graphql-changelog"\s+content="([^"]*)"/.exec(html)?.[1];
}

/** One file that needs no network. It has no date, so the same inputs give the same bytes. */
export function renderHtml(whole: Assessment, { title, version }: Omit<EntryHeading, 'date'>): string {
  const assessment = partToTell(whole);
  const leads = groupByCause(assessment.changes);
  const byLevel = groupBy(leads.keys(), ({ level }) => level);
  const [before, after] = [schemaFingerprint(assessment.before), schemaFingerprint(assessment.after)];
  const heading = escapeHtml([version, title].filter(Boolean).join(': ') || 'Schema changes');

  const sections = inSections(leads.keys(), sectionOf).flatMap(([section, changes]) => {
    const rows = changes.map((change) => renderChange(assessment, change, leads.get(change) ?? []));
    return [`<section class="${changes[0]?.level}"><h2>${section}</h2>`, ...rows, '</section>'];
  });
  const filters = LEVELS.map(
    (level) =>
      `<label class="${level}"><input type="checkbox" name="${level}" checked> ${capitalize(level)} (${byLevel.get(level)?.length ?? 0})</label>`,
  );
  const body = `<header>
<h1>${heading}</h1>
<p>${countsOf(whole)}</p>
<p class="quiet">From <code>${before.slice(0, 7)}</code> to <code>${after.slice(0, 7)}</code>. Version bump: ${bumpOf(assessment.changes)}.</p>
</header>
<form role="search" hidden>
<input type="search" name="search" placeholder="Search (press /)" aria-label="Search the changes" autocomplete="off">
${filters.join('\n')}
<output name="status" class="quiet" aria-live="polite"></output>
</form>
<main>
${sections.join('\n')}
</main>`;

  // The script is allowed as inline, not by its hash, since a formatter may rewrite it.
  return `<!doctype html>
<!-- prettier-ignore -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<meta name="graphql-changelog" content="${after} ${hash(body, 16)}">
<link rel="icon" href="data:,">
<title>${heading}</title>
<style>${STYLE}</style>
</head>
<body>
${body}
<script>${SCRIPT}</script>
</body>
</html>
`;
}
