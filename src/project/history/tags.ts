import { groupBy, unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listFirstFew, shellQuote } from '../../support/strings';

// Tells the tags that are releases of the API from the others.

/** A tag such as `api-v1.2.0-rc.1`, split at its version. */
interface VersionTag {
  readonly tag: string;
  readonly prefix: string;
  /** What follows the version, unless it is only build metadata. */
  readonly preRelease: string;
}

/** A version with dots is looked for first, so that a digit in a package's name stays in the prefix. */
const VERSIONS = [/(?<!\d)\d+(\.\d+)+/, /(?<![a-uw-z\d])\d+([-_]\d+)*/i, /\d+/];

function splitAtVersion(tag: string): VersionTag | undefined {
  const found = VERSIONS.map((version) => version.exec(tag)).find(Boolean);
  if (!found) return undefined;
  const rest = tag.slice(found.index + found[0].length);
  return { tag, prefix: tag.slice(0, found.index), preRelease: rest.startsWith('+') ? '' : rest };
}

/** A glob for a part of a tag. `?` stands for each character that a glob, a shell or a flag could take for syntax. */
const asGlob = (text: string): string => text.replace(/[^\w@./-]/g, '?');

/** The patterns for the releases among tags of one prefix. */
function patternsFor(prefix: string, tags: readonly VersionTag[]): string[] {
  const start = `${asGlob(prefix).replace(/^-/, '?')}[0-9]*`;
  const releases = tags.filter(({ preRelease }) => !preRelease);
  if (releases.length === 0) return [start];
  const hasHyphens = releases.some(({ tag }) => tag.includes('-', prefix.length));
  const marks = tags.flatMap(({ preRelease }) => {
    if (preRelease.startsWith('-') && !hasHyphens) return '-';
    return /[a-z]/i.test(preRelease) ? '[a-zA-Z]' : asGlob(preRelease) || [];
  });
  return [start, ...unique(marks).map((mark) => `!${start}${mark}*`)];
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]{2,}/g) ?? [];

/** Flags for the likeliest releases: of the prefix that the schema's paths name, or else of the one that has most. */
function suggestFlags(tags: readonly VersionTag[], paths: readonly string[]): string | undefined {
  const pathWords = new Set(paths.flatMap((path) => wordsOf(path.replace(/\.\w+$/, ''))));
  const [best] = [...groupBy(tags, ({ prefix }) => prefix)]
    .map(([prefix, family]) => {
      const releases = family.filter(({ preRelease }) => !preRelease).length;
      const isNamed = releases > 0 && wordsOf(prefix).some((word) => pathWords.has(word));
      return { prefix, family, releases, isNamed };
    })
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || b.releases - a.releases);
  if (!best) return undefined;
  return patternsFor(best.prefix, best.family)
    .map((pattern) => `--tag-pattern ${shellQuote(pattern)}`)
    .join(' ');
}

/** The newest tag of each family, largest family first. A family has one prefix, and is of pre-releases or is not. */
function familyExamples(tags: readonly string[]): string[] {
  const families = groupBy(tags, (tag) => {
    const split = splitAtVersion(tag);
    return split && `${split.prefix} ${split.preRelease !== ''}`;
  });
  return [...families.values()].sort((a, b) => b.length - a.length).flatMap((family) => family.slice(-1));
}

/** A warning if the tags, oldest first, are of several families. `paths` are the schema's. */
export function mixedTagsWarning(tags: readonly string[], paths: readonly string[]): string | undefined {
  const examples = familyExamples(tags);
  const flags = suggestFlags(
    tags.flatMap((tag) => splitAtVersion(tag) ?? []),
    paths,
  );
  if (examples.length < 2 || flags === undefined) return undefined;
  return (
    `The tags are of several families, such as ${listFirstFew(examples)}, so a heading may name one that is no ` +
    `release of this API. Pick the releases, for example with: ${flags}`
  );
}

/** Returns a test for the tags that `--tag-pattern` picks. `tags` are those of HEAD's commits, oldest first. */
export async function releaseMatcher(
  patterns: readonly string[],
  tags: readonly string[],
  warn: Warn,
): Promise<(tag: string) => boolean> {
  if (patterns.length === 0) return () => true;
  const { default: picomatch } = await import('picomatch');
  const matcher = (glob: string): ((tag: string) => boolean) => {
    if (glob === '') throw new InputError('A --tag-pattern is empty.', 'Give a glob, such as "v*".');
    // A tag is no path: as in `git tag --list`, `*` matches a slash too, and `[!a]` negates.
    const isMatch = picomatch(glob, { bash: true, dot: true, posix: true, nonegate: true, fastpaths: false });
    return (tag) => isMatch(tag);
  };
  const included = patterns.filter((glob) => !glob.startsWith('!')).map((glob) => ({ glob, isMatch: matcher(glob) }));
  const excluded = patterns.filter((glob) => glob.startsWith('!')).map((glob) => matcher(glob.slice(1)));
  const isRelease = (tag: string): boolean =>
    (included.length === 0 || included.some(({ isMatch }) => isMatch(tag))) &&
    !excluded.some((isMatch) => isMatch(tag));

  const noMatch = (globs: readonly string[]): string =>
    `No tag of HEAD's commits matches ${globs.map((glob) => `--tag-pattern ${shellQuote(glob)}`).join(' ')}.`;
  if (!tags.some(isRelease))
    throw new InputError(
      `${noMatch(patterns)} They have tags such as ${listFirstFew(familyExamples(tags))}.`,
      'Give a glob for the whole name, in quotes, or run `git fetch --tags`.',
    );
  for (const { glob, isMatch } of included) if (!tags.some(isMatch)) warn(noMatch([glob]));
  return isRelease;
}
