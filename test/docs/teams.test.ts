import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowFiles } from '../../src/cli/workflows/workflow-files';
import { CLI, createProject, run } from '../helpers/project';
import { createTeam, graphqlrc, type Team, timesIn } from '../helpers/team';
import { entriesOf } from '../helpers/text';
import { SETUP } from '../helpers/workflows';

/** The scripts that a service runs for an event, each in a shell of its own. */
function scriptsOf(service, job: string, event: string, setup): string[] {
  const jobs = workflowFiles(service, { ...SETUP, ...setup }).flatMap(({ content }) => {
    const file = parse(content);
    return Object.entries<ReturnType<typeof parse>>(file.jobs ?? file);
  });
  const [, { steps, script }] = jobs.find(([name]) => name.startsWith(job));
  const holds = {
    "github.event_name != 'push'": event === 'pull',
    "github.event_name == 'push'": event !== 'pull',
    "github.ref_type == 'tag'": event === 'tag',
  };
  return script ? [script.join('\n')] : steps.flatMap((step) => (step.if && !holds[step.if] ? [] : (step.run ?? [])));
}

/** Keeps each release page in a file, and refuses what GitHub refuses. */
const GH = `#!/bin/bash
page="$PAGES/$3.md" notes="\${*: -1}"
case $2 in
  view) exec cat "$page" ;;
  create) [ ! -e "$page" ] || exit 1 ;;
  edit) [ -e "$page" ] || exit 1 ;;
esac
[ "$(wc -c < "$notes")" -le 125000 ] && cp "$notes" "$page"
`;

/** A team with a bare remote, and a runner that has stand-ins for npm, npx and gh. */
async function createHosted(service) {
  const team = await createTeam();
  const host = createProject({
    'bin/npm': '#!/bin/sh\n',
    'bin/npx': `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"\n`,
    'bin/gh': GH,
  });
  for (const tool of ['npm', 'npx', 'gh']) chmodSync(host.path(`bin/${tool}`), 0o755);
  const remote = host.path('remote.git');
  host.git('init', '-q', '--bare', '-b', 'main', remote);
  team.git('remote', 'add', 'origin', remote);
  let runs = 0;
  async function runJob(job: string, event: string, commit: string, { before = '', setup = {} } = {}) {
    await team.tryGit('push', '-q', '--tags', 'origin', 'refs/heads/*');
    const clone = host.path(`run-${runs++}`);
    host.git('clone', '-q', remote, clone);
    host.git('-C', clone, 'checkout', '-q', '--detach', team.git('rev-parse', commit));
    const tag = event === 'tag' ? commit : '';
    const ofService = {
      github: { TAG: tag, BEFORE: before, RUNNER_TEMP: host.dir, PAGES: host.dir },
      gitlab: {
        ...{ CI_COMMIT_TAG: tag, CI_COMMIT_BEFORE_SHA: before, CI_MERGE_REQUEST_IID: event === 'pull' ? '1' : '' },
        ...{ CI_SERVER_URL: 'http://gitlab.invalid:8929/lab', CI_SERVER_HOST: 'gitlab.invalid', GITLAB_TOKEN: '' },
        ...{ CI_PROJECT_DIR: clone, CI_PROJECT_PATH: 'api', RELEASE_TOKEN: 'token' },
      },
    };
    const env = {
      ...{ PATH: `${host.path('bin')}:${process.env.PATH}`, CI: 'true', ...ofService[service] },
      ...{ GIT_ALLOW_PROTOCOL: 'file', GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: `url.${remote}.insteadOf` },
      GIT_CONFIG_VALUE_0: 'http://oauth2:token@gitlab.invalid:8929/lab/api.git',
    };
    for (const script of scriptsOf(service, job, event, setup)) {
      const { code, output } = await run('bash', ['-eo', 'pipefail', '-c', script], clone, env);
      if (code !== 0) return `${code}: ${output}`;
    }
    return 0;
  }
  function release(tag: string, commit = 'HEAD') {
    team.git('tag', '-f', tag, commit);
    return runJob('release-schema', 'tag', tag);
  }
  return { team, host, runJob, release };
}

const pull = (team: Team): string => team.git('pull', '-q', '--ff-only', 'origin', 'main');

