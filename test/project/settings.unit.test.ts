import { expect, test } from 'vitest';
import { resolveSettings } from '../../src/project/options/settings';

test("an output's option replaces the extension's, and a flag sets only its own key", () => {
  const settings = resolveSettings({
    extension: { failOn: 'never', audience: { excludeTags: ['internal'] }, rules: { 'field-added': 'ignore' } },
    codegen: {
      kind: 'preset',
      options: { failOn: 'dangerous', reports: { json: 'a.json', changeset: { package: 'old', dir: 'sets' } } },
    },
    flags: {
      audience: { includeTags: ['beta'] },
      reports: { changeset: { package: 'new' } },
      rules: { 'type-added': 'ignore' },
    },
  });
  expect(settings).toMatchObject({
    failOn: 'dangerous',
    audience: { excludeTags: ['internal'], includeTags: ['beta'] },
    reports: { json: 'a.json', changeset: { package: 'new', dir: 'sets' } },
    rules: { 'field-added': 'ignore', 'type-added': 'ignore' },
  });
});

test.each([
  [{}, 'snapshot', true],
  [{ writeOn: 'release' }, 'branch', true],
  [{ baseline: 'old.graphql' }, 'pointers', false],
  [{ baseline: 'old.graphql', writeOn: 'release' }, 'pointers', true],
])('%o takes its baseline from the %s', (extension, baselineFrom, keepsSnapshot) => {
  expect(resolveSettings({ extension })).toMatchObject({ baselineFrom, keepsSnapshot });
});
