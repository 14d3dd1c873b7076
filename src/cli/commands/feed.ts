import { renderFeed } from '../../changelog/feed/feed';
import { hasConflictMarkers, parseChangelog } from '../../changelog/parse';
import { readChangelogText } from '../../project/store/changelog-file';
import { displayPath } from '../../sources/files/paths';
import { isUrl } from '../../sources/network/address';
import { InputError } from '../../support/errors';
import { listWords } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { findChangelogs } from '../config/changelogs';
import { print } from '../terminal';

function pageAt(url: string | undefined): URL {
  const remedy = 'Give the page that shows the changelog, as in --url https://example.com/changelog.';
  if (url === undefined) throw new InputError('feed needs --url.', remedy);
  if (!isUrl(url) || !URL.canParse(url)) throw new InputError('--url is no http or https URL.', remedy);
  const page = new URL(url);
  if (page.username || page.password)
    throw new InputError('--url has a user name or a password, which the feed would publish.', 'Leave it out.');
  return page;
}

export const runFeed: RunCommand = async (_, flags) => {
  const page = pageAt(flags.one('url'));
  const { base, jobs } = await findChangelogs(flags);
  const paths = jobs.map(({ output }) => output);
  const [path] = paths;
  if (path === undefined || paths.length > 1)
    throw new InputError(
      `A feed is of one changelog, and the config has ${listWords(paths.map((each) => displayPath(base, each)))}.`,
      'Choose one with --output or --project.',
    );
  const file = displayPath(base, path);
  const text = readChangelogText(base, path);
  if (text === '') throw new InputError(`${file} is missing or empty.`, 'Run `graphql-changelog write` first.');
  if (hasConflictMarkers(text))
    throw new InputError(`${file} has a merge conflict.`, 'Run `graphql-changelog write` to resolve it.');
  await print(renderFeed(parseChangelog(text, file).blocks, page));
  return PASSED;
};
