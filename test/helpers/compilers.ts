import { execFileSync, spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { createMarkdownRenderer } from 'vitepress';
import { ROOT } from './root';

const require = createRequire(import.meta.url);
const { createSSRApp } = require('vue');
const { renderToString } = require('vue/server-renderer');

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Prints a syntax tree of MDX as HTML. Code that the page would run is shown as a tag of its own. */
function print({ type, value, tagName, name, children = [] }) {
  if (type === 'text') return escape(value);
  // Docusaurus exports the table of contents.
  if (type === 'mdxjsEsm' && !value) return '';
  if (type === 'root') return children.map(print).join('');
  const tag = (tagName ?? name ?? type).toLowerCase();
  return `<${tag}>${children.map(print).join('')}</${tag}>`;
}

/** Docusaurus's own loader, with the defaults of a site. */
async function docusaurus(pages) {
  const { compileToJSX } = require('@docusaurus/mdx-loader/lib/utils');
  const html = [];
  const options = {
    admonitions: true,
    staticDirs: [],
    siteDir: ROOT,
    rehypePlugins: [() => (tree) => void html.push(print(tree))],
    markdownConfig: {
      format: 'mdx',
      emoji: true,
      mdx1Compat: { comments: true, admonitions: true, headingIds: true },
      anchors: { maintainCase: false },
      hooks: { onBrokenMarkdownLinks: 'throw', onBrokenMarkdownImages: 'throw' },
    },
  };
  for (const fileContent of pages)
    await compileToJSX({ filePath: `${ROOT}/page.md`, fileContent, frontMatter: {}, options, compilerName: 'server' });
  return html;
}

/** VitePress makes a Vue template of the page, which is then run. */
async function vitePress(pages) {
  const markdown = await createMarkdownRenderer(ROOT, { highlight: (code) => `<pre v-pre>${escape(code)}</pre>` });
  const html = [];
  for (const page of pages) {
    const app = createSSRApp({ template: `<div>${markdown.render(page, {})}</div>` });
    app.config.warnHandler = (message) => html.push(`<warning>${message}</warning>`);
    html.push(await renderToString(app));
  }
  return html;
}

const JEKYLL = `puts JSON.generate(JSON.parse(STDIN.read).map { |page|
  Kramdown::Document.new(Liquid::Template.parse(page).render!, input: 'GFM', hard_wrap: false, syntax_highlighter: nil).to_html })`;
const RUBY = ['-Eutf-8', '-rjson', '-rliquid', '-rkramdown', '-rkramdown-parser-gfm', '-e'];
const GFM = [
  '--unsafe',
  ...['table', 'strikethrough', 'autolink', 'tagfilter', 'tasklist', 'footnotes'].flatMap((name) => ['-e', name]),
];
const pipe = (command, args, input) => execFileSync(command, args, { input, encoding: 'utf8', maxBuffer: 2 ** 30 });
/** `.ci/run` installs what npm cannot, so nothing is skipped there. */
const lacks = (command, args) => !process.env.CI && spawnSync(command, args).status !== 0;

/** Each turns pages of Markdown into pages of HTML. */
export const COMPILERS = [
  { name: 'Docusaurus', compile: docusaurus },
  { name: 'VitePress', compile: vitePress },
  {
    name: 'Liquid and kramdown',
    isMissing: lacks('ruby', [...RUBY, '']),
    compile: (pages) => JSON.parse(pipe('ruby', [...RUBY, JEKYLL], JSON.stringify(pages))),
  },
  {
    name: 'cmark-gfm',
    isMissing: lacks('cmark-gfm', ['--version']),
    compile: (pages) => pages.map((page) => pipe('cmark-gfm', GFM, page)),
  },
];
