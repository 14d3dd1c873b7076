import { expect, test } from 'vitest';
import { createProject, onDay } from '../helpers/project';
import { query } from '../helpers/text';
import { everyDay, lines, request, TODAY } from '../helpers/traffic';

const FIELDS = {
  free: 'free: Int @deprecated(reason: "Removal on 2030-01-01.")',
  busy: 'busy: Int @deprecated(reason: "Use `a`.")',
  known: 'known: Int @deprecated',
  later: 'later: Int @deprecated(reason: "Use `a`.", deletionDate: "2031-01-01")',
  vague: 'vague: Int @deprecated(reason: "Removal on 01/02/2031.")',
  major: 'major: Int @deprecated(reason: "Will be removed in v3.")',
};

test('the command agrees with `check`, and shows first what can go', async () => {
  const project = createProject({
    'schema.graphql': query('a', ...Object.values(FIELDS)),
    'app.graphql': 'query Home { known }',
    'CHANGELOG.md': '# Changelog\n\n## 2.4.0\n\nBy hand.\n',
    'log.jsonl': lines(...everyDay('{ a }'), request('{ busy }', { client: 'ios', clientVersion: '4.2', count: 1200 })),
  });
  const deprecation = { allowRemoval: true, keepPromises: true, whenUnused: true };
  project.configure('preset', { deprecation, usage: { from: 'log.jsonl' }, operations: 'app.graphql' });
  const cli = (...args) => project.cli(args, onDay(TODAY));
  await cli('write');
  expect((await cli('deprecations')).stdout).toMatchInlineSnapshot(`
    "Can go today (1)
      Query.free
          Overdue since 2030-01-01.

    Still in use (2)
      Query.known
          Used by operation Home.
      Query.busy
          Used by ios 4.2 (1,200 requests, last on 2030-03-31).

    Waiting (2)
      Query.later
          Its deprecation promised that it stays until 2031-01-01.
      Query.major
          Its deprecation promised that it stays until version 3, and this is 2.4.0. If it is meant for
          that one, set \`version\`.

    Not known (1)
      Query.vague
          The date in its deprecation, 01/02/2031, is ambiguous. Write it as YYYY-MM-DD and publish that
          first.

    6 deprecations, 1 overdue. What is unused rests on 1,231 requests from 2030-03-01 to 2030-03-31 and the known operations.
    "
  `);
  expect((await cli('deprecations', '--format', 'markdown')).stdout).toContain('## Can go today (1)\n\n- `Query.free`');
  const { formatVersion, deprecations } = JSON.parse((await cli('deprecations', '--format', 'json')).stdout);
  expect([formatVersion, deprecations.length]).toEqual([1, 6]);
  expect(deprecations[0]).toEqual({
    coordinate: 'Query.busy',
    reason: 'Use `a`.',
    status: 'in-use',
    overdue: false,
    clients: [{ name: 'ios', version: '4.2', requests: 1200, lastSeen: TODAY }],
  });
  // What is overdue fails nothing.
  expect((await cli('check')).code).toBe(0);
  for (const { coordinate, status } of deprecations) {
    project.schema('a', ...Object.values(FIELDS).filter((field) => field !== FIELDS[coordinate.slice(6)]));
    expect((await cli('check')).code, coordinate).toBe(status === 'removable' ? 0 : 1);
  }
});

test('hundreds of deprecations fit on a page or two', async () => {
  const fields = Array.from({ length: 12 }, (_, index) => `old${index}: Int @deprecated(reason: "Use new${index}.")`);
  const types = Array.from({ length: 50 }, (_, index) => `type T${index} { id: ID ${fields.join(' ')} }`);
  const project = createProject({ 'schema.graphql': query('a') + types.join('\n') });
  const { stdout } = await project.cli(['deprecations', 'schema.graphql', '--allow-removal']);
  expect(stdout).toContain('600 deprecations. No operations and no traffic tell who uses them.');
  expect(stdout.split('\n').length).toBeLessThan(80);
});
