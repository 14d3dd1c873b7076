import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createForge, PERSON, TOKEN, US } from '../helpers/forge';
import { createProject, STACK_TRACE } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { query } from '../helpers/text';

const MARKER = '<!-- graphql-changelog-comment v1 -->';
const OLD = `${MARKER}\n\nAn earlier review.`;
const BREAKS = /^<!--.*-->\n\n## ❌ GraphQL schema: 1 change fails the gate\n/;
const CONFIG = { schema: 'schema.graphql', extensions: { changelog: { baseline: 'before.graphql' } } };

/** A branch that removes `Query.b`. */
async function review(service, files = {}) {
  const forge = await createForge(service);
  const project = createProject({
    '.graphqlrc.json': CONFIG,
    'before.graphql': query('a', 'b'),
    'schema.graphql': query('a'),
    ...files,
  });
  async function run(args = ['check'], env = {}) {
    const result = await project.cli([...args, '--comment'], { ...forge.env, ...env });
    expect(result.output + forge.bodies().join()).not.toContain(TOKEN);
    expect(result.output).not.toMatch(STACK_TRACE);
    return { ...result, warning: /No comment was written\. (.*)/.exec(result.stderr)?.[1] };
  }
  return { forge, project, run };
}

test('docs/review.md shows a comment as it is written', async () => {
  const { forge, run } = await review('GitHub', {
    '.graphqlrc.json': {
      ...CONFIG,
      extensions: { changelog: { baseline: 'before.graphql', operations: 'app.graphql' } },
    },
    'before.graphql': 'type Query { book: Book } type Book { title: String pages: Int }',
    'schema.graphql': 'type Query { book: Book } type Book { title: String "The year of the first edition." year: ID }',
    'app.graphql': 'query Shelf { book { title pages } }',
  });
  await run();
  const shown = readFileSync(`${ROOT}/docs/review.md`, 'utf8').replace(/^> ?/gm, '');
  expect(shown).toContain(forge.bodies()[0].replace(`${MARKER}\n\n`, ''));
});

