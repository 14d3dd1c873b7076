import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SNAPSHOT } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createRepository, type Team, timesIn } from '../helpers/team';
import { entriesOf } from '../helpers/text';

const SAMPLES = `${ROOT}/fixtures/format-2`;

/** The samples are those of the branch `length`, which left the trunk at the release 1.0.0. */
function openSamples(): Team {
  const team = createRepository({ '.gitignore': 'node_modules\nbuilt.graphql\n' });
  cpSync(SAMPLES, team.dir, { recursive: true });
  team.remove('.changeset');
  for (const folder of ['CHANGELOG', 'BUILT'])
    team.remove(`.graphql-changelog/${folder}/approval-field-removed-book-pages-64888c6105.md`);
  team.write({
    'schema.graphql': team.read('released.graphql'),
    '.graphql-changelog/BUILT.head.graphql': team.read('.graphql-changelog/BUILT.graphql'),
  });
  team.push();
  team.branch('length');
  cpSync(SAMPLES, team.dir, { recursive: true });
  team.write({ 'built.graphql': team.read('schema.graphql') });
  team.commit();
  return team;
}

test('the stored approvals, snapshots and changeset of a branch pass, and need no rewrite', async () => {
  const { stdout, stderr } = await openSamples().ok('check', '--fail-on-stale');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/held .*Compared with the schema at the merge base/);
  expect(stdout).toMatch(/built .*Compared with \.graphql-changelog\/BUILT\.head\.graphql/);
});

test('a release carries on from the stored one', async () => {
  const team = openSamples();
  const stored = entriesOf(team.read());
  expect((await team.run('release', '1.0.0')).stderr).toContain('already has the version');
  expect((await team.ok('release', '2.0.0')).stderr).not.toContain('warning');
  expect(entriesOf(team.read()).slice(1)).toEqual(stored);
  // The file of the last of these is back, as after a merge, and the stored marker says that it is used.
  for (const words of ['Audiobooks have none', 'Read `Book.length` instead', 'The first release'])
    expect(timesIn(team.read(), words), words).toBe(1);
  expect(team.read('BUILT.md')).toContain('Audiobooks have none');
  expect(team.pending()).toEqual([]);
});

test('a snapshot that joins two release lines and a repeated approval open without their history', async () => {
  const team = createRepository({ '.gitignore': 'node_modules\n' });
  cpSync(`${ROOT}/fixtures/format-3/joined`, team.dir, { recursive: true });
  team.push();
  expect((await team.ok('check', '--fail-on-stale')).stderr).toBe('');
  const { stdout } = await team.ok('release', '3.0.0');
  expect(stdout.match(/^- .*/gm)).toEqual([expect.stringMatching(/`Query.shelves` was removed.*No app reads it/)]);
});

test('a draft of format 4 knows its copy of a note, and the note of an entry that is pruned', async () => {
  const team = createRepository({ '.gitignore': 'node_modules\n' });
  const sample = `${ROOT}/fixtures/format-4`;
  cpSync(sample, team.dir, { recursive: true });
  const [draft = '', published = ''] = entriesOf(team.read());
  const fees = team.pending().find((file) => file.includes('late-book')) ?? '';
  team.remove(fees);
  team.edit('CHANGELOG.md', (text) => text.replace(`${draft}\n\n`, ''));
  for (const file of ['schema.graphql', SNAPSHOT]) team.edit(file, (text) => text.replace('  fees: Int\n', ''));
  team.push();
  cpSync(sample, team.dir, { recursive: true });
  await team.ok('check', '--fail-on-stale');

  team.edit(fees, (text) => text.replace('1 euro', '2 euros'));
  await team.ok('write');
  expect(team.read().match(/\d euros?|Children/g)).toEqual(['2 euros', 'Children']);
  team.edit('CHANGELOG.md', (text) => text.replace(published, ''));
  team.push();
  await team.land(['books: [String]', 'fees', 'loans', 'shelves']);
  expect(team.read()).not.toContain('Loans last');
});
