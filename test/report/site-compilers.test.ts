import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMPILERS } from '../helpers/compilers';
import { entryWith, hostileTexts, markdown, PIECES } from '../helpers/hostile-text';
import { run } from '../helpers/project';
import { ROOT } from '../helpers/root';

describe('text stays text', () => {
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
});
