import { expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { entriesOf, query } from '../helpers/text';

const type = (name, ...fields) => query(...fields).replace('Query', name);
const [Q, M, T] = [query('a', 'b', 'c'), type('Mutation', 'm', 'n', 'o'), type('Tree', 'x', 'y', 'z')];
const less = (text, field) => text.replace(`  ${field}: Int\n`, '');
const [Q2, M2, T2] = [less(Q, 'c'), less(M, 'o'), less(T, 'z')];
const Q1 = query('a');

/** An object is a commit, in which `null` deletes. A string is a git command. `.g` is short for `.graphql`. */
const spelled = (text) => text.replace(/\.g\b/g, '.graphql');
function build(steps) {
  const project = createProject({ '.gitignore': 'node_modules' });
  project.git('init', '-q', '-b', 'main');
  for (const step of steps) {
    if (typeof step === 'string') {
      project.git(...step.split(' '));
      continue;
    }
    for (const [file, text] of Object.entries(step)) {
      if (text === null) project.remove(spelled(file));
      else project.write({ [spelled(file)]: spelled(text) });
    }
    project.commit();
  }
  return project;
}

/** Oldest first: the version of each entry if it has one, and what its lines are about. */
const summary = (changelog) =>
  entriesOf(changelog)
    .reverse()
    .map((entry) => {
      const version = /^## (\D.*?) \(/m.exec(entry)?.[1];
      const names = [...entry.matchAll(/^- [^`\n]*`([^`]+)`/gm)].map(([, name]) => name).sort();
      return (version ? `${version}: ` : '') + names.join(' ');
    });

const merge = (branch) => `merge -q --no-ff --no-edit ${branch}`;

// The name, the arguments, the repository, the entries, and the warning if there is one.
// prettier-ignore
const SHAPES = [
  ['a join', 's.g', [{ 'p/q.g': Q, 'p/m.g': M, 'p/t.g': T }, { 'p/t.g': null }, { p: null, 's.g': Q + M }], ['Tree']],
  ['a join with an edit', 's.g', [{ 'q.g': Q, 'm.g': M }, { 'q.g': null, 'm.g': null, 's.g': Q + M2 }], ['Mutation.o']],
  ['a join into one of the files', 'q.g', [{ 'q.g': Q, 'm.g': M }, { 'm.g': M2 }, { 'm.g': null, 'q.g': Q + M2 }], ['Mutation.o']],
  ['a split with an edit', 'p/*.g', [{ 's.g': Q + M + T }, { 's.g': Q2 + M + T }, { 's.g': null, 'p/q.g': Q2, 'p/m.g': M2, 'p/t.g': T }], ['Query.c', 'Mutation.o']],
  ['a split over two commits', 'p', [{ 's.g': Q + M }, { 's.g': Q2 + M }, { 's.g': Q2, 'p/m.g': M }, { 's.g': null, 'p/q.g': Q2 }], ['Query.c']],
  ['a split into two schemas', 'q.g', [{ 's.g': Q + T }, { 's.g': null, 'q.g': Q, 't.g': T }, { 'q.g': Q2 }], ['Query.c'], /starts at .* s\.graphql before/],
  ['a move into a package that drops a file', 'api/p/*.g', [{ 'p/q.g': Q, 'p/t.g': T }, { 'p/q.g': Q2 }, { p: null, 'api/p/q.g': Q2 }], ['Query.c', 'Tree']],
  ['a move out of a package', '*.g', [{ 'api/q.g': Q, 'api/m.g': M }, { 'api/q.g': Q2 }, { api: null, 'q.g': Q2, 'm.g': M2 }], ['Query.c', 'Mutation.o']],
  ['a move out of a shared folder', 'new/*.g', [{ 'old/q.g': Q, 'old/t.g': T }, { 'old/q.g': Q2, 'old/t.g': T2 }, { 'old/q.g': null, 'new/q.g': Q2 }], ['Query.c']],
  ['two services that move at once', 'x/a/s.g', [{ 'a/s.g': Q, 'b/s.g': Q + T }, { 'a/s.g': Q2 }, { a: null, b: null, 'x/a/s.g': Q2, 'x/b/s.g': Q + T }], ['Query.c']],
  ['parts that move with a stale bundle', 'b/p/*.g', [{ 'a/p/q.g': Q, 'a/p/t.g': T, 'a/all.g': Q + T }, { 'a/p/q.g': Q2 }, { a: null, 'b/p/q.g': Q2, 'b/p/t.g': T, 'b/all.g': Q + T }], ['Query.c']],
  ['a join of files that repeat scalars', 's.g', [{ 'q.g': `scalar A scalar B ${Q}`, 'e.g': `scalar A scalar B extend ${query('e')}` }, { 'q.g': null, 'e.g': null, 's.g': `scalar A scalar B ${query('a', 'b', 'c', 'e')}` }], []],
  ['a rename that git misses', 'new.g', [{ 'old.g': Q }, { 'old.g': Q2 }, { 'old.g': null, 'new.g': 'type Query{a:Int,b:Int,d:Int}' }], ['Query.c', 'Query.d']],
  ['a rename of a broken file', 'new.g', [{ 'old.g': Q }, { 'old.g': `${Q}{` }, { 'old.g': null, 'new.g': `${Q}{` }, { 'new.g': Q2 }], ['Query.c'], /Skipped/],
  ['a rename there and back', 'a.g', [{ 'a.g': Q }, { 'a.g': null, 'b.g': Q }, { 'b.g': Q2 }, { 'b.g': null, 'a.g': Q2 }], ['Query.c']],
  ['a name that another schema had', 's.g', [{ 's.g': T, 'q.g': Q }, { 's.g': null }, { 'q.g': Q2 }, { 'q.g': null, 's.g': Q2 }], ['Query.c']],
  ['a move from code to SDL', 's.g', [{ 's.ts': `gql\`${Q}\`` }, { 's.ts': null, 's.g': Q2 }], ['Query.c']],
  ['a draft that replaces the schema', 's.g', [{ 's.g': Q }, { 'next.g': Q2 + T }, { 'next.g': null, 's.g': Q2 + T }], ['Query.c Tree'], /moved here from next/],
  ['a copy whose original goes later', 'new.g', [{ 'old.g': Q }, { 'new.g': Q }, { 'old.g': null, 'new.g': Q2 }], ['Query.c'], /old\.graphql before/],
  ['a move in two commits', 'new.g', [{ 'old.g': Q }, { 'old.g': null }, { 'new.g': Q }], [], /old\.graphql before/],
  ['a schema that is deleted and comes back', 's.g', [{ 's.g': Q }, { 's.g': null }, { 's.g': Q2 }], ['Query.c'], /Skipped .* does not exist/],
  ['a broken first revision', 's.g', [{ 's.g': '{' }, { 's.g': Q }, { 's.g': Q2 }], ['Query.c'], /the history starts after it/],
  ['a glob that gains a file as another schema goes', 'p/*.g', [{ 'p/q.g': Q, 'other.g': query('u', 'v') }, { 'p/t.g': T, 'other.g': null }], ['Tree']],
  ['a file that leaves the glob', 'p/*.g', [{ 'p/q.g': Q, 'p/t.g': T }, { 'p/t.g': null, 't.g': T }], ['Tree'], /moved away to t\.graphql/],
  ['a type from a file that stays', 'q.g', [{ 'q.g': Q, 'o.g': M + T }, { 'q.g': Q + T, 'o.g': M }], ['Tree'], /moved here from o\.graphql/],
  ['imports that were inlined', 's.g', [{ 's.g': `#import t.g\n${Q}`, 't.g': T }, { 't.g': T2 }, { 's.g': `#import t.g\n${Q2}` }, { 's.g': Q2 + T2, 't.g': null }], ['Tree.z', 'Query.c']],
  ['imports that move along', 'b/s.g', [{ 'a/s.g': `# import Tree from "t.g"\n${query('t: Tree')}`, 'a/t.g': T + M }, { 'a/t.g': T2 + M }, { a: null, 'b/s.g': `# import Tree from "t.g"\n${query('t: Tree')}`, 'b/t.g': T2 + M }], ['Tree.z']],
  ['a list that grows', 'q.g,t.g', [{ 'q.g': Q }, { 'q.g': Q2 }, { 't.g': T }], ['Query.c', 'Tree']],
  ['a list with a slip', 'q.g,tt.g', [{ 'q.g': Q, 't.g': T }, { 'q.g': Q2 }], ['Query.c'], /No commit of HEAD has tt\.graphql/],
  ['an exclusion that moves along', 'b/*.g,!b/t.g', [{ 'a/q.g': Q, 'a/t.g': T }, { 'a/q.g': Q2, 'a/t.g': T2 }, { a: null, 'b/q.g': Q2, 'b/t.g': T2 }], ['Query.c']],
  ['an excluded draft that is published', 'p/*.g,!p/draft.g', [{ 'p/q.g': Q, 'p/draft.g': T }, { 'p/draft.g': null, 'p/t.g': T }], ['Tree']],
  ['a draft that is moved in', 'p/*.g', [{ 'p/q.g': Q, 'd/t.g': T }, { 'd/t.g': T2 }, { d: null, 'p/t.g': T2 }], ['Tree'], /moved here from d\/t\.graphql/],
  ['two drafts that are moved in', 'p', [{ 'p/q.g': Q, 'd/t.g': T, 'd/e.g': `extend ${query('e')}` }, { 'd/e.g': null, 'p/e.g': `extend ${query('e')}` }, { 'd/t.g': T2 }, { d: null, 'p/t.g': T2 }], ['Query.e', 'Tree'], /moved here from/],
  ['a draft that is pasted in', 's.g', [{ 's.g': Q, 'd/t.g': T }, { 'd/t.g': T2 }, { d: null, 's.g': Q + T2 }], ['Tree'], /moved here from/],
  ['a draft that is added to a list', 'p/q.g,p/t.g', [{ 'p/q.g': Q, 'd/t.g': T }, { 'd/t.g': T2 }, { d: null, 'p/t.g': T2 }], ['Tree'], /moved here from/],
  ['a draft that joins a schema that had moved', 'p/*.g', [{ 'o/q.g': Q, 'd/t.g': T }, { 'o/q.g': Q2, 'd/t.g': T2 }, { o: null, 'p/q.g': Q2 }, { d: null, 'p/t.g': T2 }], ['Query.c', 'Tree'], /moved here from/],
  ['a file that the schema needed', 'p/*.g', [{ 'p/q.g': query('t: Tree'), 'd/t.g': T }, { 'd/t.g': T2 }, { d: null, 'p/t.g': T2 }], ['Tree.z']],
  ['a folder that moves file by file', 'p/*.g', [{ 'o/q.g': Q, 'o/t.g': T, 'o/m.g': M }, { 'o/t.g': T2 }, { 'o/q.g': null, 'p/q.g': Q }, { 'o/t.g': null, 'p/t.g': T2 }, { o: null, 'p/m.g': M }], ['Tree.z']],
  ['a split that takes the query first', 'p', [{ 's.g': Q + M }, { 's.g': Q + M2 }, { 's.g': M2, 'p/q.g': Q }, { 's.g': null, 'p/m.g': M2 }], ['Mutation.o']],
  ['a rename of one of two folders', 'a/*.g,c/*.g', [{ 'a/q.g': Q, 'b/t.g': T }, { 'b/t.g': T2 }, { b: null, 'c/t.g': T2 }], ['Tree.z']],
  ['a rename in a list', 'q.g,t.g', [{ 'q.g': Q, 'u.g': T }, { 'u.g': T2 }, { 'u.g': null, 't.g': T2 }], ['Tree.z']],
  ['AppSync', 's.g,aws.g', [{ 's.g': query('a: AWSDate @aws_iam', 'b') }, { 's.g': query('a: AWSDate @aws_iam') }, { 'aws.g': 'scalar AWSDate' }], ['Query.b']],
  ['a tag on a merged branch', 's.g --tags', [{ 's.g': Q }, 'tag v1', 'switch -c r', { 's.g': Q2 }, 'tag -a v2 -m Two', 'switch main', merge('r'), { 's.g': Q1 }, 'tag v3'], ['v2: Query.c', 'v3: Query.b']],
  ['a tag on a branch from before a move', 'new.g --tags', [{ 'old.g': Q }, 'tag v1', 'switch -c r', { 'old.g': Q2 }, 'tag v2', 'switch main', { 'old.g': null, 'new.g': Q }, merge('r'), { 'new.g': Q1 }], ['v2: Query.c', 'Unreleased: Query.b']],
  ['a fix merged after the next release', '*.g --tags', [{ 'q.g': Q, 't.g': T }, 'tag v1', 'switch -c r', { 't.g': T2 }, 'tag v1.1', 'switch main', { 'q.g': Q2 }, 'tag v2', merge('r'), 'tag v3'], ['v2: Query.c', 'v3: Tree.z'], /Left out v1\.1: .* lacks the release before/],
  ['a tag that is no ancestor', 's.g --tags', [{ 's.g': Q }, 'tag v1', 'switch -c r', { 's.g': Q1 }, 'tag v1.1', 'switch main', { 's.g': Q2 }, 'tag v2'], ['v2: Query.c'], /Left out v1\.1: .* not merged/],
  ['several tags on a commit', 's.g --tags', [{ 's.g': Q }, 'tag v1', { 's.g': Q2 }, 'tag v10', 'tag v9'], ['v9, v10: Query.c']],
  ['tags of several families', 's.g --tags', [{ 's.g': Q }, 'tag v1', { 's.g': Q2 }, 'tag ui-7', { 'x.txt': '' }, 'tag v2'], ['ui-7: Query.c'], /several families.* --tag-pattern "v\[0-9]\*"/],
  ['tag patterns', 's.g --tag-pattern v* --tag-pattern !*-rc', [{ 's.g': Q }, 'tag v1', 'switch -c r', { 's.g': Q1 }, 'tag ui-6', 'switch main', { 's.g': Q2 }, 'tag v2-rc', { 'x.txt': '' }, 'tag v2', 'tag ui-7', { 's.g': Q1 }, 'tag ui-8'], ['v2: Query.c', 'Unreleased: Query.b']],
  ['changes before the first tag', 's.g --tags', [{ 's.g': Q }, { 's.g': Q2 }, 'tag v1', { 's.g': Q1 }], ['Unreleased: Query.b'], /starts at .*v1/],
  ['the same from an earlier day', 's.g --tags --since 2000-01-01', [{ 's.g': Q }, { 's.g': Q2 }, 'tag v1'], ['v1: Query.c']],
];

test.each(SHAPES.map(([name, args, steps, entries, warning]) => ({ name, args, steps, entries, warning })))(
  '$name',
  async ({ args, steps, entries, warning = /^$/ }) => {
    const { code, stdout, stderr } = await build(steps).cli(['history', ...spelled(args).split(' ')]);
    expect({ code, entries: summary(stdout), stderr }).toEqual({
      code: 0,
      entries,
      stderr: expect.stringMatching(warning),
    });
  },
);

test.each([
  ['is broken', 's.g', { 's.g': '{' }, /newest revision.* cannot be read/],
  ['is deleted', 's.g', { 's.g': null }, /newest revision.* does not exist/],
  ['is given by a ref', 'git:HEAD:s.g', {}, /cannot follow/],
  ['is only excluded', '!s.g', {}, /not an exclusion/],
])('it fails if the newest schema %s', async (_, paths, last, message) => {
  const result = await build([{ 's.g': Q }, { 's.g': Q2 }, last]).cli(['history', spelled(paths)]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('a shallow clone gives what it has, and says so', async () => {
  const project = build([{ 's.g': Q }, { 's.g': Q2 }, { 's.g': Q1 }]);
  project.git('clone', '-q', '--depth=2', `file://${project.dir}`, 'clone');
  const { stdout, stderr } = await project.cli(['history', 's.graphql'], {}, 'clone');
  expect([summary(stdout), stderr]).toEqual([['Query.b'], expect.stringContaining('shallow clone')]);
});

test.each([
  ['preset', {}],
  ['plugin', { baseline: ['git:HEAD:p/*.graphql', 'git:HEAD:m.graphql', '!p/t.graphql'] }],
])('the %s carries on from a list with an exclusion', async (entry, options) => {
  const project = build([{ 'p/q.g': Q, 'p/t.g': T }, { 'm.g': type('Moss', 'm') }]);
  const schema = ['p/*.graphql', 'm.graphql', '!p/t.graphql'];
  const { stdout } = await project.cli(['history', schema.join()]);
  project.write({ 'CHANGELOG.md': stdout, 'p/q.graphql': query('a', 'b', 'c', 'd') });
  project.configure(entry, options, { schema });
  expect(await generateIn(project)).toEqual({ code: 0, output: '' });
  expect(summary(project.read())).toEqual(['Moss', 'Query.d']);
});
