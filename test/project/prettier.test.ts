import { cpSync, readFileSync } from 'node:fs';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { SNAPSHOT } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createRepository, graphqlrc, timesIn } from '../helpers/team';

const STYLES = [
  {},
  { useTabs: true, singleQuote: true, proseWrap: 'never' },
  { tabWidth: 4, printWidth: 60, proseWrap: 'always' },
];
const schema = (more: string) => `
  type Query { "Finds one." lamp(id: ID!, at: [Int] = [1, 2]): Lamp, hit(text: String): Hit ${more} }
  "A light." type Lamp { id: ID @deprecated(reason: "${'A long reason. '.repeat(9)}") }
  union Hit = Lamp | Query`;

test('every file that we write passes in each style', async () => {
  const reports = { html: 'report.html', upcoming: 'upcoming.md', changeset: { package: 'api' } };
  const team = createRepository({ ...graphqlrc({ reports }), 'schema.graphql': schema('old(a: Int): Int') });
  await team.ok('write');
  team.push();
  team.write({ 'schema.graphql': schema('') });
  await team.ok('approve', '--all', '--reason', 'Nobody *reads* it. '.repeat(9));
  await team.ok('note', 'Two things:\n* one\n* two');
  await team.ok('write');
  const files = Object.keys(team.files()).filter((file) => !/^(schema|\.git|\.graphqlrc)/.test(file));
  expect(files).toHaveLength(7);
  for (const filepath of files)
    for (const style of STYLES)
      expect(await format(team.read(filepath), { ...style, filepath })).toBe(team.read(filepath));
  expect(timesIn(team.read(), 'prettier-ignore')).toBe(2);
});

test.each([...STYLES, { endOfLine: 'crlf' }])(
  'a new field only adds lines to an older snapshot in the style %j',
  async (style) => {
    const team = createRepository({ ...graphqlrc({}), 'schema.graphql': schema('') });
    await team.ok('write');
    const formatted = (text) => format(text, { ...style, parser: 'graphql' });
    const before = await formatted(team.read(SNAPSHOT).replaceAll('# prettier-ignore\n', ''));
    team.write({ [SNAPSHOT]: before });
    team.push();
    await team.ok('check', '--fail-on-stale');
    team.write({ 'schema.graphql': schema('shade: Int') });
    await team.ok('write');
    expect(team.git('diff', '--numstat', SNAPSHOT)).toMatch(/^2\t0\t/);
    expect(await formatted(team.read(SNAPSHOT))).toBe(team.read(SNAPSHOT));
    await team.ok('check', '--fail-on-stale');
  },
);

test.each(['format-1', 'format-3'])('the stored changelog and snapshot of %s are up to date', async (samples) => {
  const team = createRepository({});
  for (const folder of ['format-1', samples]) cpSync(`${ROOT}/fixtures/${folder}`, team.dir, { recursive: true });
  expect(await team.codegen(['--check'])).toMatchObject({ code: 0 });
});

test('the stored approval and note of format-3 open', async () => {
  const team = createRepository(graphqlrc({}));
  await team.land([...'abcd']);
  for (const name of ['approval.md', 'note.md'])
    team.write({ [`.graphql-changelog/CHANGELOG/${name}`]: readFileSync(`${ROOT}/fixtures/format-3/${name}`) });
  await team.land([...'abc']);
  expect(team.read()).toMatch(/\*\*Approved:\*\* Nobody reads it\.\n[^]*### Notes\n\nAsk for `c`\.\n/);
});
