// Inspector's library on each pair of revisions. Each is built once, and those that do not parse are skipped.
const { execFileSync } = require('node:child_process');
const { diff } = require('@graphql-inspector/core');
const { buildSchema } = require('graphql');

const git = (...args) => execFileSync('git', args, { encoding: 'utf8', maxBuffer: 2 ** 28 });

function build(commit, path) {
  try {
    return buildSchema(git('show', `${commit}:${path}`), { assumeValid: true });
  } catch {
    return undefined;
  }
}

async function main(path) {
  let previous;
  let changes = 0;
  for (const commit of git('log', '--first-parent', '--reverse', '--format=%H', '--', path).trim().split('\n')) {
    const schema = build(commit, path);
    if (previous && schema) changes += (await diff(previous, schema)).length;
    previous = schema ?? previous;
  }
  console.log(`${changes} changes`);
}

main(process.argv[2]);
