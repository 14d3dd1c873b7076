import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { createRepository, graphqlrc, type Team, timesIn } from '../helpers/team';
import { entriesOf } from '../helpers/text';

const require = createRequire(import.meta.url);
const linked = (version) =>
  `[${version}](https://example.com/${version}) (2030-01-01)\n\n### Features\n\n* Release ${version} is out.`;

/** Each tool writes a release with its own code. */
const TOOLS = {
  'release-please'(team: Team, version: string) {
    const { Changelog } = require('release-please/build/src/updaters/changelog');
    team.edit('CHANGELOG.md', (text) =>
      new Changelog({ version, changelogEntry: `## ${linked(version)}` }).updateContent(text),
    );
  },
  async 'semantic-release'(team: Team, version: string) {
    const context = { cwd: team.dir, nextRelease: { notes: `# ${linked(version)}` }, logger: { log() {} } };
    await require('@semantic-release/changelog').prepare({}, context);
  },
  async changesets(team: Team, version: string) {
    team.write({ '.changeset/next.md': `---\napi: minor\n---\n\nRelease ${version} is out.\n` });
    const { code, output } = await run(
      process.execPath,
      [`${ROOT}/node_modules/@changesets/cli/bin.js`, 'version'],
      team.dir,
    );
    expect(code, output).toBe(0);
  },
};

async function share(options, changelog = '## 1.0.0\n\n- First.\n') {
  const team = createRepository({
    ...graphqlrc(options),
    'CHANGELOG.md': changelog,
    'package.json': { name: 'api', version: '1.0.0' },
    '.changeset/config.json': { changelog: `${ROOT}/node_modules/@changesets/cli/changelog`, prettier: false },
  });
  await team.ok('write');
  team.push();
  return team;
}

function expectWholeAndOutside(team: Team, versions: string[]) {
  const outside = entriesOf(team.read()).reduce((text, entry) => text.replace(entry, '<entry>'), team.read());
  for (const version of versions) {
    expect(timesIn(team.read(), `Release ${version} is out.`)).toBe(1);
    expect(outside).toMatch(new RegExp(`^##? \\[?${version}.*\\s+### .*\\s+[*-] .*Release ${version} is out`, 'm'));
  }
}

describe.each(Object.keys(TOOLS))('beside %s', (tool) => {
  test.each([
    ['dated entries', {}, 'we they they we'],
    ['titled entries', { title: 'Spring' }, 'they we they we'],
    ['released versions', { writeOn: 'release' }, 'we they we'],
  ])('%s and its sections stay apart', async (_, options, turns) => {
    const team = await share(options);
    const [fields, versions, published] = [[...'abcd'], [], []];
    for (const turn of turns.split(' ')) {
      if (turn === 'they') {
        versions.push(`1.${versions.length + 1}.0`);
        await TOOLS[tool](team, versions.at(-1));
      } else {
        fields.push(`field${fields.length}`);
        team.schema(...fields);
        await team.ok(...(options.writeOn ? ['release', `${fields.length}.0.0`] : ['write']));
        published.unshift(entriesOf(team.read())[0]);
      }
      team.push();
      await team.ok('check', '--fail-on-stale');
    }
    expectWholeAndOutside(team, versions);
    const withoutGaps = (entry) => entry.replace(/\n+/g, '\n');
    expect(entriesOf(team.read()).map(withoutGaps)).toEqual(published.map(withoutGaps));
  });
});

test.each([
  ['is rewritten', 'abcdef', {}],
  ['goes away', 'abcd', {}],
  ['has a title, and a note that starts with a digit', 'abcdef', { title: 'Spring' }],
])('a section inside a draft that %s is no note', async (_, fields, options) => {
  const team = await share(options);
  team.branch('work');
  team.schema(...'abcde');
  await team.ok('write');
  team.edit('CHANGELOG.md', (text) => text.replace('<!-- graphql-changelog:end', '### 2 ways\n\nAsk us.\n\n$&'));
  TOOLS['release-please'](team, '1.1.0');
  expect((await team.ok('write')).stderr).toContain("another tool's release");
  team.schema(...fields);
  await team.ok('write');
  expectWholeAndOutside(team, ['1.1.0']);
  expect(timesIn(team.read(), 'Ask us.')).toBe(1);
});

test('a merge is repaired when the trunk has a section inside its entry', async () => {
  const team = await share({}, '# Changelog\n\n## 1.0.0\n\n- First.\n');
  team.branch('work');
  team.schema(...'abcde');
  await team.ok('write');
  team.commit();
  team.git('checkout', '-q', 'main');
  await team.land([...'abcdf']);
  TOOLS['release-please'](team, '1.1.0');
  team.push();
  team.git('checkout', '-q', 'work');
  expect((await team.tryGit('merge', 'main')).output).toContain('conflict in CHANGELOG.md');
  team.schema(...'abcdef');
  await team.ok('write');
  expectWholeAndOutside(team, ['1.1.0']);
  expect(entriesOf(team.read())).toHaveLength(2);
});
