import { expect, test } from 'vitest';
import { createProject, onDay } from '../helpers/project';
import { query } from '../helpers/text';

const OLD = 'old: Int @deprecated(reason: "Use a.")';

/** The deprecation is written on a branch in January, and merged on 1 June. */
async function merged(options, merge = ['--no-ff']) {
  const project = createProject({ 'schema.graphql': query('a', 'old') });
  project.configure('preset', { deprecation: { allowRemoval: true, minDays: 30 }, ...options });
  project.git('init', '-q', '-b', 'main');
  project.write({ '.gitignore': 'node_modules\n' });
  await project.cli(['write'], onDay('2030-01-01'));
  project.commit('Start', '2030-01-01');
  project.publish();
  project.git('checkout', '-q', '-b', 'deprecate');
  project.schema('a', OLD);
  await project.cli(['write'], onDay('2030-01-02'));
  project.commit('Deprecate', '2030-01-02');
  project.git('checkout', '-q', 'main');
  project.git('merge', '--no-commit', ...merge, 'deprecate');
  project.commit('Merge', '2030-06-01');
  project.publish();
  return project;
}

async function expectRemovableFrom(project, dayBefore: string, day: string) {
  project.git('checkout', '-q', '-b', 'remove');
  const status = async (today) =>
    JSON.parse((await project.cli(['deprecations', '--format', 'json'], onDay(today))).stdout).deprecations[0].status;
  expect([await status(dayBefore), await status(day)]).toEqual(['waiting', 'removable']);
  project.schema('a');
  const { code, output } = await project.cli(['check'], onDay(dayBefore));
  expect([code, output]).toEqual([1, expect.stringContaining(`may be removed from ${day}`)]);
  expect((await project.cli(['check'], onDay(day))).code).toBe(0);
}

test.each(['--no-ff', '--squash'])('minDays counts from the merge (%s)', async (kind) => {
  await expectRemovableFrom(await merged({}, [kind]), '2030-06-30', '2030-07-01');
});

test('minDays counts from the release under `writeOn: release`', async () => {
  const project = await merged({ writeOn: 'release' });
  project.schema('a');
  expect((await project.cli(['check'], onDay('2030-08-01'))).code).toBe(1);
  project.schema('a', OLD);
  expect((await project.cli(['release', '2.0.0'], onDay('2030-09-01'))).code).toBe(0);
  project.commit('Release', '2030-09-01');
  project.publish();
  await expectRemovableFrom(project, '2030-09-30', '2030-10-01');
});

test('a shallow clone says that it cannot see the merge', async () => {
  const origin = await merged({});
  origin.commit('Later', '2030-12-01');
  const project = createProject();
  project.git('init', '-q', '-b', 'main');
  project.git('remote', 'add', 'origin', `file://${origin.dir}`);
  project.git('fetch', '-q', '--depth', '1', 'origin', 'main');
  project.git('checkout', '-q', '-b', 'remove', 'origin/main');
  project.schema('a');
  const { code, output } = await project.cli(['check'], onDay('2030-12-02'));
  expect([code, output]).toEqual([1, expect.stringContaining('git fetch --unshallow')]);
});
