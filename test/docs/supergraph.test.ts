import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../helpers/root';
import { createRepository } from '../helpers/team';

const recipe = readFileSync(`${ROOT}/docs/audiences.md`, 'utf8').split('### Gate the supergraph')[1];
const block = (language) => recipe.split(`\`\`\`${language}\n`)[1].split('```')[0];
const subgraph = (sdl) =>
  `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@external", "@requires"]) ${sdl}`;

test('the recipe stops an addition to one subgraph that removes from the API', async () => {
  const team = createRepository({
    '.graphqlrc.yml': block('yaml'),
    'subgraphs/books.graphql': subgraph('type Query { books(page: Page): Int } input Page { size: Int skip: Int }'),
    'subgraphs/films.graphql': subgraph('type Query { films: Int }'),
  });
  // The script's imports are resolved from this project, and its files from the team's.
  const script = block('js').replace(
    '\nconst services',
    () => `\nprocess.chdir(${JSON.stringify(team.dir)});\nconst services`,
  );
  const compose = () =>
    spawnSync(process.execPath, ['--input-type=module'], { cwd: ROOT, input: script, encoding: 'utf8' });
  const setFilms = (sdl) => team.write({ 'subgraphs/films.graphql': subgraph(sdl) });
  expect(compose()).toMatchObject({ status: 0, stderr: '' });
  await team.ok('write');
  expect(team.exists('API-CHANGELOG.md')).toBe(true);
  team.push();

  team.branch('paging');
  setFilms('type Query { films(page: Page): Int } input Page { size: Int }');
  expect(compose()).toMatchObject({ status: 0, stderr: '' });
  expect(await team.run('check')).toMatchObject({ code: 1, output: expect.stringContaining('Page.skip') });

  setFilms(`type Query { film: Film }
    type Film @key(fields: "id") { id: ID! cut: Int @external fee: Int @requires(fields: "cut") }`);
  expect(compose()).toMatchObject({ status: 1, stderr: expect.stringContaining('Film.cut') });
});
