import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { SNAPSHOT } from '../helpers/project';
import { createRepository, createTeam, graphqlrc, MOVING, type Team, timesIn } from '../helpers/team';
import { entriesOf, headings, query } from '../helpers/text';

const RELEASE = { writeOn: 'release' };

async function expectBreak(team: Team, id: string): Promise<void> {
  const { code, stderr } = await team.run('check');
  expect(stderr).toContain(id);
  expect(code).toBe(1);
}

describe('a branch', () => {
  test('stores nothing for a safe change', async () => {
    const team = await createTeam();
    team.branch('add');
    team.schema('a', 'b', 'c', 'd', 'e');
    await team.ok('write');
    expect(team.git('status', '--porcelain')).toBe('M schema.graphql');
  });

  test('merges beside others, squashed, stacked and across a release', async () => {
    const team = await createTeam();
    const work = async (name: string, from: string, fields: string[]): Promise<void> => {
      team.branch(name, from);
      team.schema(...fields);
      await team.ok('approve', '--all', '--reason', `Reason ${name}.`);
      await team.ok('note', `Note ${name}.`);
      await team.ok('write');
      team.commit();
    };
    await work('one', 'main', ['b', 'c', 'd']);
    await work('two', 'main', ['a', 'b', 'c']);
    await work('three', 'two', ['a', 'b', 'c']);
    await team.merge('one', '--squash');
    await team.ok('release', '1.0.0');
    team.push();
    await team.merge('two', '--squash');
    await team.ok('release', '2.0.0');
    team.push();
    // It brings back the files of the branch below, which the release has used.
    await team.merge('three');
    await team.ok('release', '3.0.0');
    for (const words of ['Reason one.', 'Reason two.', 'Note one.', 'Note two.', 'Note three.'])
      expect(timesIn(team.read(), words), words).toBe(1);
    expect(team.pending()).toEqual([]);
  });

  test('is gated on a field that no release has had, which the entry leaves out', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'brief', 'kept']);
    team.schema('a', 'b', 'c', 'd', 'kept');
    await expectBreak(team, 'field-removed:Query.brief');
    await team.land(['a', 'b', 'c', 'd', 'kept'], 'A slip.');
    const { stdout, stderr } = await team.ok('release');
    expect(stdout).toContain('Query.kept');
    expect(stdout).not.toMatch(/brief|A slip/);
    expect(stderr).toContain('The reason for field-removed:Query.brief is not in the entry');
    expect(team.pending()).toEqual([]);
  });

  test('is gated when it reverts an addition', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.branch('undo');
    team.git('revert', '--no-edit', 'HEAD');
    await expectBreak(team, 'field-removed:Query.e');
  });

  test('is gated when it starts the changelog', async () => {
    const team = createRepository({});
    team.push();
    team.write(graphqlrc(RELEASE));
    team.schema('a', 'b', 'c');
    await expectBreak(team, 'field-removed:Query.d');
  });

  test('cannot pass a break by releasing it', async () => {
    const team = await createTeam();
    team.branch('break');
    team.schema('a', 'b', 'c');
    const { stderr } = await team.ok('release', '1.0.0');
    expect(stderr).not.toContain('already merged');
    team.commit();
    await expectBreak(team, 'field-removed:Query.d');
  });

  test('that narrows the `schema` pointers is compared with all that the trunk has', async () => {
    const team = await createTeam({}, graphqlrc(RELEASE, '*.graphql'));
    team.write({ 'more.graphql': 'extend type Query { more: Int }' });
    team.push();
    team.write(graphqlrc(RELEASE, 'schema.graphql'));
    await expectBreak(team, 'field-removed:Query.more');
  });

  test('that moves the schema records its new place, and merges across a release', async () => {
    const team = await createTeam();
    team.branch('move');
    team.git('mv', 'schema.graphql', 'api.graphql');
    team.write(graphqlrc(RELEASE, 'api.graphql'));
    await team.ok('write');
    expect(team.read(SNAPSHOT).match(/source: .*/g)).toEqual(['source: "../api.graphql"']);
    team.commit();
    team.git('checkout', '-q', 'main');
    team.schema('a', 'b', 'c', 'd', 'e');
    await team.ok('release');
    team.push();
    await team.merge('move');
  });

  test('that moves the project is still gated on what is unreleased', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.write({ 'api/.keep': '', ...graphqlrc({ ...RELEASE, output: 'api/CHANGELOG.md' }, 'api/schema.graphql') });
    team.git('mv', 'schema.graphql', 'CHANGELOG.md', '.graphql-changelog', 'api');
    await team.ok('check', '--fail-on-stale');
    team.write({ 'api/schema.graphql': query('a', 'b', 'c', 'd') });
    await expectBreak(team, 'field-removed:Query.e');
  });

  test('may not lose a release', async () => {
    const team = await createTeam();
    team.schema('a', 'b', 'c', 'd', 'e');
    await team.ok('release');
    team.push();
    team.git('checkout', 'HEAD~', '--', 'CHANGELOG.md');
    expect(await team.run('check')).toMatchObject({ code: 2, stderr: expect.stringContaining('lacks the entry') });
  });
});

