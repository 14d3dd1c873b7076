import { expect, test } from 'vitest';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

const changelog = (name, options = {}) => ({
  schema: `api/${name}.graphql`,
  extensions: { changelog: { baseline: 'before.graphql', output: `${name}.md`, ...options } },
});

function createShop(projects) {
  const after = `enum E { X Y }\n${query('e: E', 'fresh: ID')}`;
  const project = createProject({
    '.graphqlrc.json': { projects },
    'before.graphql': `${query('e: E', 'b')} enum E { X }`,
    'api/one.graphql': after,
    'api/two.graphql': after,
  });
  project.init();
  return project;
}

test('a Code Quality report has a finding for each break and danger, from the root of the repository', async () => {
  const shop = createShop({});
  const report = async () => {
    const { code, stdout } = await shop.cli(['diff', '../before.graphql', 'one.graphql', '-f', 'gitlab'], {}, 'api');
    expect(code).toBe(1);
    return JSON.parse(stdout);
  };
  const findings = await report();
  expect(findings).toEqual([
    {
      description: expect.stringMatching(/^Field `Query.b` was removed. Now refused: { b }. To accept it.*--allow/),
      check_name: 'field-removed',
      fingerprint: expect.stringMatching(/^[\da-f]{32}$/),
      severity: 'critical',
      location: { path: 'api/one.graphql', lines: { begin: 2 } },
    },
    expect.objectContaining({ check_name: 'enum-value-added', severity: 'minor' }),
  ]);
  shop.edit('api/one.graphql', (text) => `\n\n${text}`);
  expect((await report()).map(({ fingerprint }) => fingerprint)).toEqual(
    findings.map(({ fingerprint }) => fingerprint),
  );
});

test('projects share one report, in which an error is a finding too', async () => {
  const allow = [{ change: 'field-removed:Query.b', reason: 'Unused.' }];
  const shop = createShop({ one: changelog('one'), two: changelog('two', { allow }), lost: changelog('lost') });
  const { code, stdout, stderr } = await shop.cli(['check', '--format', 'gitlab']);
  const findings = JSON.parse(stdout);
  expect([code, stderr]).toEqual([2, expect.stringContaining('1 passed, 1 failed, 1 error.')]);
  expect(findings.map(({ severity }) => severity).sort()).toEqual(['blocker', 'critical', 'info', 'minor', 'minor']);
  expect(new Set(findings.map(({ fingerprint }) => fingerprint)).size).toBe(5);
});

test('no change is an empty report', async () => {
  const { code, stdout } = await createShop({}).cli(['diff', 'before.graphql', 'before.graphql', '-f', 'gitlab']);
  expect([code, JSON.parse(stdout)]).toEqual([0, []]);
});

test.each(['github', 'gitlab'])('--format %s gives an approve command that works', async (format) => {
  const shop = createShop({ one: changelog('one'), two: changelog('two') });
  const { stdout } = await shop.cli(['check', '--format', format]);
  const commands = [...stdout.matchAll(/To accept it, run: npx graphql-changelog (.*?) --reason/g)];
  expect(commands.map(([, command]) => command)).toEqual(
    ['one', 'two'].map((name) => `approve field-removed:Query.b --project ${name}`),
  );
  for (const [, command] of commands) await shop.cli([...command.split(' '), '--reason', 'Unused.']);
  expect((await shop.cli(['check', '--format', format])).code).toBe(0);
});