describe.each(['GitHub', 'GitLab'])('on %s', (service) => {
  const UPDATE = service === 'GitHub' ? 'PATCH' : 'PUT';

  test('one comment follows the branch from a break to its approval, and to no change', async () => {
    const { forge, project, run } = await review(service);
    expect(await run()).toMatchObject({ code: 1, warning: undefined });
    expect(forge.bodies()).toEqual([expect.stringMatching(BREAKS)]);
    await run();
    expect(forge.writes()).toEqual(['POST']);

    const [, command] = /^npx graphql-changelog (approve .*) --reason/m.exec(forge.bodies()[0]);
    expect((await project.cli([...command.split(' '), '--reason', 'Ask @ada.'])).code).toBe(0);
    expect((await run()).code).toBe(0);
    expect(forge.bodies()).toEqual([
      expect.stringMatching(/✅.* passes, with 1 breaking change\n[^]*\*\*Approved:\*\* Ask `@ada`/),
    ]);
    expect(forge.bodies()[0]).not.toContain('npx');

    project.schema('a', 'b');
    expect((await run()).code).toBe(0);
    expect(forge.bodies()).toEqual([`${MARKER}\n\n## ✅ GraphQL schema: no changes any more\n`]);
    expect(forge.writes()).toEqual(['POST', UPDATE, UPDATE]);
  });

  test('no change makes no comment', async () => {
    const { forge, run } = await review(service, { 'schema.graphql': query('a', 'b') });
    expect([await run(), forge.writes()]).toMatchObject([{ code: 0, warning: undefined }, []]);
  });

  test('it is found on a later page, among quotations and copies that stay as they are', async () => {
    const { forge, run } = await review(service);
    const chat = () => Array.from({ length: 120 }, (_, index) => forge.add(`Remark ${index}`));
    forge.add(OLD);
    forge.add(`> ${OLD}`, US);
    chat();
    const own = forge.add(OLD, US);
    chat();
    forge.add(OLD);
    const others = () => structuredClone(forge.comments.filter((comment) => comment !== own));
    const before = others();
    await run();
    expect([own.body, others(), forge.writes()]).toEqual([expect.stringMatching(BREAKS), before, [UPDATE]]);
  });

  test("a person's copy is not taken for it", async () => {
    const { forge, run } = await review(service);
    forge.add(OLD);
    await run();
    expect(forge.bodies()).toEqual([OLD, expect.stringMatching(BREAKS)]);
  });

  test('nor when the service cannot say whose token it is', async () => {
    const { forge, run } = await review(service);
    forge.add(OLD);
    forge.intercept = ({ url }) => (url.pathname.endsWith('/user') ? [502] : undefined);
    expect([(await run()).warning, forge.writes()]).toEqual([expect.stringContaining('HTTP 502'), []]);
  });

  test('two jobs that both find none leave one', async () => {
    const { forge, run } = await review(service);
    forge.intercept = ({ method }) => void (method === 'POST' && forge.add(OLD, US));
    await run();
    expect(forge.bodies()).toEqual([expect.stringMatching(BREAKS)]);
  });

  test.each([[[502]], ['hang']])('a write that took effect and then gave %j is not repeated', async (reply) => {
    const { forge, run } = await review(service);
    forge.intercept = ({ method, carryOut }) => (method === 'POST' ? carryOut() && reply : undefined);
    const result = await run(['check'], { NODE_OPTIONS: `--require "${ROOT}/test/helpers/impatient.cjs"` });
    expect([result.warning, forge.writes()]).toEqual([undefined, ['POST']]);
  });

  test('a rate limit and a fault that pass are waited for', async () => {
    const { forge, run } = await review(service);
    const limit = [service === 'GitHub' ? 403 : 429, { message: 'Slow down' }, { 'retry-after': '1' }];
    const replies = { GET: [[503]], POST: [limit] };
    forge.intercept = ({ method }) => replies[method]?.shift();
    expect([(await run()).warning, forge.bodies()]).toEqual([undefined, [expect.stringMatching(BREAKS)]]);
  });

  test.each([
    [[500, { message: `No luck for ${TOKEN}` }], /HTTP 500: No luck for \*\*\*\. Try again later/],
    [[401, { message: 'Bad credentials' }], /HTTP 401.* wrong or has expired/],
    [[200, { message: TOKEN }], /did not answer with a list/],
  ])('the answer %j gives a warning, and the exit code of the gate', async (reply, warning) => {
    const { forge, run } = await review(service);
    forge.intercept = () => reply;
    expect(await run()).toMatchObject({ code: 1, warning: expect.stringMatching(warning) });
    expect(await run(['check', '--fail-on', 'never'])).toMatchObject({ code: 0, warning: expect.any(String) });
  });

  test.each(
    service === 'GitHub'
      ? [
          [{ GITHUB_TOKEN: '' }, 'GITHUB_TOKEN is not set'],
          [{ GITHUB_REF: 'refs/heads/main' }, 'no pull request'],
          [{ GITHUB_TOKEN: `${TOKEN}\n${TOKEN}` }, 'GITHUB_TOKEN holds'],
          [{ GITHUB_ACTIONS: '', GITHUB_REPOSITORY: '' }, 'no job of GitHub Actions or GitLab CI'],
        ]
      : [
          [{ GITLAB_TOKEN: '', CI_JOB_TOKEN: TOKEN }, 'CI_JOB_TOKEN cannot write'],
          [{ CI_MERGE_REQUEST_IID: '' }, 'no merge request pipeline'],
        ],
  )('with %j nothing is sent', async (env, warning) => {
    const { forge, run } = await review(service);
    expect([await run(['check'], env), forge.requests]).toMatchObject([
      { code: 1, warning: expect.stringContaining(warning) },
      [],
    ]);
  });
});

test("GitLab's pages may shift while they are read", async () => {
  const { forge, run } = await review('GitLab');
  const own = forge.add(OLD, US);
  for (let index = 0; index < 99; index++) forge.add('added 1 commit', PERSON, { system: true });
  forge.intercept = ({ url }) => void (url.searchParams.get('page') === '2' && forge.add('Just now'));
  await run();
  expect([own.body, forge.writes()]).toEqual([expect.stringMatching(BREAKS), ['PUT']]);
});

test("a person's token keeps its comment too, and the event names the pull request", async () => {
  const { forge, project, run } = await review('GitHub', { 'event.json': { pull_request: { number: 5 } } });
  forge.user = PERSON;
  forge.add(OLD, PERSON);
  await run(['check'], { GITHUB_REF: 'refs/heads/main', GITHUB_EVENT_PATH: project.path('event.json') });
  expect(forge.bodies()).toEqual([expect.stringMatching(BREAKS)]);
});

test("a fork's token gives a warning and the job summary", async () => {
  const { forge, project, run } = await review('GitHub');
  forge.intercept = ({ method }) =>
    method === 'GET' ? undefined : [403, { message: 'Resource not accessible by integration' }];
  const { code, warning } = await run(['check'], { GITHUB_STEP_SUMMARY: project.path('summary.md') });
  expect([code, forge.writes()]).toEqual([1, ['POST']]);
  expect(warning).toMatch(/HTTP 403.*pull-requests: write.*fork.* The review is in the job summary\.$/);
  expect(project.read('summary.md').trimStart()).toMatch(BREAKS);
});