describe('release', () => {
  test('prints the entry that it writes, and --dry-run only prints it', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'e'], 'Nobody reads it.');
    await team.ok('note', 'Read the **guide**.');
    const before = team.files();
    const dry = await team.ok('release', '1.0.0', '--dry-run');
    expect(team.files()).toEqual(before);
    const { stdout } = await team.ok('release', '1.0.0');
    expect(stdout).toBe(dry.stdout);
    expect(stdout).toMatch(/^## 1\.0\.0 [^]*Nobody reads it\.[^]*Read the \*\*guide\*\*\./);
    expect(stdout).not.toContain('graphql-changelog:');
    expect(team.read()).toContain(stdout);
    expect(team.read(SNAPSHOT)).toContain('e: Int');
    expect(team.pending()).toEqual([]);
    await team.ok('check', '--fail-on-stale');
  });

  test('with nothing to say writes nothing and says so', async () => {
    const team = await createTeam();
    expect(await team.ok('release', '1.0.0')).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('Nothing has changed'),
    });
    expect(team.git('status', '--porcelain')).toBe('');
  });

  test('refuses a version that has our entry, but not one that has only another tool’s section', async () => {
    const team = await createTeam({}, { 'CHANGELOG.md': '# Changelog\n\n## [1.0.0] - 2020-01-01\n\nOld.\n' });
    await team.land(['a', 'b', 'c', 'd', 'e']);
    expect(await team.ok('release', 'v1.0.0', '--dry-run', '--allow-existing')).toMatchObject({
      stdout: expect.stringContaining('Query.e'),
      stderr: expect.stringContaining('has a section for v1.0.0 that is not ours'),
    });
    await team.ok('release', '1.0.0-rc_1');
    team.push();
    expect((await team.run('release', '1.0.0-rc_1')).code).toBe(2);
    await team.land(['a', 'b', 'c', 'd', 'e', 'f']);
    expect((await team.run('release', '1.0.0-rc_1')).code).toBe(2);
    expect(team.git('status', '--porcelain')).toBe('');
  });

  test('warns of a break that nobody approved, and records it', async () => {
    const team = await createTeam();
    team.schema('a', 'b', 'c');
    team.push();
    const { stdout, stderr } = await team.ok('release');
    expect(stderr).toContain('Nobody approved field-removed:Query.d');
    expect(stdout).toContain('Query.d');
  });

  test('refuses a changelog that is written on each change', async () => {
    const team = await createTeam({ writeOn: 'change' });
    expect(await team.run('release')).toMatchObject({ code: 2, stderr: expect.stringContaining('writeOn: release') });
  });

  test('is finished by a second run, at whichever step it was cut off', async () => {
    const team = await createTeam({ reports: { json: 'report.json', html: 'report.html' } });
    await team.ok('note', 'A note.');
    await team.land(['a', 'b', 'c', 'e'], 'Unused.');
    const used = team.pending();
    const { stdout } = await team.ok('release', '1.0.0');
    const whole = team.files();
    const steps = ['CHANGELOG.md', 'report.json', 'report.html', SNAPSHOT, ...used];
    for (let done = 1; done < steps.length; done++) {
      team.git('checkout', 'HEAD', '--', ...steps.slice(done));
      const again = await team.ok('release', '1.0.0');
      expect(again).toMatchObject({ stdout, stderr: expect.stringContaining('Finished') });
      expect(team.files(), `cut off before ${steps[done]}`).toEqual(whole);
    }
  });

  test('that was cut off is not finished under another version or schema', async () => {
    const team = await createTeam();
    await team.land(['a', 'b', 'c', 'd', 'e']);
    await team.ok('release', '1.0.0');
    team.git('checkout', 'HEAD', '--', SNAPSHOT);
    expect((await team.run('release', '2.0.0')).stderr).toContain('was cut off');
    team.schema('a', 'b', 'c', 'd', 'e', 'f');
    expect((await team.run('release', '1.0.0')).stderr).toContain('the schema has changed since');
    expect(entriesOf(team.read())).toHaveLength(1);
  });

  test('writes the reports, which a branch leaves alone unless git ignores its fingerprints', async () => {
    const reports = { json: 'report.json', html: 'report.html', fingerprints: 'keys.json' };
    const team = await createTeam({ reports, operations: 'q.gql' }, { 'q.gql': 'query A { a }' });
    team.schema('a: Int!', 'b', 'c', 'd');
    await team.ok('write');
    expect(team.git('status', '--porcelain')).toBe('M schema.graphql');
    team.push();
    await team.ok('release');
    expect(team.git('diff', '--name-only').split('\n')).toEqual(expect.arrayContaining(Object.values(reports)));
    expect(JSON.parse(team.read('report.json')).changes).toHaveLength(1);

    team.git('rm', '-qf', '--cached', 'keys.json');
    team.write({ '.gitignore': 'node_modules\nkeys.json\n', 'q.gql': 'query A { a } query B { b }' });
    team.push();
    const keys = team.read('keys.json');
    await team.ok('write');
    expect(team.read('keys.json')).not.toBe(keys);
  });

  test('of a note alone has a report without changes', async () => {
    const team = await createTeam({ reports: { json: 'report.json' } });
    await team.land(['a', 'b', 'c', 'd', 'e']);
    await team.ok('release', '1.0.0');
    team.push();
    await team.ok('note', 'Only words.');
    expect((await team.ok('release', '1.0.1')).stdout).toContain('Only words.');
    expect(JSON.parse(team.read('report.json')).changes).toEqual([]);
  });
});

