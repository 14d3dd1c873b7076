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

test('in the merge of a pull request, a finding stands on the file and line that its head has', async () => {
  const type = (name, ...fields) => `type ${name} {\n${fields.map((field) => `  ${field}: ID\n`).join('')}}\n`;
  const filler = type('Filler', ...'abcdefghijklmnopqrstuvwxyz');
  const [root, late] = ['type Query { id: ID }\n', type('Late', 'a')];
  const project = createProject({
    'before.graphql': root + type('Late', 'a', 'gone') + filler + type('Pot', 'lid', 'spout'),
    'old.graphql': root + filler + type('Pot', 'lid'),
  });
  project.init();
  const head = project.git('rev-parse', 'HEAD');
  // What the target brings to the merge: a new name for the file, and a type above ours.
  project.remove('old.graphql');
  project.write({ 'new.graphql': root + late + filler + type('Pot', 'lid') });
  project.commit();
  const diff = async (format, env) =>
    (await project.cli(['diff', 'before.graphql', 'new.graphql', '-f', format], env)).stdout;
  async function marks(sha) {
    project.write({ 'event.json': { pull_request: { head: { sha } } } });
    return (await diff('github', { GITHUB_EVENT_PATH: project.path('event.json') })).match(/file=.*?(?=,col|,title)/g);
  }
  expect(await marks(head)).toEqual(['file=old.graphql', 'file=old.graphql,line=30']);
  expect(await marks('1'.repeat(40))).toEqual(['file=new.graphql', 'file=new.graphql']);
  const findings = JSON.parse(await diff('gitlab', { CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: head }));
  expect(findings.map(({ location }) => `${location.path}:${location.lines.begin}`)).toEqual([
    'old.graphql:1',
    'old.graphql:30',
  ]);
});
