import { expect, test } from 'vitest';
import { mixedTagsWarning, releaseMatcher } from '../../src/project/history/tags';

async function pick(patterns, tags) {
  const warnings = [];
  const isRelease = await releaseMatcher(patterns, tags, (warning) => warnings.push(warning));
  return { picked: tags.filter(isRelease).join(' '), warnings };
}

const TAGS = ['v1.0', 'v1.1-rc.1', 'api/v2', '@shop/api@3.0.0'];

test.each([
  [['v*'], 'v1.0 v1.1-rc.1'],
  [['!*-rc*', 'v*'], 'v1.0'],
  [['!v*'], 'api/v2 @shop/api@3.0.0'],
  [['*'], TAGS.join(' ')],
  [['*api@*', 'v1.0'], 'v1.0 @shop/api@3.0.0'],
  [['{api/,@shop}*'], 'api/v2 @shop/api@3.0.0'],
  [['[!v@]*'], 'api/v2'],
])('%j picks %s', async (patterns, picked) => {
  expect(await pick(patterns, TAGS)).toEqual({ picked, warnings: [] });
});

test.each([
  [['api'], /No tag .* matches --tag-pattern api\. .*api\/v2/],
  [['v*', '!v1*'], /No tag .* matches/],
  [['!'], /is empty/],
])('%j is an error', async (patterns, message) => {
  await expect(pick(patterns, TAGS)).rejects.toThrow(message);
});

test('one pattern of several that matches nothing gets a warning', async () => {
  expect((await pick(['v*', 'apj*'], TAGS)).warnings).toEqual([expect.stringContaining('"apj*"')]);
});

test.each(['v1 v1.1 v2.0.0+7', 's3-v1.0 s3-v2.0', '2024-01-05 2024-02-01', 'alder birch'])(
  '%s are one family',
  (tags) => expect(mixedTagsWarning(tags.split(' '), [])).toBeUndefined(),
);

test.each([
  ['v1.0 v1.1-rc.1 v1.1rc2 v1.1.pypi v1.1 latest', 'v1.0 v1.1'],
  ['ui-v1.0 ui-v2.0 ui-v3.0 api-v1.0 api-v2.0-next.1', 'api-v1.0'],
  ['shop-v1.0 shop-v2.0 shop-evals-v1.0', 'shop-v1.0 shop-v2.0'],
  ['@shop/api@1.0.0 @shop/ui@1.0.0', '@shop/api@1.0.0'],
  ['1.0 2.0 2.1-1 v0.1', '1.0 2.0'],
  ['2024-01-05 2024-02-01-rc', '2024-01-05'],
  ["!$(a)'`b`;1.0 !$(a)'`b`;2.0 v1", "!$(a)'`b`;1.0 !$(a)'`b`;2.0"],
])('among %s, the offered flags pick %s', async (tags, picked) => {
  const flags = mixedTagsWarning(tags.split(' '), ['api/schema.graphql']).split('with: ')[1];
  expect(flags).toMatch(/^(--tag-pattern ("[\w@./?*[\]-]+"|'![\w@./?*[\]-]+')( |$))+$/);
  const patterns = [...flags.matchAll(/["'](\S+)["']/g)].map(([, pattern]) => pattern);
  expect(await pick(patterns, tags.split(' '))).toEqual({ picked, warnings: [] });
});
