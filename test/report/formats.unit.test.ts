import { expect, test } from 'vitest';
import { renderAbort } from '../../src/report/abort';
import { annotationsOf } from '../../src/report/annotations';
import { renderComment } from '../../src/report/pull-request-comment';
import { renderAnnotation } from '../../src/report/github';
import { escapeHtml } from '../../src/report/html/escape';
import { renderHtml } from '../../src/report/html/page';
import { NO_COLOURS } from '../../src/report/terminal-text';
import { renderText } from '../../src/report/text';
import { assessmentWith } from '../helpers/hostile-text';

const ASSESSMENT = assessmentWith('<img src=x>');
const ALL = ['Query.gone', 'Query.fresh', 'Query.old'];

test('the HTML page names each change, and shows markup from a schema as text', () => {
  const page = renderHtml(ASSESSMENT, {});
  for (const coordinate of ALL) expect(page).toContain(coordinate);
  expect(page).toMatch(/(&lt;|&#60;)img src=x/);
  expect(page).not.toContain('<img');
});

test('a terminal and a comment name each change', () => {
  const comment = renderComment([{ label: '', assessment: ASSESSMENT, approveFlags: [] }], 65_536);
  for (const text of [renderText(ASSESSMENT, NO_COLOURS), comment])
    for (const coordinate of ALL) expect(text).toContain(coordinate);
});

test('a change that fails is named in the abort, and is an error among the annotations', () => {
  const changes = ASSESSMENT.changes.map((change) => ({ ...change, fails: change.coordinate === 'Query.gone' }));
  const failed = { ...ASSESSMENT, changes };
  expect(renderAbort(failed, 'main', 'CHANGELOG.md').full).toContain('Query.gone');
  expect(
    annotationsOf(failed)
      .map(renderAnnotation)
      .join('')
      .match(/^::error .*/gm),
  ).toEqual([expect.stringContaining('Query.gone')]);
});

test('text cannot end an HTML attribute or start a tag', () => {
  expect(escapeHtml(`"'<>&`)).toBe('&#34;&#39;&#60;&#62;&#38;');
});
