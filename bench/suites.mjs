import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { frontEndFiles } from './front-end.mjs';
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
import { SHAPES } from './shapes.mjs';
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

const WRITE_ON = ['change', 'release'];
const codegenArgs = [bin('graphql-codegen'), '-c', 'codegen.json'];

/** A branch, one commit ahead of a remote that has the schema and a first run's files. Without `writeOn`, an empty plugin. */
function branchOf(folder, name, sdl, writeOn, options = {}, files = {}) {
  const [cwd, remote] = [join(folder, name), join(folder, `${name}.git`)];
  const output = writeOn
    ? { preset: join(ROOT, 'dist/index.js'), presetConfig: { writeOn, ...options } }
    : { plugins: [peer('empty-plugin.cjs')] };
  writeAll(cwd, {
    ...files,
    'schema.graphql': sdl,
    'codegen.json': { schema: 'schema.graphql', generates: { 'CHANGELOG.md': output } },
    '.gitignore': 'node_modules\n',
    'node_modules/.keep': '',
  });
  git(cwd, 'init', '-q', '-b', 'main');
  execFileSync(process.execPath, codegenArgs, { cwd, stdio: 'pipe' });
  commitAll(cwd);
  git(folder, 'init', '-q', '--bare', remote);
  git(cwd, 'remote', 'add', 'origin', remote);
  git(cwd, 'push', '-q', 'origin', 'main');
  git(cwd, 'switch', '-q', '-c', 'feature');
  writeAll(cwd, { 'resolvers.js': '' });
  commitAll(cwd);
  const addField = (field) =>
    writeAll(cwd, { 'schema.graphql': sdl.replace(/^type Query\b[^{]*\{/m, `$&\n  ${field}: Int`) });
  return { cwd, addField };
}

export const SUITES = {
  preset({ after }, folder) {
    const { cwd } = branchOf(folder, 'empty', read(after));
    const commands = { empty: { args: codegenArgs, cwd, expect: /✔ Generate to CHANGELOG.md/ } };
    const rows = [];
    for (const writeOn of WRITE_ON) {
      for (const [work, field, isCold, limit] of [
        ['no change', undefined, false, 1.1],
        ['one new field', 'added', false, 1.15],
        ['no change, cold cache', undefined, true, 1.28],
        ['one new field, cold cache', 'added', true, 1.31],
      ]) {
        const name = `The preset, ${work}, \`writeOn: ${writeOn}\``;
        // Each has its own clone, so that no row empties the cache of another.
        const { cwd, addField } = branchOf(folder, `row${rows.length}`, read(after), writeOn);
        const prepare = () => {
          git(cwd, 'checkout', '-q', '.');
          if (field) addField(field);
          if (isCold) rmSync(join(cwd, 'node_modules/.cache'), { recursive: true, force: true });
        };
        commands[name] = { args: codegenArgs, cwd, prepare, expect: field ? /1 addition/ : /no changes/i };
        rows.push([name, 'Codegen with an empty plugin', name, 'empty', limit]);
      }
    }
    return { commands, rows };
  },

  frontend({ after }, folder) {
    const sdl = read(after);
    const [files, glob] = [frontEndFiles(sdl, 2000), 'src/**/*.tsx'];
    const { cwd } = branchOf(folder, 'empty', sdl);
    const commands = { empty: { args: codegenArgs, cwd, expect: /✔ Generate to CHANGELOG.md/ } };
    const rows = [];
    for (const role of ['owner', 'client']) {
      const { cwd, addField } = branchOf(folder, role, sdl, 'change', { role, operations: glob }, files);
      for (const [work, field, limit] of [
        ['no change', undefined, 1.35],
        ['one new field', 'added', 1.5],
      ]) {
        const name = `The preset on 2,000 source files, ${work}, \`role: ${role}\``;
        const prepare = () => {
          git(cwd, 'checkout', '-q', '.');
          if (field) addField(field);
        };
        commands[name] = {
          args: codegenArgs,
          cwd,
          prepare,
          expect: field ? /\b1 (addition|new|other|change)/ : /no changes/i,
        };
        rows.push([name, 'Codegen with an empty plugin', name, 'empty', limit]);
      }
    }
    writeAll(folder, { 'changed.graphql': withoutFields(sdl, 20) });
    const sources = `owner/${glob}`;
    commands.diff = diff(after, 'changed.graphql', '--operations', sources);
    commands.inspector = {
      args: [bin('graphql-inspector'), 'validate', sources, after],
      expect: /All documents are valid|deprecated/,
      // It takes as long as all the others together.
      runsOnce: true,
    };
    rows.push(['`diff --operations` on them, cold', '`graphql-inspector validate`', 'diff', 'inspector', 0.35]);
    return { commands, rows };
  },

  watch({ after }, folder) {
    const watching = (name, writeOn) => {
      const { cwd, addField } = branchOf(folder, name, read(after), writeOn);
      const expect = writeOn ? /1 addition/ : /✔ Generate to CHANGELOG.md/;
      return [name, { args: [...codegenArgs, '--watch'], cwd, expect, save: (turn) => addField(`added${turn}`) }];
    };
    return {
      commands: Object.fromEntries([watching('empty'), ...WRITE_ON.map((writeOn) => watching(writeOn, writeOn))]),
      rows: WRITE_ON.map((writeOn) => [
        `A save under \`--watch\`, \`writeOn: ${writeOn}\``,
        'The same with an empty plugin',
        writeOn,
        'empty',
        1.15,
      ]),
    };
  },

  diff: ({ before, after }) => ({
    commands: {
      ours: diff(before, after),
      text: { args: [CLI, 'diff', before, after, '--no-cache'], expect: /change|addition/ },
      inspector: { args: [bin('graphql-inspector'), 'diff', before, after], expect: /Detected the following changes/ },
      script: { args: [peer('find-breaking-changes.cjs'), before, after], expect: /\d+ breaking/ },
    },
    rows: [
      ['`diff` as JSON', 'The Inspector CLI', 'ours', 'inspector', 0.25],
      ['`diff` as text', 'The Inspector CLI', 'text', 'inspector', 0.25],
      ['`diff` as JSON', '`buildSchema` twice and `findBreakingChanges`', 'ours', 'script', 1],
    ],
  }),

  codegen({ before, after }, folder) {
    const command = (name, plugin, config) => {
      writeAll(folder, { [`${name}.json`]: { schema: after, generates: { 'out.md': { plugins: [plugin], config } } } });
      return {
        args: [bin('graphql-codegen'), '-c', `${name}.json`],
        expect: /✔ Generate to out.md/,
        prepare: () => rmSync(join(folder, 'out.md'), { force: true }),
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
        ['Codegen with our plugin', 'Codegen with an empty plugin', 'ours', 'empty', 1.2],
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

  growth(_, folder) {
    const command = (name, files) => {
      const cwd = join(folder, name);
      writeAll(cwd, Object.fromEntries(Object.entries(files).map(([file, text]) => [`${file}.graphql`, text])));
      const flags = [
        '--no-cache',
        '--format',
        'markdown',
        ...(files.operations ? ['--operations', 'operations.graphql'] : []),
      ];
      return [name, { args: [CLI, 'diff', 'before.graphql', 'after.graphql', ...flags], cwd, expect: /^### /m }];
    };
    const shapes = Object.entries(SHAPES);
    return {
      runs: 3,
      commands: Object.fromEntries(
        shapes.flatMap(([, [size, make]], index) => [
          command(`small${index}`, make(size)),
          command(`large${index}`, make(size * 10)),
        ]),
      ),
      rows: shapes.map(([name, [size]], index) => [
        `${name}: ${size * 10}`,
        size,
        `large${index}`,
        `small${index}`,
        12,
      ]),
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
