import { hash } from '../../support/hash';
import { type Block, type Entry, hasMarker, isEntry } from '../text/blocks';
import { type AtomEntry, printAtom, withoutForbidden } from './atom';
import { entryRenderer, titleOf } from './html';

/** Readers fetch the whole feed many times a day, and want only what is new. */
const MOST_ENTRIES = 50;

const timestamp = (time: number): string => new Date(time).toISOString().replace('.000', '');

/** A UUID of version 8, the one that leaves the hash to us. Subscribers have stored these, so it must never change. */
const uuidOf = (name: string): string =>
  hash(`graphql-changelog entry ${name}`, 30).replace(/(.{8})(.{4})(.{3})(.{3})(.{12})/, 'urn:uuid:$1-$2-8$3-8$4-$5');

/**
 * Gives each entry its id and time, newest first. Both are counted from the oldest entry, so a later one alters neither.
 * Two trunks can publish one marker id, which the day or else the count tells apart. A marker has no time of day, but
 * readers order by time, so the entries of one day are a second apart.
 */
function identify(entries: readonly Entry[]): { entry: Entry; id: string; time: number }[] {
  const counts = new Map<string, number>();
  const countEarlier = (key: string): number => {
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    return count;
  };
  const identified = entries.toReversed().map((entry) => {
    const { id, date } = entry.marker;
    const name = `${id} ${date}`;
    return { entry, id: uuidOf(`${name} ${countEarlier(name)}`), time: Date.parse(date) + 1000 * countEarlier(date) };
  });
  return identified.sort((a, b) => b.time - a.time);
}

/** The page, with the anchor that GitHub and Docusaurus give the heading. A fragment of its own may be a route. */
function linkTo(heading: string, page: URL): string {
  const anchor = heading
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
  return page.hash || !anchor ? page.href : new URL(`#${anchor}`, page).href;
}

const betweenMarkers = ({ text }: Entry): string => text.trimEnd().split('\n').slice(1, -1).join('\n');

/** The Atom feed of a changelog that is shown at `page`. */
export function renderFeed(blocks: readonly Block[], page: URL): string {
  const prose = blocks.flatMap((block) => (hasMarker(block) ? [] : block.text)).join('\n');
  const render = entryRenderer(prose, page);
  const entries: AtomEntry[] = [];
  for (const { entry, id, time } of identify(blocks.filter(isEntry))) {
    if (entries.length === MOST_ENTRIES) break;
    // Forbidden characters go first. Dropped after the HTML was checked, they could join what it had seen apart.
    const { heading, html } = render(withoutForbidden(betweenMarkers(entry)));
    const title = heading || entry.marker.date;
    if (heading || html) entries.push({ id, title, link: linkTo(heading, page), updated: timestamp(time), html });
  }
  const [first] = blocks;
  return printAtom({
    id: page.href,
    title: (first && !hasMarker(first) && titleOf(first.text)) || 'Changelog',
    link: page.href,
    updated: entries[0]?.updated ?? timestamp(0),
    author: page.hostname,
    entries,
  });
}
