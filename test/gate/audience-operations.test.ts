import { expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

const audience = { excludeTags: ['staff'] };
const PAYROLL = 'payroll: Int @tag(name: "staff")';

test("an audience's files name no operation that it cannot send", async () => {
  const project = createProject({
    'schema.graphql': query('menu', PAYROLL),
    'app/all.graphql': `query Menu { menu } query Wages { menu payroll }
      query Bonus { ...Pay } fragment Pay on Query { payroll }`,
  });
  project.configure('preset', { audience, operations: ['app/*.graphql'], reports: { fingerprints: 'out/keys.json' } });
  expect((await generateIn(project)).code).toBe(0);
  const keys = project.read('out/keys.json');
  expect(keys).toContain('"Menu"');
  expect(keys).not.toMatch(/Wages|Bonus|Pay/);

  project.edit('app/all.graphql', (text) => `${text} query Audit { payroll }`);
  await generateIn(project);
  expect(project.read('out/keys.json')).toBe(keys);
});
