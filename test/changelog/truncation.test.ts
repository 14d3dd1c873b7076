import { lstatSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createRepository, createTeam, graphqlrc, type Team, timesIn } from '../helpers/team';
import { entriesOf } from '../helpers/text';

const CODEGEN = `${ROOT}/node_modules/@graphql-codegen/cli/esm/bin.js`;
const OLD = Array.from({ length: 100 }, (_, index) => `## 0.${100 - index}.0\n\n- What a person wrote.\n`).join('\n');
const FILES = { 'CHANGELOG.md': `# Changelog\n\n${OLD}` };

/** No file may grow past 2 KiB. */
const limited = (team: Team, ...command: string[]) =>
  run('bash', ['-c', 'ulimit -f 2; exec "$@"', 'bash', process.execPath, ...command], team.dir);

describe('under a limit on the size of files', () => {
  test('the next run stops at what codegen has cut off, and its remedy works', async () => {
    const team = createRepository(FILES);
    team.configure('preset');
    await team.ok('write');
    team.push();
    team.schema('a', 'b', 'c', 'd', 'e');
    expect((await limited(team, CODEGEN)).code).not.toBe(0);
    expect(team.read()).toHaveLength(2048);
    const { code, stderr } = await team.run('write');
    expect([code, team.read().length]).toEqual([2, 2048]);
    team.git(.../`git (restore .*?)`/.exec(stderr)![1].split(' '));
    await team.ok('write');
    expect(team.read().endsWith(OLD)).toBe(true);
    expect(timesIn(team.read(), 'Query.e')).toBe(1);
  });

  test('`release` leaves every file whole', async () => {
    const team = await createTeam({}, FILES);
    await team.land(['a', 'b', 'c'], 'Unused.');
    const before = team.files();
    expect(await limited(team, CLI, 'release')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('CHANGELOG.md cannot be written'),
    });
    expect(team.files()).toEqual(before);
  });
});

describe('a changelog that stops early', () => {
  test('is restored or refused, wherever a write was cut off', async () => {
    const team = await createTeam({ writeOn: 'change' }, FILES);
    await team.land(['a', 'b', 'c'], 'Unused.');
    team.schema('a', 'b', 'c', 'e');
    await team.ok('write');
    const whole = team.read();
    for (let size = 0; size < whole.length; size += 512) {
      team.write({ 'CHANGELOG.md': whole.slice(0, size) });
      const { code, stderr } = await team.run('write');
      if (code === 0) expect(team.read(), `at ${size}`).toBe(whole);
      else expect(stderr, `at ${size}`).toMatch(/restore/i);
    }
  });

  test('is an error where git cannot help', async () => {
    const team = createRepository({ ...graphqlrc({}), ...FILES });
    await team.ok('write');
    team.edit('CHANGELOG.md', (text: string) => text.slice(0, 1024));
    expect(await team.run('write')).toMatchObject({ code: 2, stderr: expect.stringContaining('cut short') });
  });

  test('keeps the words that a person deleted from its last line', async () => {
    const team = await createTeam({ writeOn: 'change' }, FILES);
    const whole = team.read();
    team.write({ 'CHANGELOG.md': whole.slice(0, 1024) });
    expect((await team.run('write')).stderr).toContain('add a line break');
    for (const shortened of [`${whole.slice(0, 1024)}\n`, whole.slice(0, -8)]) {
      team.write({ 'CHANGELOG.md': shortened });
      await team.ok('write');
      expect(team.read()).toBe(shortened);
    }
  });

  test('stays so if a person has pruned it', async () => {
    const team = await createTeam({ writeOn: 'change' }, FILES);
    for (const end of ['\n', '']) {
      const pruned = team.read().replace(/\n+(## 0\.50\.0[^]*)?$/, end);
      team.write({ 'CHANGELOG.md': pruned });
      expect((await team.ok('write')).stderr).toBe('');
      expect(team.read()).toBe(pruned);
    }
  });
});

test('a dangling link is written through, and stays a link', async () => {
  const team = createRepository({ ...graphqlrc({}), 'docs/.keep': '' });
  symlinkSync('docs/changes.md', team.path('CHANGELOG.md'));
  await team.ok('write');
  team.push();
  await team.land(['a', 'b', 'c', 'd', 'e']);
  expect(lstatSync(team.path('CHANGELOG.md')).isSymbolicLink()).toBe(true);
  expect(entriesOf(team.read('docs/changes.md'))).toHaveLength(1);
});

test('a report that a failed write has cut or left behind is written again', async () => {
  const team = await createTeam({ writeOn: 'change', reports: { json: 'report.json', html: 'report.html' } });
  team.schema('a', 'b', 'c', 'd', 'e');
  await team.ok('write');
  const whole = team.files();
  team.git('checkout', '--', 'report.json');
  team.edit('report.html', (text: string) => text.slice(0, 2048));
  await team.ok('write');
  expect(team.files()).toEqual(whole);
});