describe('several changelogs', () => {
  test('an audience gets neither what is hidden from it nor a note that does not name it', async () => {
    const tagged = (...fields: string[]): string =>
      `directive @tag(name: String!) on FIELD_DEFINITION\n${query(...fields)}`;
    const team = await createTeam(
      {},
      {
        ...graphqlrc([RELEASE, { ...RELEASE, output: 'PUBLIC.md', audience: { excludeTags: ['internal'] } }]),
        'schema.graphql': tagged('a', 'b', 'secret: Int @tag(name: "internal")'),
      },
    );
    team.write({ 'schema.graphql': tagged('a') });
    await team.ok('approve', '--all', '--reason', 'Unused.');
    await team.ok('note', 'For us.');
    await team.ok('note', 'For all.', '--output', 'PUBLIC.md');
    team.push();
    await team.ok('release', '1.0.0');
    expect(team.read()).toMatch(/Query\.secret[^]*For us\./);
    expect(team.read('PUBLIC.md')).toMatch(/Query\.b[^]*Unused\.[^]*For all\./);
    expect(team.read('PUBLIC.md') + team.read('.graphql-changelog/PUBLIC.graphql')).not.toMatch(/secret|For us/);
  });

  test('--project chooses among those of a monorepo', async () => {
    const project = (name: string) => ({
      schema: `${name}/schema.graphql`,
      extensions: { changelog: { ...RELEASE, output: `${name}/CHANGELOG.md` } },
    });
    const schemas = (...fields: string[]) => ({
      'x/schema.graphql': query(...fields),
      'y/schema.graphql': query(...fields),
    });
    const config = { '.graphqlrc.json': { projects: { x: project('x'), y: project('y') } } };
    const team = await createTeam({}, { ...config, ...schemas('a', 'b') });
    team.write(schemas('a'));
    await team.ok('approve', 'field-removed:Query.b', '--reason', 'Unused.', '--project', 'x');
    expect((await team.run('check')).stdout).toMatch(/passed +x[^]*failed +y/);
    expect((await team.run('note', 'Whose?')).stderr).toContain('Say which changelog');
    await team.ok('note', 'Of y.', '--project', 'y');
    team.push();
    await team.ok('release', '1.0.0', '--project', 'x');
    expect(headings(team.read('y/CHANGELOG.md'))).toEqual([]);
    // One that has this release already does not stop the others.
    expect((await team.ok('release', '1.0.0')).stdout).toContain('Of y.');
    expect(headings(team.read('x/CHANGELOG.md'))).toHaveLength(1);
  });
});