describe.each(['github', 'gitlab'])('the workflows for %s', (service) => {
  test('gate a pull request and a push, and pass the first push of a branch', async () => {
    const { team, runJob } = await createHosted(service);
    const before = team.git('rev-parse', 'HEAD');
    expect(await runJob('schema', 'push', 'main', { before: '0'.repeat(40) })).toBe(0);
    team.branch('break');
    team.schema('a', 'b', 'c');
    team.commit();
    expect(await runJob('schema', 'pull', 'break')).toMatch(/^1: [^]*Query\.d/);
    team.git('branch', '-f', 'main');
    expect(await runJob('schema', 'push', 'main', { before })).toMatch(/^1: [^]*Query\.d/);
    team.git('update-ref', 'refs/remotes/origin/main', before);
    await team.ok('approve', '--all', '--reason', 'Unused.');
    team.commit();
    expect(await runJob('schema', 'pull', 'break')).toBe(0);
    team.git('branch', '-f', 'main');
    expect(await runJob('schema', 'push', 'main', { before })).toBe(0);
  });

  test('release what a tag has, though main has moved on, and no tag of another branch', async () => {
    const { team, host, release } = await createHosted(service);
    await team.land(['a', 'b', 'c'], 'Unused.');
    await team.land(['b', 'c'], 'Later.');
    expect(await release('v1.0.0', 'HEAD^')).toBe(0);
    // This tag lacks the commit of the first release.
    expect(await release('v2.0.0')).toBe(0);
    pull(team);
    expect(team.read()).toMatch(/## v2\.0\.0[^]*Later\.[^]*## v1\.0\.0[^]*Unused\./);
    expect([timesIn(team.read(), 'Unused.'), team.pending()]).toEqual([1, []]);
    if (service === 'github') expect(host.read('v1.0.0.md')).toContain('Unused.');
    team.branch('aside');
    team.commit();
    expect(await release('v3.0.0')).toMatch(/^1: .*not on the trunk/);
  });

  test('release on each push, and repeat nothing for a job that waited', async () => {
    const { team, runJob } = await createHosted(service);
    await team.land(['a', 'b', 'c'], 'Unused.');
    const pushed = team.git('rev-parse', 'HEAD');
    for (let round = 0; round < 2; round++) {
      expect(await runJob('release-schema', 'push', pushed)).toBe(0);
      pull(team);
      expect([entriesOf(team.read()).length, team.pending()]).toEqual([1, []]);
    }
  });

  test("give the whole entry to a version on its candidate's commit, once", async () => {
    const { team, host, release } = await createHosted(service);
    await team.land(['a', 'b', 'c'], 'Unused.');
    for (const tag of ['v1.0.0-rc.1', 'v1.0.0', 'v1.0.0']) expect(await release(tag)).toBe(0);
    pull(team);
    expect(entriesOf(team.read())).toEqual([expect.stringMatching(/## v1\.0\.0 [^]*Unused\./)]);
    if (service === 'github')
      for (const page of ['v1.0.0-rc.1.md', 'v1.0.0.md']) expect(timesIn(host.read(page), 'Unused.')).toBe(1);
  });

  test.each(['HEAD', 'HEAD^'])('keep a release by hand, whose tag is on %s', async (commit) => {
    const { team, host, release } = await createHosted(service);
    await team.land(['a', 'b', 'c'], 'Unused.');
    await team.ok('release', '1.0.0');
    team.commit();
    expect(await release('v1.0.0', commit)).toBe(0);
    expect(host.git('-C', 'remote.git', 'rev-parse', 'main')).toBe(team.git('rev-parse', 'HEAD'));
    if (service === 'github') expect(host.read('v1.0.0.md')).toContain('Unused.');
  });

  test('push nothing for a tag that a later release has overtaken', async () => {
    const { team, host, release } = await createHosted(service);
    await team.land(['a', 'b', 'c'], 'Unused.');
    await team.ok('release', '2.0.0');
    await team.land(['b', 'c'], 'Later.');
    expect(await release('v1.0.0', 'HEAD^')).toMatch(/^1: [^]*Release by hand/);
    expect(host.git('-C', 'remote.git', 'rev-parse', 'main')).toBe(team.git('rev-parse', 'HEAD'));
  });

  test('take an odd folder and flags as text', async () => {
    const { team, runJob } = await createHosted(service);
    const folder = "-it's $HOME: #${{ 1 }}";
    team.write({
      [`${folder}/a b/.graphqlrc.json`]: graphqlrc({ baseline: '../../schema.graphql' })['.graphqlrc.json'],
      [`${folder}/a b/schema.graphql`]: 'type Query { other: ID }',
    });
    team.commit();
    const setup = { folder, installFolder: folder, flags: ['--config', 'a b/.graphqlrc.json'] };
    expect(await runJob('schema', 'pull', 'main', { setup })).toMatch(/^1: [^]*Query\.a/);
  });
});

test('a release page keeps its text, and takes as much of a long entry as fits', async () => {
  const { team, host, release } = await createHosted('github');
  host.write({ 'v1.0.0.md': `${'Our words.\n'.repeat(11_000)}` });
  await team.land(Array.from({ length: 400 }, (_, index) => `field${index}`).concat('a', 'b', 'c', 'd'));
  expect(await release('v1.0.0')).toBe(0);
  expect(timesIn(host.read('v1.0.0.md'), 'Our words.')).toBe(11_000);
  expect(host.read('v1.0.0.md')).toMatch(/only for the start[^]*## v1\.0\.0[^]*field0/);
});
