import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../helpers/root';
import { createRepository, graphqlrc } from '../helpers/team';

const sample = (name) => readFileSync(`${ROOT}/fixtures/subgraph/${name}`, 'utf8');

test.each([{}, { baseline: 'git:origin/main:schema.graphql' }])(
  "a subgraph's stored files open as they are, and federation's definitions leave no gap: %j",
  async (options) => {
    const team = createRepository({
      ...graphqlrc(options),
      'schema.graphql': sample('schema.graphql'),
      'CHANGELOG.md': sample('CHANGELOG.md'),
      '.graphql-changelog/CHANGELOG.graphql': sample('snapshot.graphql'),
    });
    team.push();
    await team.ok('check', '--fail-on-stale');
    expect((await team.ok('write')).output).not.toMatch(/gap|Wrote/);

    for (const [branch, from, to] of [
      ['definitions', /^directive .*\n/gm, ''],
      ['field', 'total: Int', 'total: Int count: Int'],
    ]) {
      team.branch(branch);
      team.edit('schema.graphql', (text) => text.replace(from, to));
      expect((await team.ok('write')).output).not.toContain('gap');
      team.commit();
      await team.merge(branch);
    }
    expect(team.read('CHANGELOG.md').match(/^- .*/gm)).toEqual([
      '- Field `Query.count` (`Int`).',
      '- Field `Query.total` (`Int`).',
    ]);
  },
);
