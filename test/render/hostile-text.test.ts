import { readFileSync } from 'node:fs';
import MarkdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { COMPILERS } from '../support/compilers';
import { internal, ROOT } from '../support/product';
import { run } from '../support/project';
import { seeded, seeds } from '../support/random';

describe('text stays text', () => {
  const PIECES = [
    ...[
      '-->',
      '<!--',
      '</details>',
      '<details>',
      '<script>alert(1)</script>',
      '<img src=x>',
      '&lt;',
      '&#60;',
      '`',
      '``',
      '```',
      '`x`',
      '\\',
      '\\`',
    ],
    ...[
      '**b**',
      '_i_',
      '~~s~~',
      '[a](b)',
      '![a](b)',
      '[r]: x',
      '# h',
      '\n## h',
      '\n---\n',
      '\n- x',
      '|a|',
      '$x$',
      '@octocat',
      '#12',
      'https://example.com',
      'www.example.com',
    ],
    ...[
      '\n::error::x',
      '::error::',
      '##[error]',
      '%0A',
      '\u001b[31m',
      '\u009b',
      '\r',
      '\u202e',
      '\u2028',
      '"',
      ' ',
      ' ',
      '\n\n',
      'word',
      '.',
    ],
    ...['{{ 6 * 7 }}', '{{', '}}', '{% if x %}', '{%', '{a}', '{.c}', '{: .c}', '{#id}', '`{{id}}`', '<T>', '`a|b`'],
    ...[':::tip', ':d[x]', ':d', ':smile:', '[[toc]]', '[^1]', '$$', '<<', '--', "'", '\nimport x from "y"', '😀'],
    ...[
      '\n/merge',
      '/close',
      '\n/label ~bug\n',
      '!12',
      'a@b.co',
      'https://example.com:{{port}}/',
      'example.com',
      '\n<!--@include: x-->',
    ],
    '\n<!-- graphql-changelog:end v1 id=0123456789ab -->\n',
  ];
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const { assess, diff } = internal('gate/assess');
  const { schemaFromInput } = internal('schema/parse/from-input');
  const { createEntry, markerFor } = internal('changelog/drafts/entry');

  function assessmentWith(text) {
    const [one, other] = [JSON.stringify(`A ${text} z`), JSON.stringify(`B ${text} z`)];
    const before = `type Query { gone: Int @deprecated(reason: ${one}) ${one} edited: Int old: Int d(x: String = ${one}): Int @auth(x: ${one}) }`;
    const after = `type Query { ${other} edited: Int old: Int @deprecated(reason: ${one}) ${one} fresh: ID d(x: String = ${other}): Int @auth(x: ${other}) }`;
    const options = { allow: [{ change: 'field-removed:Query.gone', reason: `A ${text} z` }] };
    return assess(diff(schemaFromInput(before, 'a'), schemaFromInput(after, 'b')), {
      options,
      documents: [],
      today: '2030-01-01',
    });
  }

  /** The document's structure and markup, without its words and code spans. */
  const skeleton = (text) =>
    markdown
      .parse(text, {})
      .flatMap((token) => [token, ...(token.children ?? [])])
      .filter(({ type, content }) => !['text', 'code_inline'].includes(type) && !/^<(\/?code|wbr \/)>$/.test(content))
      .map(({ type, content }) =>
        type.startsWith('html') && !content.startsWith('<!-- graphql-changelog') ? content : type,
      );

  function entryWith(text) {
    const [assessment, heading] = [assessmentWith(text), { date: '2030-01-01', title: `A ${text} z` }];
    return createEntry(markerFor(assessment, heading), assessment, heading).text;
  }

  const hostileTexts = seeds(300).map((seed) => {
    const random = seeded(seed);
    return Array.from({ length: 1 + random.below(6) }, () => random.pick(PIECES)).join('');
  });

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
      expect(entry.match(/<!--|\{[{%]/g), entry).toEqual(['<!--', '<!--']);
      expect(internal('changelog/parse').parseChangelog(entry, 'x').blocks, entry).toHaveLength(1);
    }
  });

  function commentWith(text) {
    const assessment = assessmentWith(text);
    const all = [
      { label: `A ${text} z`, assessment, approveFlags: [] },
      { label: 'other', error: `A ${text} z` },
    ];
    return internal('report/comment').renderComment(all, 65_536);
  }

  test('in a comment, where GitLab runs a line that starts with a slash', () => {
    const harmless = skeleton(commentWith('plain'));
    for (const text of hostileTexts) {
      const comment = commentWith(text);
      expect(skeleton(comment), comment).toEqual(harmless);
      expect(comment + entryWith(text)).not.toMatch(/^\s*\//m);
    }
  });

  describe.each(COMPILERS)('in $name', ({ compile, isMissing }) => {
    const withoutComments = (html) => html.replace(/<!--[^]*?-->/g, '');
    const tagsOf = (html) =>
      withoutComments(html)
        .match(/<\/?(?!code\b|wbr)\w+/g)
        .join('');
    /** Sites make quotes and dashes typographic, and VitePress labels its headings and blocks of code. */
    const wordsOf = (html) =>
      markdown.utils
        .unescapeAll(
          withoutComments(html)
            .replace(/<span class="lang">\w+|<[a-z/](?:"[^"]*"|[^">])*>/g, '')
            .replaceAll('\\', '&#92;'),
        )
        .replace(/[\s\u200b>"'“”‘’–—….-]/g, '');

    test.skipIf(isMissing)('with the same markup and the same words', async () => {
      // Every piece is tried, several to a page.
      const everyPiece = PIECES.map((_, index) => PIECES.slice(index, index + 3).join(' ')).filter(
        (_, index) => index % 3 === 0,
      );
      const entries = ['plain', ...everyPiece, ...hostileTexts.slice(0, hostileTexts.length / 5)].map(entryWith);
      const pages = await compile(entries);
      expect(tagsOf(pages[0])).toMatch(/<li.*<details<summary<\/summary.*<pre.*<\/details.*<\/li.*<li<del<\/del<ins/);
      for (const [index, entry] of entries.entries()) {
        expect.soft(tagsOf(pages[index]), entry).toBe(tagsOf(pages[0]));
        expect.soft(wordsOf(pages[index]), entry).toBe(wordsOf(markdown.render(entry)));
      }
    });

    test.skipIf(isMissing)('and the guide makes the folds of a stored entry compile', async () => {
      const [, script] = /```js\n\/\/ copy-changelog.mjs\n([^]*?)```/.exec(
        readFileSync(`${ROOT}/docs/publish.md`, 'utf8'),
      );
      const { stdout } = await run(
        process.execPath,
        ['--input-type=module', '-e', script],
        `${ROOT}/fixtures/format-1`,
      );
      const [page] = await compile([stdout]);
      expect(tagsOf(page).match(/<details<summary<\/summary(<div<button<\/button<span<\/span)?<pre/g)).toHaveLength(3);
    });
  });

  test('and keeps its words there', () => {
    const { escapeText } = internal('report/markdown-text');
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
    const { renderText, NO_COLOURS } = internal('report/text');
    const { renderJson, toReport } = internal('report/report');
    const tags = (assessment) =>
      internal('report/html/page')
        .renderHtml(assessment, {})
        .replace(/ (id|href|content)="[^"<>]*"/g, '')
        .match(/<[^>]*>/g);
    const harmless = tags(assessmentWith('plain'));
    for (const text of hostileTexts) {
      const assessment = assessmentWith(text);
      const annotations = internal('report/github').renderAnnotations(assessment, () => text);
      const failed = {
        ...assessment,
        changes: assessment.changes.map((change) => ({ ...change, fails: change.level !== 'safe' })),
      };
      const logged = [
        renderText(assessment, NO_COLOURS),
        internal('report/abort').renderAbort(failed, text, text).full,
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