describe('a schema that git does not hold', () => {
  const IGNORED = { '.gitignore': 'node_modules\nschema.graphql\n' };

  test('is gated against the moving snapshot, whose conflict a run resolves', async () => {
    const team = await createTeam({}, IGNORED);
    const released = team.read(SNAPSHOT);
    team.branch('other');
    team.schema('a', 'b', 'c', 'd', 'f');
    await team.ok('write');
    team.commit();
    team.git('checkout', '-q', 'main');
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.git('checkout', '-q', 'other');
    expect((await team.tryGit('merge', 'main')).stdout).toContain(`conflict in ${MOVING}`);
    team.schema('a', 'b', 'c', 'd', 'f');
    await expectBreak(team, 'field-removed:Query.e');
    team.schema('a', 'b', 'c', 'd', 'e', 'f');
    await team.ok('write');
    expect(team.read(MOVING)).toContain('  e: Int\n  f: Int\n');
    expect(team.read(SNAPSHOT)).toBe(released);
  });

  test('may be a module, under codegen', async () => {
    const team = createRepository({});
    const code = (...fields: string[]) => ({
      'schema.cjs': `exports.schema = require('graphql').buildSchema(${JSON.stringify(query(...fields))});`,
    });
    team.configure('preset', RELEASE, { schema: 'schema.cjs' });
    team.write(code('a'));
    expect((await team.codegen()).code).toBe(0);
    expect(team.read(MOVING)).toContain('a: Int');
    team.push();
    team.write(code('b'));
    expect(await team.codegen()).toMatchObject({ code: 1, output: expect.stringContaining('field-removed:Query.a') });
  });

  test('is gated on what was added while the changelog was written on each change', async () => {
    const team = await createTeam({}, IGNORED);
    team.write(graphqlrc({ writeOn: 'change' }));
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.write(graphqlrc(RELEASE));
    team.schema('a', 'b', 'c', 'd');
    await expectBreak(team, 'field-removed:Query.e');
  });
});

describe('switching', () => {
  test('either way keeps the entries, and tells each change once', async () => {
    const team = await createTeam({ writeOn: 'change' });
    await team.land(['a', 'b', 'c', 'd', 'e']);
    team.write(graphqlrc(RELEASE));
    await team.land(['a', 'b', 'c', 'd', 'e', 'f']);
    await team.ok('release', '1.0.0');
    team.push();
    const entries = entriesOf(team.read());
    expect(entries).toHaveLength(2);
    await team.ok('note', 'Unreleased words.');
    await team.land(['b', 'c', 'd', 'e', 'f'], 'Unreleased reason.');

    team.write(graphqlrc({ writeOn: 'change' }));
    await team.ok('write');
    expect(entriesOf(team.read()).slice(1)).toEqual(entries);
    expect(team.read(SNAPSHOT)).not.toContain('source:');
    team.push();
    team.write(graphqlrc(RELEASE));
    await team.land(['b', 'c', 'd', 'e', 'f', 'g']);
    expect((await team.ok('release', '2.0.0')).stderr).not.toContain('warning');
    const text = team.read().replace(/<!--.*-->/g, '');
    for (const words of ['Query.a', 'Query.e', 'Query.f', 'Query.g', 'Unreleased words.', 'Unreleased reason.'])
      expect(timesIn(text, words), words).toBe(1);
    expect(team.pending()).toEqual([]);
  });
});

test('--fail-on-stale fails where `write` would change a file, and writes none', async () => {
  const team = await createTeam({ writeOn: 'change' });
  team.schema('a', 'b', 'c', 'd', 'e');
  await team.ok('check');
  const { code, stdout, stderr } = await team.run('check', '--fail-on-stale');
  expect([code, team.git('status', '--porcelain')]).toEqual([1, 'M schema.graphql']);
  expect(stdout).toContain('`write` would update CHANGELOG.md');
  expect(stderr).toContain('Run codegen or');
  await team.ok('write');
  await team.ok('check', '--fail-on-stale');
});

test('codegen and the CLI agree on the files, so `--check` passes after a release', async () => {
  const team = createRepository({});
  team.configure('preset', RELEASE);
  expect((await team.codegen()).code).toBe(0);
  team.push();
  team.schema('a', 'b', 'c');
  expect((await generateIn(team)).output).toContain('graphql-changelog approve field-removed:Query.d');
  await team.ok('approve', 'field-removed:Query.d', '--reason', 'Unused.');
  team.push();
  await team.ok('release', '1.0.0');
  expect((await team.codegen(['--check'])).code).toBe(0);
});
