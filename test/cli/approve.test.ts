import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, onDay, run } from '../helpers/project';
import { createTeam, PENDING, timesIn } from '../helpers/team';
import { query } from '../helpers/text';

const REMOVED = 'field-removed:Query.d';

describe('approve', () => {
  test('is printed before the lines to paste, and a shell runs it once it has a reason', async () => {
    const team = await createTeam({}, { 'schema.graphql': query('a(x: Int, y: Int): Int', 'b: [Int!]') });
    team.write({ 'bin/npx': `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"\n` });
    chmodSync(team.path('bin/npx'), 0o755);
    team.schema('a(y: Int!): Int', 'b: String');
    const { stderr } = await team.run('check');
    const [command = ''] = /npx graphql-changelog approve [^]*?\n\n/.exec(stderr) ?? [];
    expect(command).toContain('Query.a(x:)');
    expect(stderr.indexOf(command)).toBeLessThan(stderr.indexOf('allow:'));
    const result = await run('sh', ['-c', command.replace('Say why this is acceptable', 'All apps cope.')], team.dir, {
      PATH: `${team.path('bin')}:${process.env.PATH}`,
    });
    expect(result).toMatchObject({ code: 0 });
    expect(team.pending()).toHaveLength(3);
    await team.ok('check', '--fail-on-stale');
  });

  test('refuses what it cannot store, and writes nothing', async () => {
    const team = await createTeam();
    team.schema('a', 'b', 'c');
    const refusals: [string[], string][] = [
      [[REMOVED], '--reason is missing'],
      [['--reason', 'Why.'], 'Give the ids'],
      [[REMOVED, '--all', '--reason', 'Why.'], 'Give the ids'],
      [[REMOVED, '--reason', ' '], 'reason'],
      [[REMOVED, '--reason', 'Why.', '--until', '2001-01-01'], '--until'],
      [[REMOVED, 'field-removed:Query.e', '--reason', 'Why.'], 'field-removed:Query.e fails no gate'],
    ];
    for (const [args, message] of refusals)
      expect(await team.run('approve', ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(team.pending()).toEqual([]);
  });

  test('covers one change until its day, and the release keeps the reason after it', async () => {
    const team = await createTeam();
    team.schema('a', 'b');
    await team.ok('approve', REMOVED, '--reason', 'For a while.', '--until', '2090-01-01');
    expect((await team.run('check')).code).toBe(1);
    team.schema('a', 'b', 'c');
    await team.ok('check');
    expect((await team.cli(['check'], onDay('2090-01-02'))).code).toBe(1);
    team.push();
    expect((await team.cli(['release'], onDay('2090-01-02'))).stdout).toContain('For a while.');
  });

  test('gives its reason to the release though a later branch changed the element again', async () => {
    const team = await createTeam();
    await team.land(['a: String', 'b: String', 'c', 'd'], 'Text now.');
    await team.land(['a: Boolean', 'c', 'd'], 'Second thoughts.');
    const { stdout, stderr } = await team.ok('release');
    for (const field of ['Query.a', 'Query.b']) {
      const line = stdout.split('\n').find((text) => text.includes(field));
      expect(line).toContain('Text now.');
      expect(line).toContain('Second thoughts.');
    }
    expect(stderr).not.toContain('warning');
  });

  test('approves nothing after the release that used it, even if the file comes back', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c'], 'Unused.');
    const approval = team.files(PENDING);
    await team.ok('release', '1.0.0');
    team.push();
    await team.land(['a', 'b', 'c', 'd']);
    team.write(approval);
    team.schema('a', 'b', 'c');
    expect((await team.run('check')).code).toBe(1);
    await team.ok('approve', REMOVED, '--reason', 'Unused.');
    await team.ok('check');
  });

  test('works under `writeOn: change`, as a note does', async () => {
    const team = await createTeam({ writeOn: 'change' });
    await team.ok('note', 'A note.');
    await team.land(['a', 'b', 'c'], 'Unused.');
    expect((await team.ok('check', '--fail-on-stale')).stderr).toContain('can be deleted');
    await team.land(['a', 'b', 'c', 'e']);
    expect([timesIn(team.read(), 'Unused.'), timesIn(team.read(), 'A note.')]).toEqual([1, 1]);
  });
});

describe('approvals and notes', () => {
  test('have one name only for the same bytes', async () => {
    const team = await createTeam();
    for (const text of ['Same words.', 'Same words!', 'Same words.']) await team.ok('note', text);
    expect(team.pending()).toHaveLength(2);
  });

  test('may be written and edited by hand', async () => {
    const team = await createTeam();
    team.schema('a', 'b', 'c');
    team.write({ [`${PENDING}/mine.md`]: `---\r\nkind: approval\r\nchange: ${REMOVED}\r\n---\r\nBy hand.\r\n` });
    await team.ok('note', 'Frist.');
    team.edit(team.pending().find((file) => file.includes('note-')) ?? '', (text: string) =>
      text.replace('Frist', 'First'),
    );
    await team.ok('check');
    expect((await team.ok('release')).stdout).toMatch(/By hand\.[^]*First\./);
  });

  test('that were edited are not overwritten, and the command says so', async () => {
    const team = await createTeam();
    await team.ok('note', 'Words.');
    const [file = ''] = team.pending();
    team.edit(file, (text: string) => text.replace('Words.', 'Better words.'));
    expect((await team.ok('note', 'Words.')).stdout).not.toContain('Wrote');
    expect(team.read(file)).toContain('Better words.');
  });

  test('that are damaged are an error that names the file, and are never deleted', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    const file = `${PENDING}/bad.md`;
    const damaged = [
      '',
      'No front matter.\n',
      '---\nkind: note\n---\n',
      '---\nkind: approval\n---\nNo change.\n',
      `---\nkind: approval\nchange: ${REMOVED}\nuntill: 2090-01-01\n---\nA typo.\n`,
      '---\nkind: note\nformat: 2\n---\nFrom the future.\n',
      '---\nkind: note\n---\n<<<<<<< HEAD\nOurs.\n=======\nTheirs.\n>>>>>>> other\n',
    ];
    for (const content of damaged) {
      team.write({ [file]: content });
      const before = team.files();
      for (const command of ['write', 'release'])
        expect(await team.run(command), content).toMatchObject({ code: 2, stderr: expect.stringContaining(file) });
      expect(team.files()).toEqual(before);
    }
  });
});
