import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  commitAll,
  copiesOfOperations,
  copiesOfSchema,
  generateHistory,
  generateOperations,
  git,
  withoutFields,
  writeAll,
} from './inputs.mjs';
import { traffic } from './traffic.mjs';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CLI = join(ROOT, 'dist/bin.js');
const bin = (name) => join(ROOT, 'node_modules/.bin', name);
const peer = (name) => join(ROOT, 'bench/peers', name);
const read = (file) => readFileSync(file, 'utf8');

// Each suite gives its commands, and rows of [work, against, our command, their command, the most that the ratio may be].

/** JSON holds every change with its witness, and both fingerprints. */
const diff = (before, after, ...flags) => ({
  args: [CLI, 'diff', before, after, '--no-cache', '--format', 'json', ...flags],
  expect: /"formatVersion": 1/,
});
const operationsOf = ({ operations, before }) => (operations ? read(operations) : generateOperations(read(before)));

export const SUITES = {
  diff: ({ before, after }) => ({
    commands: {
      ours: diff(before, after),
      text: { args: [CLI, 'diff', before, after, '--no-cache'], expect: /change|addition/ },
      inspector: { args: [bin('graphql-inspector'), 'diff', before, after], expect: /Detected the following changes/ },
      script: { args: [peer('find-breaking-changes.cjs'), before, after], expect: /\d+ breaking/ },
    },
    rows: [
      ['`diff` as JSON', 'The Inspector CLI', 'ours', 'inspector', 0.4],
      ['`diff` as text', 'The Inspector CLI', 'text', 'inspector', 0.4],
      ['`diff` as JSON', '`buildSchema` twice and `findBreakingChanges`', 'ours', 'script', 1],
    ],
  }),

  codegen({ before, after }, folder) {
    const command = (name, plugin, config) => {
      writeAll(folder, { [`${name}.json`]: { schema: after, generates: { 'out.md': { plugins: [plugin], config } } } });
      return {
        args: [bin('graphql-codegen'), '-c', `${name}.json`],
        expect: /✔ Generate to out.md/,
        removes: ['out.md'],
      };
    };
    const ours = (name, cache) =>
      command(name, join(ROOT, 'dist/index.js'), { baseline: before, failOn: 'never', cache });
    return {
      commands: {
        ours: ours('ours', false),
        cached: ours('cached', { dir: 'cache' }),
        empty: command('empty', peer('empty-plugin.cjs'), {}),
      },
      rows: [
        ['Codegen with our plugin', 'Codegen with an empty plugin', 'ours', 'empty', 1.25],
        ['The same with a warm cache', 'Codegen with an empty plugin', 'cached', 'empty'],
      ],
    };
  },

  history({ after, history, historyPath }, folder) {
    const cwd = join(folder, 'repository');
    mkdirSync(cwd);
    if (history) git(cwd, 'clone', '-q', history, '.');
    else generateHistory(cwd, read(after), 100);
    return {
      runs: 1,
      commands: {
        ours: { args: [CLI, 'history', historyPath], cwd, expect: /^## \d{4}/m },
        inspector: { args: [peer('inspector-loop.cjs'), historyPath], cwd, expect: /[1-9]\d* changes/ },
      },
      rows: [['`history`', "A loop of Inspector's `diff`", 'ours', 'inspector', 0.25]],
    };
  },

  operations(inputs, folder) {
    const { before, after } = inputs;
    writeAll(folder, { 'operations.graphql': operationsOf(inputs) });
    return {
      commands: { known: diff(before, after, '--operations', 'operations.graphql'), plain: diff(before, after) },
      rows: [['`diff` with operations', 'The same without them', 'known', 'plain', 2.5]],
    };
  },

  scale(inputs, folder) {
    const [before, after, operations] = [read(inputs.before), read(inputs.after), operationsOf(inputs)];
    const padding = copiesOfSchema(before, 9);
    writeAll(folder, {
      'large-before.graphql': before + padding,
      'large-after.graphql': after + padding,
      'few.graphql': withoutFields(before, 250),
      'many.graphql': withoutFields(before, 2500),
      'operations.graphql': operations,
      'more-operations.graphql': copiesOfOperations(operations, 10),
    });
    return {
      runs: 3,
      commands: {
        usual: diff(inputs.before, inputs.after),
        large: diff('large-before.graphql', 'large-after.graphql'),
        few: diff(inputs.before, 'few.graphql'),
        many: diff(inputs.before, 'many.graphql'),
        operations: diff(inputs.before, inputs.after, '--operations', 'operations.graphql'),
        moreOperations: diff(inputs.before, inputs.after, '--operations', 'more-operations.graphql'),
      },
      rows: [
        ['Ten times the schema', 'The usual size', 'large', 'usual', 12],
        ['2500 removed fields', '250 of them', 'many', 'few', 12],
        ['Ten times the operations', 'The usual number', 'moreOperations', 'operations', 12],
      ],
    };
  },

  traffic,

  monorepo(_, folder) {
    const schema = (extra) =>
      `type Query { t0: T0 ${extra} }\n${Array.from({ length: 20 }, (_, index) => `type T${index} { id: ID! name: String next: T${(index + 1) % 20} }`).join('\n')}`;
    function check(size) {
      const cwd = join(folder, `of-${size}`);
      const names = Array.from({ length: size }, (_, index) => `p${index}`);
      const writeSchemas = (extra) =>
        writeAll(
          cwd,
          Object.fromEntries(names.map((name) => [`${name}/schema.graphql`, schema(`${name}: Int ${extra}`)])),
        );
      const projects = names.map((name) => [
        name,
        { schema: `${name}/*.graphql`, extensions: { changelog: { output: `${name}/CHANGELOG.md` } } },
      ]);
      writeAll(cwd, { '.graphqlrc.json': { projects: Object.fromEntries(projects) } });
      writeSchemas('');
      git(cwd, 'init', '-q');
      execFileSync(process.execPath, [CLI, 'write'], { cwd });
      commitAll(cwd);
      git(cwd, 'update-ref', 'refs/remotes/origin/main', 'HEAD');
      writeSchemas('added: Int');
      commitAll(cwd);
      return { args: [CLI, 'check', '--no-cache'], cwd, expect: new RegExp(`1 addition[^]*${size} passed, 0 failed`) };
    }
    return {
      commands: { many: check(50), one: check(1) },
      rows: [['`check` of 50 projects', '`check` of one', 'many', 'one', 5]],
    };
  },
};
