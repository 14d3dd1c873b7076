import { expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject, SNAPSHOT } from '../helpers/project';

const PUBLIC = '@tag(name: "public")';

test('each audience has its own gate, changelog and snapshot', async () => {
  const project = createProject();
  const everyone = { preset: 'graphql-codegen-changelog', presetConfig: { failOn: 'never' } };
  project.configure('preset', { audience: { includeTags: ['public'] } }, { generates: { 'ALL.md': everyone } });
  for (const fields of [
    [`a: Int ${PUBLIC}`, 'secret'],
    [`a: Int ${PUBLIC}`, `b: Int ${PUBLIC}`],
  ]) {
    project.schema(...fields);
    expect(await generateIn(project)).toEqual({ code: 0, output: '' });
  }
  expect(project.read('ALL.md')).toContain('Field `Query.secret` was removed.');
  expect(project.read()).toContain('\n1 addition.\n');
  expect(project.read() + project.read(SNAPSHOT)).not.toContain('secret');
  project.schema(`a: Int ${PUBLIC}`, 'b');
  expect((await generateIn(project)).output).toContain('Field `Query.b` was removed.');
});
