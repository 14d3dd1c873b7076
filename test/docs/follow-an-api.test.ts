import { chmodSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowFiles } from '../../src/cli/workflows/workflow-files';
import { CLI, createProject, run } from '../helpers/project';
import { serve } from '../helpers/server';
import { createTeam } from '../helpers/team';
import { SETUP } from '../helpers/workflows';

/** Makes the calls that GitLab's job makes, so that one server stands in for both services. */
const GH = `#!/bin/bash
call() { curl -fsS -H 'PRIVATE-TOKEN: token' -X "$1" "$CI_API_V4_URL/$2" "\${@:3}"; }
case $2 in
  list) call GET number ;;
  create) call POST '' -d "source_branch=$4" --data-urlencode "description@\${*: -1}" ;;
  edit) call PUT "$3" --data-urlencode "description@\${*: -1}" ;;
  close) call PUT "$3" -d state_event=close ;;
esac
`;

/** A client whose one operation selects `a`. Its API is a file outside the repository. */
async function createClient(service) {
  const host = createProject({
    'api.graphql': 'type Query { a: ID b: ID }',
    'bin/npm': '#!/bin/sh\n',
    'bin/npx': `#!/bin/sh\nshift\n[ -z "$ENTRY" ] || { touch recorded; exec cat "$ENTRY"; }\nexec "${process.execPath}" "${CLI}" "$@"\n`,
    'bin/gh': GH,
  });
  for (const tool of ['npm', 'npx', 'gh']) chmodSync(host.path(`bin/${tool}`), 0o755);
  const changelog = { role: 'client', writeOn: 'release' };
  const team = await createTeam(changelog, {
    '.graphqlrc.json': { schema: host.path('api.graphql'), documents: 'page.graphql', extensions: { changelog } },
    'page.graphql': 'query Page { a }',
  });
  const remote = host.path('remote.git');
  host.git('clone', '-q', '--bare', team.dir, remote);

  const requests = [];
  const origin = await serve(async (request, response) => {
    const fields = Object.fromEntries(new URLSearchParams(await text(request)));
    const open = requests.filter(({ state_event }) => !state_event);
    if (request.headers['private-token'] !== 'token') return response.writeHead(401).end();
    if (request.method === 'POST')
      requests.push({ ...fields, iid: requests.length + 1, project_id: 1, source_project_id: 1 });
    if (request.method === 'PUT') Object.assign(requests[Number(request.url.split('/').at(-1)) - 1], fields);
    const ofFork = { iid: 99, project_id: 1, source_project_id: 2 };
    response.end(request.url === '/number' ? String(open[0]?.iid ?? '') : JSON.stringify([ofFork, ...open]));
  });
  const follows = { output: 'CHANGELOG.md', project: undefined, secrets: [] };
  const file = parse(workflowFiles(service, { ...SETUP, follows })[0].content);
  const { steps, script } = (file.jobs ?? file)['follow-api'];
  let runs = 0;
  /** With `entry`, that text stands in for what `release` prints. */
  async function runJob(entry?: string) {
    const clone = host.path(`run-${runs++}`);
    host.git('clone', '-q', remote, clone);
    host.write({ 'given.md': entry ?? '' });
    const env = {
      ...{ PATH: `${host.path('bin')}:${process.env.PATH}`, CI: 'true', RUNNER_TEMP: host.dir, TMPDIR: host.dir },
      ...{ CI_API_V4_URL: origin, CI_PROJECT_ID: '1', CI_PROJECT_PATH: 'app', RELEASE_TOKEN: 'token', no_proxy: '*' },
      ...{
        CI_SERVER_URL: origin,
        CI_SERVER_HOST: 'localhost',
        ENTRY: entry === undefined ? '' : host.path('given.md'),
      },
      ...{ GIT_ALLOW_PROTOCOL: 'file', GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: `url.${remote}.insteadOf` },
      ...{ GIT_CONFIG_VALUE_0: `${origin.replace('//', '//oauth2:token@')}/app.git` },
      ...{ GIT_COMMITTER_NAME: undefined, GIT_AUTHOR_NAME: undefined },
    };
    for (const each of script ? [script.join('\n')] : steps.flatMap((step) => step.run ?? [])) {
      const { code, output } = await run('bash', ['-eo', 'pipefail', '-c', each], clone, env);
      expect(code, output).toBe(0);
    }
  }
  return { host, team, remote, requests, runJob };
}

test.each([
  ['github', 65_536],
  ['gitlab', 1_048_576],
])('the scheduled job for %s keeps one request for what the API has changed', async (service, limit) => {
  const { host, team, remote, requests, runJob } = await createClient(service);
  await runJob('');
  expect(requests).toEqual([]);

  host.write({ 'api.graphql': 'type Query { b: ID }' });
  await runJob();
  expect(requests).toMatchObject([{ description: expect.stringContaining('It breaks `Page`') }]);
  const branch = requests[0].source_branch;
  expect(host.git('-C', remote, 'show', `${branch}:CHANGELOG.md`)).toContain('Query.a');

  await runJob(`First\n/merge\n${'A line.\n'.repeat(limit / 7)}`);
  expect(requests).toMatchObject([{ description: expect.stringMatching(/^There is room[^]{0,99}First\n/) }]);
  expect(requests[0].description.length).toBeLessThanOrEqual(limit);
  if (service === 'gitlab') expect(requests[0].description).toContain('\n\\/merge\n');

  await runJob('');
  expect(requests).toMatchObject([{ state_event: 'close' }]);

  await runJob('Again.\n');
  team.git('pull', '-q', '--ff-only', remote, branch);
  team.write({ 'page.graphql': 'query Page { b }' });
  team.commit();
  team.git('push', '-q', remote, `HEAD:${branch}`);
  await runJob('Later.\n');
  expect(requests.slice(1)).toMatchObject([{ description: 'Again.\n' }]);
  expect(host.git('-C', remote, 'rev-parse', branch)).toBe(team.git('rev-parse', 'HEAD'));
});
