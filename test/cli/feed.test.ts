import Parser from 'rss-parser';
import { expect, test } from 'vitest';
import { createRepository, graphqlrc } from '../helpers/team';

const FEED = ['feed', '--url', 'https://example.com/changelog'];

test('feed prints the chosen changelog, needs no schema, and stores nothing', async () => {
  const team = createRepository(
    graphqlrc([
      { output: 'A.md', failOn: 'never' },
      { output: 'B.md', failOn: 'never' },
    ]),
  );
  expect((await team.run(...FEED, '--output', 'A.md')).stderr).toContain('A.md is missing or empty');
  await team.land(['a', 'b']);
  await team.land(['a']);
  team.remove('schema.graphql');
  team.commit();

  const { items } = await new Parser().parseString((await team.ok(...FEED, '--output', 'B.md')).stdout);
  expect(items).toHaveLength(1);
  expect(items[0].content).toMatch(/<code>Query\.b<\/code>[^]*<details>\s*<summary>[^]*<pre>/);
  expect(items[0].content).not.toContain('prettier');
  expect(team.git('status', '--porcelain')).toBe('');
  expect(await team.run(...FEED)).toMatchObject({ code: 2, stderr: expect.stringContaining('A.md and B.md') });
});

test.each([
  [[], 'feed needs --url'],
  [['--url', 'example.com/changelog'], 'no http or https URL'],
  [['--url', 'ftp://example.com'], 'no http or https URL'],
  [['--url', 'https://me:secret@example.com'], 'the feed would publish'],
])('feed refuses %j', async (flags, message) => {
  const result = await createRepository(graphqlrc({})).run('feed', ...flags);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});
