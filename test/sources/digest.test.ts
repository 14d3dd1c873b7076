import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generatePair } from '../helpers/generate-schema';
import { createProject, SNAPSHOT } from '../helpers/project';
import { seeded, seeds } from '../helpers/random';
import { query } from '../helpers/text';

const FOLDER = 'node_modules/.cache/graphql-codegen-changelog';
const SEEN = 'the schema has the same content as in an earlier run';

/** A branch of a published project, in which a run without changes has seen the schema. */
async function afterQuietRun(writeOn: string, files, root = {}) {
  const project = createProject(files);
  project.configure('preset', { writeOn }, root);
  expect((await project.codegen()).code).toBe(0);
  project.init();
  project.publish();
  project.git('switch', '-qc', 'work');
  return project;
}

/** Runs codegen with the cache and without it, from the same files, and gives what both gave. */
async function runBothWays(project) {
  const start = project.files();
  async function outcome(cache: boolean) {
    project.write(Object.fromEntries(Object.entries(start).map(([file, text]) => [file, Buffer.from(text, 'latin1')])));
    const config = JSON.parse(start['codegen.json']);
    config.generates['CHANGELOG.md'].presetConfig.cache = cache;
    project.write({ 'codegen.json': config });
    const { code, stderr } = await project.codegen(['--verbose']);
    project.write({ 'codegen.json': start['codegen.json'] });
    const said = stderr.split('\n').filter((line) => !/: \d+ ms$|: cache |earlier run|^\s+at /.test(line));
    return { wasSeen: stderr.includes(SEEN), result: { code, said: said.join('\n'), files: project.files() } };
  }
  const [plain, quick] = [await outcome(false), await outcome(true)];
  expect(plain.wasSeen).toBe(false);
  expect(quick.result).toEqual(plain.result);
  return { wasSeen: quick.wasSeen, ...quick.result };
}

describe.each(['change', 'release'])('under writeOn: %s, a schema that an earlier run has seen', (writeOn) => {
  test('gives what a fresh reading gives, whichever side moves', async () => {
    for (const seed of seeds(2)) {
      const [before, after] = generatePair(seeded(seed));
      const project = await afterQuietRun(writeOn, { 'schema.graphql': before });
      expect(await runBothWays(project), `seed ${seed}`).toMatchObject({ wasSeen: true, code: 0 });

      project.write({ 'schema.graphql': after });
      project.configure('preset', { writeOn, failOn: 'never' });
      expect(await runBothWays(project), `seed ${seed}`).toMatchObject({ wasSeen: false, code: 0 });
      project.commit();
      project.publish();

      project.write({ 'schema.graphql': before });
      project.configure('preset', { writeOn });
      const back = await runBothWays(project);
      expect([back.wasSeen, back.said.includes('No changes')], `seed ${seed}`).toEqual([true, false]);
    }
  });

  test('is stopped if the trunk has a field that it lacks', async () => {
    const project = await afterQuietRun(writeOn, { 'a.graphql': query('a') }, { schema: '*.graphql' });
    project.write({ 'b.graphql': 'extend type Query { b: Int }' });
    await project.codegen();
    project.commit();
    project.publish();
    project.remove('b.graphql');
    expect(await runBothWays(project)).toMatchObject({
      wasSeen: true,
      code: 1,
      said: expect.stringContaining('Query.b'),
    });
  });

  test('is not taken for an edit of the same length', async () => {
    const project = await afterQuietRun(writeOn, { 'schema.graphql': query('a(x: Int): Int') });
    project.schema('a(y: Int): Int');
    expect(await runBothWays(project)).toMatchObject({ wasSeen: false, code: 1 });
  });

  test('is not taken for what another preset leaves of it', async () => {
    const project = await afterQuietRun(writeOn, {
      'schema.graphql': query('a', 'b'),
      'pruning.cjs': `exports.preset = { buildGeneratesSection(args) {
        delete args.schemaAst.getQueryType().getFields().b;
        return require('graphql-codegen-changelog').preset.buildGeneratesSection(args);
      } };`,
    });
    project.edit('codegen.json', (text) => text.replace('graphql-codegen-changelog', './pruning.cjs'));
    expect(await runBothWays(project)).toMatchObject({
      wasSeen: false,
      code: 1,
      said: expect.stringContaining('Query.b'),
    });
  });

  test('still has its operations checked', async () => {
    const project = await afterQuietRun(writeOn, { 'schema.graphql': query('a') });
    project.write({ 'app.gql': 'query App { gone }' });
    project.configure('preset', { writeOn, operations: 'app.gql' });
    expect(await runBothWays(project)).toMatchObject({ wasSeen: true, said: expect.stringContaining('App') });
  });
});

test('a snapshot that is damaged on disk is mended, and one in git is an error', async () => {
  const project = await afterQuietRun('change', { 'schema.graphql': query('a') });
  const whole = project.read(SNAPSHOT);
  project.write({ [SNAPSHOT]: whole.slice(0, -3) });
  expect(await runBothWays(project)).toMatchObject({ wasSeen: true, code: 0, files: { [SNAPSHOT]: whole } });
  project.write({ [SNAPSHOT]: whole.slice(0, -3) });
  project.commit();
  project.publish();
  expect(await runBothWays(project)).toMatchObject({ wasSeen: true, said: expect.stringContaining('is damaged') });
});

test('a damaged entry is a miss, and is written anew', async () => {
  const project = await afterQuietRun('change', { 'schema.graphql': query('a') });
  const [entry] = readdirSync(project.path(FOLDER));
  project.edit(`${FOLDER}/${entry}`, (text) => text.replace(/"fingerprint":"./, '"fingerprint":"x'));
  expect(await runBothWays(project)).toMatchObject({ wasSeen: false, code: 0 });
  expect(await runBothWays(project)).toMatchObject({ wasSeen: true, code: 0 });
});
