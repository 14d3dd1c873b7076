import MarkdownIt from 'markdown-it';
import { FilterXSS } from 'xss';

const markdown = new MarkdownIt({ html: true });

/** It writes only entities that XML has too. */
export const { escapeHtml } = markdown.utils;

const PLAIN_TAGS =
  'b blockquote br code dd del div dl dt em h1 h2 h3 h4 h5 h6 hr i ins kbd li p pre s span strong sub summary sup table tbody td th thead tr ul wbr';
/** Notes are a person's own HTML. Any other tag is shown as text, and any other attribute is dropped. */
const ALLOWED_ATTRIBUTES = {
  ...Object.fromEntries(PLAIN_TAGS.split(' ').map((tag) => [tag, []])),
  a: ['href', 'title'],
  details: ['open'],
  img: ['src', 'alt', 'title', 'width', 'height'],
  ol: ['start'],
};

/** A reader shows the entry away from its page, so a relative link would lead nowhere. */
function absoluteLink(link: string, page: URL): string {
  const url = URL.canParse(link, page.href) ? new URL(link, page) : undefined;
  return url && ['http:', 'https:', 'mailto:'].includes(url.protocol) ? url.href : '';
}

function withSafeTags(html: string, page: URL): string {
  return new FilterXSS({
    whiteList: ALLOWED_ATTRIBUTES,
    safeAttrValue(_tag, name, value): string {
      const text = markdown.utils.unescapeAll(value);
      return escapeHtml(name === 'href' || name === 'src' ? absoluteLink(text, page) : text);
    },
  }).process(html);
}

type Tokens = ReturnType<typeof markdown.parse>;

/** Takes the first heading of a level out of the tokens. Its words are empty if there is none. */
function splitHeading(tokens: Tokens, level: string): { heading: string; rest: Tokens } {
  const index = tokens.findIndex(({ type, tag }) => type === 'heading_open' && tag === level);
  if (index < 0) return { heading: '', rest: tokens };
  const words = (tokens[index + 1]?.children ?? []).map(({ type, content }) => (type === 'html_inline' ? '' : content));
  return { heading: words.join('').trim(), rest: tokens.toSpliced(index, 3) };
}

/** The text of the first top-level heading, or nothing. */
export function titleOf(text: string): string {
  return splitHeading(markdown.parse(text.replace(/^---\r?\n[^]*?\n---\r?\n/, ''), {}), 'h1').heading;
}

/** Splits entries into the text of their heading and the HTML of the rest. `prose` may define links that they use. */
export function entryRenderer(prose: string, page: URL): (text: string) => { heading: string; html: string } {
  const definitions = {};
  markdown.parse(prose, definitions);
  return (text) => {
    const environment = structuredClone(definitions);
    const { heading, rest } = splitHeading(markdown.parse(text, environment), 'h2');
    return { heading, html: withSafeTags(markdown.renderer.render(rest, markdown.options, environment), page).trim() };
  };
}
