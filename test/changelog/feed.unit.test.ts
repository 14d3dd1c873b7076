import { readFileSync } from 'node:fs';
import Parser from 'rss-parser';
import { expect, test } from 'vitest';
import { renderFeed } from '../../src/changelog/feed/feed';
import { parseChangelog } from '../../src/changelog/parse';
import { entryId } from '../../src/changelog/text/marker';
import { escapeText } from '../../src/report/markdown-text';

const PAGE = 'https://example.com/api/changelog';

function entry(step: number, text: string, date = '2030-01-01') {
  const [from, to] = [step, step + 1].map((number) => String(number).padStart(16, '0'));
  const id = entryId(from, to);
  const marker = `<!-- graphql-changelog:entry v1 id=${id} date=${date} from=${from} to=${to} hash=00000000 sections=1 -->`;
  return `${marker}\n\n${text}\n\n<!-- graphql-changelog:end v1 id=${id} -->\n\n`;
}
const xmlOf = (text: string, page = PAGE) => renderFeed(parseChangelog(text, 'CHANGELOG.md').blocks, new URL(page));
const read = (text: string, page = PAGE) => new Parser().parseString(xmlOf(text, page));
const idsOf = async (text: string, page = PAGE) => (await read(text, page)).items.map(({ id }) => id);
const htmlOf = async (text: string) => (await read(entry(1, `## One\n\n${text}`))).items[0].content;

test('a feed has the title of the changelog, and the entries that say something, newest first', async () => {
  const entries = entry(3, '## 2.0 \\<b> & `c`\n\nSee [it].') + entry(2, '') + entry(1, 'Only a note.');
  const text = `---\n# comment\n---\n\n# Tides & more\n\n${entries}[it]: guide?a&b\n`;
  expect(await read(text)).toMatchObject({
    title: 'Tides & more',
    link: PAGE,
    lastBuildDate: '2030-01-01T00:00:02Z',
    items: [
      {
        title: '2.0 <b> & c',
        link: `${PAGE}#20-b--c`,
        content: '<p>See <a href="https://example.com/api/guide?a&amp;b">it</a>.</p>',
      },
      { title: '2030-01-01', link: PAGE, isoDate: '2030-01-01T00:00:00.000Z' },
    ],
  });
  expect(xmlOf(text)).toContain('<author><name>example.com</name></author>');
  expect(xmlOf(text.replaceAll('\n', '\r\n'))).toBe(xmlOf(text));
  expect(await read('# Empty\n')).toMatchObject({ items: [], lastBuildDate: '1970-01-01T00:00:00Z' });
});

test('an id outlasts an edit, another page, later entries, and the same change from another trunk', async () => {
  const first = entry(1, '## One', '2030-01-02');
  const [id] = await idsOf(first);
  expect(id).toBe('urn:uuid:127f6ee3-1d15-8f5a-874b-6835f7a84061');
  expect(await idsOf(entry(1, '## Edited', '2030-01-02'), 'http://example.org')).toEqual([id]);
  const ids = await idsOf(entry(2, '## Two', '2030-01-03') + first + first + entry(1, '## Earlier'));
  expect(new Set(ids).size).toBe(4);
  expect(ids[2]).toBe(id);
});

test('a feed ends after 50 entries', async () => {
  const { items } = await read(Array.from({ length: 60 }, (_, age) => entry(60 - age, `## ${60 - age}`)).join(''));
  expect([items.length, items[0].title, items[49].title]).toEqual([50, '60', '11']);
});

test("a schema's text stays text, without the characters that XML forbids", async () => {
  expect(await htmlOf(`${escapeText('<script>*a*</script> &lt; ]]>')} \u0001\uFFFF\uD800🌊`)).toBe(
    '<p>&lt;script&gt;*a*&lt;/script&gt; &amp;lt; ]]&gt; 🌊</p>',
  );
});

test.each([
  '<script>alert(1)</script>',
  '<img src=x onerror=alert(1)>',
  '<details open ontoggle="alert(1)">a</details>',
  '<a href="java&#115;cript:alert(1)">a</a>',
  '<a href="java\u0001script:alert(1)">a</a>',
  '<iframe srcdoc="a"></iframe><svg onload=alert(1)>',
])('nothing runs from the note %j', async (note) => {
  expect(await htmlOf(note)).not.toMatch(/<(script|iframe|svg)|<[^>]*(alert|script:)/);
});

test('the folds of a format 1 entry work', async () => {
  const { items } = await read(readFileSync(`${import.meta.dirname}/../../fixtures/format-1/CHANGELOG.md`, 'utf8'));
  const html = items.map(({ content }) => content).join('');
  expect(
    html.match(/<details><summary>[^<]+<\/summary>\s*<pre><code>[^<]+<\/code><\/pre>\s*<\/details>/g),
  ).toHaveLength(3);
  expect(html).not.toContain('!--');
});
