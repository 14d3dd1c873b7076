import { chmodSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { CLI, createProject, run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createTeam, type Team } from '../helpers/team';
import { entriesOf } from '../helpers/text';

const GUIDE = readFileSync(`${ROOT}/docs/teams.md`, 'utf8');
const fileOf = (name: string) => parse(GUIDE.split(`\`\`\`yaml\n# ${name}\n`)[1].split('```')[0]);

interface Job {
  /** Each runs in a shell of its own. */
  readonly steps: string[];
  readonly ref?: string;
}

function gitHubJob(name: string): Job {
  type Step = { run?: string; with?: { ref?: string } };
  const [{ steps }] = Object.values<{ steps: Step[] }>(fileOf(`.github/workflows/${name}.yml`).jobs);
  return { steps: steps.flatMap((step) => step.run ?? []), ref: steps[0].with?.ref };
}

function gitLabJob(name: string): Job {
  const config = fileOf('.gitlab-ci.yml');
  const { script } = { ...config[config[name].extends], ...config[name] };
  return { steps: [[...config.default.before_script, ...script].join('\n')] };
}

/** A team with a bare remote, and a runner that has stand-ins for npm, npx and gh. */
async function createHosted() {
  const team = await createTeam();
  const host = createProject({
    'bin/npm': '#!/bin/sh\n',
    'bin/npx': `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"\n`,
    'bin/gh': '#!/bin/sh\ncp "$5" "$RUNNER_TEMP/page.md"\n',
  });
  for (const tool of ['npm', 'npx', 'gh']) chmodSync(host.path(`bin/${tool}`), 0o755);
  const remote = host.path('remote.git');
  host.git('init', '-q', '--bare', '-b', 'main', remote);
  team.git('remote', 'add', 'origin', remote);
  let runs = 0;
  async function runJob({ steps, ref }: Job, commit: string, tag = ''): Promise<number> {
    team.git('push', '-q', '--tags', 'origin', 'refs/heads/*');
    const clone = host.path(`run-${runs++}`);
    host.git('clone', '-q', remote, clone);
    host.git('-C', clone, 'checkout', '-q', '--detach', ref ?? team.git('rev-parse', commit));
    const env = {
      ...{ PATH: `${host.path('bin')}:${process.env.PATH}`, CI: 'true', RUNNER_TEMP: host.dir, GITHUB_REF_NAME: tag },
      ...{ CI_COMMIT_TAG: tag, CI_SERVER_HOST: 'gitlab.invalid', CI_PROJECT_PATH: 'api', RELEASE_TOKEN: 'token' },
      ...{ GIT_ALLOW_PROTOCOL: 'file', GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: `url.${remote}.insteadOf` },
      GIT_CONFIG_VALUE_0: 'https://oauth2:token@gitlab.invalid/api.git',
    };
    for (const step of steps) {
      const { code } = await run('bash', ['-e', '-c', step], clone, env);
      if (code !== 0) return code;
    }
    return 0;
  }
  return { team, host, runJob };
}

const pull = (team: Team): string => team.git('pull', '-q', '--ff-only', 'origin', 'main');

describe.each([
  ['GitHub', gitHubJob],
  ['GitLab', gitLabJob],
])('the workflows for %s', (name, jobOf) => {
  test('gate a pull request', async () => {
    const { team, runJob } = await createHosted();
    team.branch('break');
    team.schema('a', 'b', 'c');
    team.commit();
    expect(await runJob(jobOf('schema'), 'break')).toBe(1);
    await team.ok('approve', '--all', '--reason', 'Unused.');
    team.commit();
    expect(await runJob(jobOf('schema'), 'break')).toBe(0);
  });

  test('release what a tag has, though main has moved on, and no tag of another branch', async () => {
    const { team, host, runJob } = await createHosted();
    await team.land(['a', 'b', 'c'], 'Unused.');
    team.git('tag', 'v1.0.0');
    await team.land(['b', 'c'], 'Later.');
    expect(await runJob(jobOf('release-on-tag'), 'v1.0.0', 'v1.0.0')).toBe(0);
    pull(team);
    expect(team.read()).toMatch(/## v1\.0\.0[^]*Unused\./);
    if (name === 'GitHub') expect(host.read('page.md')).toContain('Unused.');
    expect((await team.ok('release', '--dry-run')).stdout).toContain('Later.');
    team.branch('aside');
    team.commit();
    team.git('tag', 'v2.0.0');
    expect(await runJob(jobOf('release-on-tag'), 'v2.0.0', 'v2.0.0')).toBe(1);
  });

  test('release on each push, and repeat nothing for a job that waited', async () => {
    const { team, runJob } = await createHosted();
    await team.land(['a', 'b', 'c'], 'Unused.');
    const pushed = team.git('rev-parse', 'HEAD');
    for (let round = 0; round < 2; round++) {
      expect(await runJob(jobOf('release-on-push'), pushed)).toBe(0);
      pull(team);
      expect([entriesOf(team.read()).length, team.pending()]).toEqual([1, []]);
    }
  });
});
