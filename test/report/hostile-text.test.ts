import { describe, expect, test } from 'vitest';
import { parseChangelog } from '../../src/changelog/parse';
import { renderAbort } from '../../src/report/abort';
import { annotationsOf } from '../../src/report/annotations';
import { renderComment } from '../../src/report/pull-request-comment';
import { renderAnnotation } from '../../src/report/github';
import { renderHtml } from '../../src/report/html/page';
import { escapeText } from '../../src/report/markdown-text';
import { renderJson, toReport } from '../../src/report/report';
import { NO_COLOURS } from '../../src/report/terminal-text';
import { renderText } from '../../src/report/text';
import { assessmentWith, entryWith, hostileTexts, markdown } from '../helpers/hostile-text';

describe('text stays text', () => {
  /** The document's structure and markup, without its words and code spans. */
  const skeleton = (text) =>
    markdown
      .parse(text, {})
      .flatMap((token) => [token, ...(token.children ?? [])])
      .filter(({ type, content }) => !['text', 'code_inline'].includes(type) && !/^<(\/?code|wbr \/)>$/.test(content))
      .map(({ type, content }) =>
        type.startsWith('html') && !content.startsWith('<!-- graphql-changelog') ? content : type,
      );

  test('in Markdown', () => {
    const harmless = skeleton(entryWith('plain'));
    for (const text of hostileTexts) {
      const entry = entryWith(text);
      const prose = markdown
        .parse(entry.replace(/<code>.*?<\/code>/g, '`code`'), {})
        .flatMap(({ children }) => children ?? [])
        .filter(({ type }) => type === 'text');
      expect(skeleton(entry), entry).toEqual(harmless);
      expect(prose.map(({ content }) => content).join(' '), entry).not.toMatch(/@\w|#\d/);
      // Our two markers, and the two comments for Prettier.
      expect(entry.match(/<!--|\{[{%]/g), entry).toEqual(['<!--', '<!--', '<!--', '<!--']);
      expect(parseChangelog(entry, 'x').blocks, entry).toHaveLength(1);
    }
  });

  function commentWith(text) {
    const assessment = assessmentWith(text);
    const all = [
      { label: `A ${text} z`, assessment, approveFlags: [] },
      { label: 'other', error: `A ${text} z` },
    ];
    return renderComment(all, 65_536);
  }

  test('in a comment, where GitLab runs a line that starts with a slash', () => {
    const harmless = skeleton(commentWith('plain'));
    for (const text of hostileTexts) {
      const comment = commentWith(text);
      expect(skeleton(comment), comment).toEqual(harmless);
      expect(comment + entryWith(text)).not.toMatch(/^\s*\//m);
    }
  });

  test('and keeps its words there', () => {
    for (const text of hostileTexts
      .map((hostile) => `A ${hostile} z`)
      .filter((hostile) => /^[ -~]*$/.test(hostile) && !/##\[|`[\w.@ -]+`/.test(hostile))) {
      expect(
        markdown
          .parseInline(escapeText(text), {})[0]
          .children.map(({ type, content }) => (type === 'html_inline' ? '' : content))
          .join(''),
      ).toBe(text);
    }
  });

  test('in HTML, a terminal, a workflow command and JSON', () => {
    const tags = (assessment) =>
      renderHtml(assessment, {})
        .replace(/ (id|href|content)="[^"<>]*"/g, '')
        .match(/<[^>]*>/g);
    const harmless = tags(assessmentWith('plain'));
    for (const text of hostileTexts) {
      const assessment = assessmentWith(text);
      const annotations = annotationsOf(assessment)
        .map((each) => renderAnnotation({ ...each, place: { ...each.place, file: text } }))
        .join('');
      const failed = {
        ...assessment,
        changes: assessment.changes.map((change) => ({ ...change, fails: change.level !== 'safe' })),
      };
      const logged = [
        renderText(assessment, NO_COLOURS),
        renderAbort(failed, text, text).full,
        renderJson(toReport(assessment)),
        entryWith(text),
      ];
      expect(tags(assessment)).toEqual(harmless);
      expect(annotations).toMatch(/^(::(notice|warning) file=[^,:\n]*,line=1,col=\d+,title=[^,:\n]*::.*\n){3}$/);
      expect([...logged, annotations].join('\n')).not.toMatch(/[^\n\P{Cc}]|[\u2028\u202e]|##\[/u);
      expect(logged.join('\n')).not.toMatch(/^\s*::/m);
      expect(JSON.parse(logged[2])).toEqual(toReport(assessment));
    }
  });
});
