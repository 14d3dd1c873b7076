import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject, SNAPSHOT } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { entriesOf, mentions } from '../helpers/text';

const stored = (file: string) => readFileSync(`${ROOT}/fixtures/${file}`, 'utf8');
const DATED = stored('format-2/dated-snapshot.graphql');

test('a project whose snapshot lacks its deletionDate carries on', async () => {
  const schema = DATED.replace(/^#.*/gm, '');
  const project = createProject({ 'schema.graphql': schema.replace(/, deletionDate: ".*?"/, '') });
  project.configure('preset');
  await project.cli(['write']);
  project.init();
  project.publish();
  project.write({ 'schema.graphql': `${schema}\nextend type Book { pages: Int }` });
  expect(await project.cli(['write'])).toMatchObject({ code: 0, output: expect.not.stringContaining('gap') });
  expect([entriesOf(project.read()).length, mentions(project.read(), 'Book.pages')]).toEqual([1, 1]);
  expect(project.read(SNAPSHOT)).toContain('deletionDate');
});

test.each(['yoga.cjs', 'apollo.cjs', 'clickhouse.sql'])('the guide shows %s as the tests run it', (file) => {
  expect(readFileSync(`${ROOT}/docs/retire-a-field.md`, 'utf8')).toContain(stored(`traffic/${file}`));
});
