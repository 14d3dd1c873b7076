// Runs whole processes in turns, and prints the ratios of their medians. `--help` lists the inputs.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { measure } from './measure.mjs';
import { ROOT, SUITES } from './suites.mjs';

const HELP = `Usage: npm run bench -- [flags]

  --before FILE --after FILE  The schemas; default: two releases of GitHub's
  --operations FILE           Operations valid on --before; default: generated from it
  --history REPOSITORY        A git repository or bundle; default: 100 generated revisions of --after
  --history-path FILE         The schema's path in it; default: schema.graphql
  --only NAMES                Some of ${Object.keys(SUITES).join(', ')}, with commas
  --runs N                    Turns for each process; default: 7, and 1 for history
`;

const text = { type: 'string' };
const flags = {
  before: text,
  after: text,
  operations: text,
  history: text,
  'history-path': text,
  only: text,
  runs: text,
};
const { values } = parseArgs({ options: { ...flags, help: { type: 'boolean' } } });
const names = values.only?.split(',') ?? Object.keys(SUITES);
if (values.help || names.some((name) => !SUITES[name]) || !values.before !== !values.after) {
  console.log(HELP);
  process.exit(values.help ? 0 : 2);
}

const given = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
const inputs = {
  before: given(values.before) ?? join(ROOT, 'node_modules/github-schema-before/schema.graphql'),
  after: given(values.after) ?? join(ROOT, 'node_modules/github-schema-after/schema.graphql'),
  operations: given(values.operations),
  history: given(values.history),
  historyPath: values['history-path'] ?? 'schema.graphql',
};

const figures = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s${megabytes ? `, ${megabytes.toFixed(0)} MB` : ''}`;
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n`);
console.log(
  '| Work | Against | Ours | Theirs | Time | Memory | At most |\n| --- | --- | --- | --- | --- | --- | --- |',
);
for (const name of names) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'changelog-bench-')));
  try {
    const { commands, rows, runs = 7 } = SUITES[name](inputs, folder);
    const results = await measure(commands, Number(values.runs ?? runs), folder);
    for (const [work, against, ours, theirs, limit] of rows) {
      const [a, b] = [results[ours], results[theirs]];
      const [time, memory] = [a.seconds / b.seconds, a.megabytes / b.megabytes].map((ratio) =>
        ratio ? `${ratio.toFixed(2)}×` : '',
      );
      const isMissed = a.seconds / b.seconds > limit || (limit > 10 && a.megabytes / b.megabytes > limit);
      const verdict = limit === undefined ? '' : `${limit}×${isMissed ? ' (missed)' : ''}`;
      console.log(`| ${[work, against, figures(a), figures(b), time, memory, verdict].join(' | ')} |`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
