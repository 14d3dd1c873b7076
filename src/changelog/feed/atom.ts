import { escapeHtml } from './html';

interface AtomHeader {
  readonly id: string;
  readonly title: string;
  readonly link: string;
  readonly updated: string;
}

export interface AtomEntry extends AtomHeader {
  readonly html: string;
}

interface AtomFeed extends AtomHeader {
  readonly author: string;
  readonly entries: readonly AtomEntry[];
}

/** XML 1.0 has no way to write these, not even as entities. */
const FORBIDDEN_IN_XML = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

export const withoutForbidden = (text: string): string => text.replace(FORBIDDEN_IN_XML, '');

const element = (name: string, children: readonly string[], attributes = ''): string[] => [
  `<${name}${attributes}>`,
  ...children.map((child) => `  ${child}`),
  `</${name}>`,
];

const headerLines = ({ id, title, link, updated }: AtomHeader): string[] => [
  `<id>${escapeHtml(id)}</id>`,
  `<title>${escapeHtml(title)}</title>`,
  `<link rel="alternate" type="text/html" href="${escapeHtml(link)}"/>`,
  `<updated>${updated}</updated>`,
];

/** Prints a feed as RFC 4287 defines it. */
export function printAtom(feed: AtomFeed): string {
  const entries = feed.entries.flatMap((entry) =>
    element('entry', [
      ...headerLines(entry),
      `<published>${entry.updated}</published>`,
      `<content type="html">${escapeHtml(entry.html)}</content>`,
    ]),
  );
  const children = [...headerLines(feed), `<author><name>${escapeHtml(feed.author)}</name></author>`, ...entries];
  const root = element('feed', children, ' xmlns="http://www.w3.org/2005/Atom"');
  return withoutForbidden(['<?xml version="1.0" encoding="utf-8"?>', ...root, ''].join('\n'));
}
