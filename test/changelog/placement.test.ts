import { describe, expect, test } from 'vitest';
import { createRepository, graphqlrc } from '../helpers/team';

/** Each is what stands above a new entry, and what stands below it. */
const STYLES: Record<string, [string, string]> = {
  'Keep a Changelog': [
    '# Changelog\n\nAll notable changes.\n\n## [Unreleased]\n\n### Added\n\n- Soon.\n\n',
    '## [1.0.0] - 2020-01-01\n\n### Added\n\n- Old.\n\n[unreleased]: https://example.com/a\n[1.0.0]: https://example.com/b\n',
  ],
  'Keep a Changelog before its first release': [
    '# Changelog\n\n## [Unreleased]\n\n- Soon.\n\n',
    '[unreleased]: https://example.com/a\n',
  ],
  'semantic-release': [
    '',
    '# [1.1.0](https://example.com/a) (2020-02-01)\n\n### Features\n\n* new\n\n## [1.0.1](https://example.com/b) (2020-01-01)\n',
  ],
  'release-please': [
    '# Changelog\n\n',
    '### [1.0.1](https://example.com/a) (2020-02-01)\n\n### Bug Fixes\n\n* old\n\n## 1.0.0 (2020-01-01)\n',
  ],
  changesets: ['# @acme/api\n\n', '## 1.0.0\n\n### Major Changes\n\n- abc1234: Old.\n'],
  'underlined headings': [
    'Changelog\n=========\n\nUnreleased\n----------\n\n- Soon.\n\n',
    '1.0.0 (2020-01-01)\n------------------\n\n- Old.\n',
  ],
  'a title with a version, and headings in code and comments': [
    '# API 2.0\n\n```md\n## 9.0.0\n```\n\n<!--\n## 8.0.0\n-->\n\n',
    '<a name="1.0.0"></a>\n## 1.0.0\n',
  ],
  'a number in a heading of what is unreleased': [
    '# Changelog\n\n## Unreleased\n\n### 2.5x faster search\n\nSoon.\n\n',
    '## 1.0.0\n',
  ],
};

describe.each(['change', 'release'])('under `writeOn: %s`', (writeOn) => {
  test.each(Object.entries(STYLES))('an entry finds its place in %s', async (_, [above, below]) => {
    const team = createRepository({ ...graphqlrc({ writeOn }), 'CHANGELOG.md': above + below });
    await team.ok('write');
    team.schema('a', 'b', 'c', 'd', 'e');
    await team.ok(writeOn === 'release' ? 'release' : 'write');
    const ours = /<!-- graphql-changelog:entry[^]*Query\.e[^]*:start .*-->\n\n/;
    expect(team.read().split(ours)).toEqual([above, below]);
  });
});

test('an entry goes above a release that another tool has added since', async () => {
  const team = createRepository(graphqlrc({ writeOn: 'release' }));
  await team.ok('write');
  team.edit('CHANGELOG.md', (text: string) => text.replace('\n\n', '\n\n## Unreleased\n\n## 1.0.0\n\n'));
  team.schema('a', 'b', 'c', 'd', 'e');
  await team.ok('release', '1.1.0');
  expect(team.read()).toMatch(/## Unreleased[^]*## 1\.1\.0[^]*## 1\.0\.0/);
});