test.each([
  [[403, { message: 'API rate limit exceeded' }, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '4102444800' }]],
  ['hang'],
])('a server that gives only %j is given up on', async (reply) => {
  const { forge, run } = await review('GitHub');
  forge.intercept = () => reply;
  expect(
    await run(['check', '--fail-on', 'never'], { NODE_OPTIONS: `--require "${ROOT}/test/helpers/impatient.cjs"` }),
  ).toMatchObject({ code: 0, warning: expect.stringMatching(/(limit exceeded|timed out.*)\. Try again later\.$/) });
});

test.each(['You have exceeded a secondary rate limit.', 'Forbidden'])(
  'a refusal to name the user makes no second comment: %s',
  async (message) => {
    const { forge, run } = await review('GitHub');
    forge.intercept = ({ method, url }) => {
      if (url.pathname.endsWith('/user')) return [403, { message }];
      return method === 'GET' ? [200, [{ id: 1, user: { id: 5, type: 'User' }, body: OLD }]] : undefined;
    };
    expect([(await run()).warning, forge.writes()]).toEqual([expect.stringContaining('HTTP 403'), []]);
  },
);

test('diff comments too, and names the flag that it takes', async () => {
  const { forge, run } = await review('GitHub');
  const { code, stdout } = await run(['diff', 'before.graphql', 'schema.graphql', '--format', 'json']);
  expect([code, JSON.parse(stdout).changes.length]).toEqual([1, 1]);
  expect(forge.bodies()[0]).toContain('`--allow field-removed:Query.b=REASON`');
});

test.each([
  [['check'], { 'schema.graphql': 'type {' }],
  [['check'], { '.graphqlrc.json': '{' }],
  [['diff', 'before.graphql', 'missing.graphql'], {}],
  [['diff', 'before.graphql', 'schema.graphql', '--fail-on', 'nevr'], {}],
])('an error of %j replaces the earlier verdict', async (args, files) => {
  const { forge, run } = await review('GitHub', files);
  forge.add(OLD, US);
  expect((await run(args)).code).toBe(2);
  expect(forge.bodies()).toEqual([expect.stringMatching(/❌.*could not be checked\n\nError: /)]);
});

const projectsOf = (names) => ({
  projects: Object.fromEntries(
    names.map((name) => [
      name,
      { schema: `${name}.graphql`, extensions: { changelog: { baseline: 'before.graphql', output: `${name}.md` } } },
    ]),
  ),
});

test('one comment covers all projects, the faulty ones first', async () => {
  const { forge, run } = await review('GitHub', {
    '.graphqlrc.json': projectsOf(['grown', 'same', 'shrunk', 'torn']),
    'grown.graphql': query('a', 'b', 'c'),
    'same.graphql': query('a', 'b'),
    'shrunk.graphql': query('a'),
    'torn.graphql': 'type {',
  });
  expect([(await run()).code, forge.comments.length]).toEqual([2, 1]);
  const [body] = forge.bodies();
  expect(body.match(/^#{2,3} .*|^- `\w+`:/gm)).toEqual([
    '## ❌ GraphQL schema: 1 change fails the gate and 1 changelog could not be checked',
    '- `shrunk`:',
    '- `torn`:',
    '- `grown`:',
    '### Breaks: `shrunk`',
    '### What clients will read: `shrunk`',
    '### What clients will read: `grown`',
  ]);
  expect(body).toContain('approve field-removed:Query.b --project shrunk --reason');
});

test.each([
  ['GitHub', 1, 1500, 65_536],
  ['GitHub', 30, 100, 65_536],
  ['GitLab', 1, 1500, 1_000_000],
])('on %s, %i projects of %i breaks in wide characters fit', async (service, projects, breaks, limit) => {
  const names = Array.from({ length: projects }, (_, index) => `p${index}`);
  const fields = Array.from(
    { length: breaks },
    (_, index) => `f${index}: Int @deprecated(reason: "${index} ${'廃止😀'.repeat(60)}")`,
  );
  const { forge, run } = await review(service, {
    '.graphqlrc.json': projectsOf(names),
    'before.graphql': query('a', ...fields),
    ...Object.fromEntries(names.map((name) => [`${name}.graphql`, query('a')])),
  });
  expect(await run()).toMatchObject({ code: 1, warning: undefined });
  const [body] = forge.bodies();
  expect(Buffer.byteLength(body)).toBeLessThanOrEqual(limit);
  expect(body.isWellFormed()).toBe(true);
  expect(body).toMatch(/changes fail the gate[^]*approve --all[^]*What clients will read[^]*The rest is too long/);
  expect(body.split('<details').length).toBe(body.split('</details>').length);
  expect(body.match(/^ *```/gm).length % 2).toBe(0);
});
