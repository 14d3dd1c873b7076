import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { internal, ROOT } from '../support/product';
import { createProject, entriesOf, mentions, SNAPSHOT } from '../support/project';
import { modelOf, readLog } from '../support/traffic';

const stored = (file: string) => readFileSync(`${ROOT}/fixtures/${file}`, 'utf8');
const DATED = stored('format-2/dated-snapshot.graphql');

test('a stored summary opens', async () => {
  const { traffic } = await readLog(stored('format-2/usage-summary.json'));
  expect(traffic.basis).toBe('9,200 requests from 2030-03-29 to 2030-03-31');
});

test('a stored snapshot keeps its dates, and a stored upcoming page is known', () => {
  const { renderUpcoming, upcomingStamp } = internal('report/upcoming');
  expect(internal('schema/model/snapshot').printSnapshot(modelOf(DATED))).toContain('deletionDate: "2031-01-01"');
  expect(renderUpcoming(modelOf(DATED))).toContain('## On 2031-01-01');
  expect(upcomingStamp(stored('format-2/upcoming.md'))).toMatch(/^\w+$/);
});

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
