import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { vi } from 'vitest';
import { seeded } from './random';
import { createBusyTeam } from './team';
import { entriesOf } from './text';

// The oracle asks the product nothing. Each note and reason is committed with a witness in `said/`, which git carries
// through every merge, pick and revert: the witnesses of a tree are the words that it owes.

const STEPS = 10;
const TYPES = ['Int', 'String', 'Boolean', 'Float'];
const SENTENCES = [
  [/ (?:was|were) removed/, 'removed'],
  [/ changed type from `(\w+)` to `(\w+)`/, 'retyped'],
  [/ no longer deprecated/, 'undeprecated'],
  [/^- Fields? .*\(`\w+`\)/, 'added'],
  [/^- `Query/, 'deprecated'],
];

const times = (text, word) => text.split(`${word}.`).length - 1;

/** One bullet may tell the same of several fields. */
function listedIn(entry = '') {
  const bullets = entry.match(/^- .*`Query\..*/gm) ?? [];
  return bullets
    .map((line) => line.split('**Approved')[0])
    .flatMap((line) => {
      const [pattern, kind] = SENTENCES.find(([sentence]) => sentence.test(line)) ?? [/(.*)/, 'unknown'];
      return [...line.matchAll(/`Query\.(\w+)`(?: \(`(\w+)`\))?/g)].map(([, name, type]) =>
        [kind, name, ...(kind === 'added' ? [type] : pattern.exec(line).slice(1))].join(' '),
      );
    })
    .sort();
}

function changesBetween(before, after) {
  return Object.keys({ ...before, ...after })
    .flatMap((name) => {
      const [old, now] = [before[name], after[name]];
      if (!old || !now) return old ? `removed ${name}` : `added ${name} ${now.type}`;
      return [
        ...(old.type === now.type ? [] : [`retyped ${name} ${old.type} ${now.type}`]),
        ...(old.isDeprecated === now.isDeprecated ? [] : [`${now.isDeprecated ? '' : 'un'}deprecated ${name}`]),
      ];
    })
    .sort();
}

/** The types that the entries lead to. A change that is told twice does not apply the second time. */
function replay(start, entries) {
  const types = typesOf(start);
  for (const change of entries.toReversed().flatMap(listedIn)) {
    const [kind, name, first, second] = change.split(' ');
    if (kind.endsWith('deprecated')) continue;
    ok(kind === 'retyped' ? types[name] === first : name in types === (kind === 'removed'), `doubled: ${change}`);
    if (kind === 'removed') delete types[name];
    else types[name] = second ?? first;
  }
  return types;
}

const typesOf = (fields) => Object.fromEntries(Object.entries(fields).map(([name, { type }]) => [name, type]));

class History {
  log = [];
  branches = [];
  landings = [];
  serial = 0;
  /** The field that each reason was given for. */
  reasons = new Map();
  /** The notes and reasons that the trunk's changelog has dealt with. */
  settled = new Set();
  published = [];

  constructor(seed, writeOn, figures) {
    this.random = seeded(seed);
    this.figures = figures;
    this.isOnRelease = writeOn === 'release';
    const reports = { json: 'report.json', html: 'report.html', changeset: { package: 'api' } };
    this.options = { writeOn, ...(this.isOnRelease && seed % 3 === 0 && { reports }) };
  }

  git(...args) {
    this.log.push(`git ${args.join(' ')}`);
    return this.team.git(...args);
  }

  head = () => {
    const head = this.team.read('.git/HEAD').trim();
    return head.startsWith('ref: ') ? this.team.read(`.git/${head.slice(5)}`).trim() : head;
  };

  async switchTo({ name }) {
    if (this.team.read('.git/HEAD') !== `ref: refs/heads/${name}\n`) await this.git('switch', '-q', name);
  }

  async commit() {
    await this.team.commit(`Step ${++this.serial}`);
    this.log.push(`commit ${this.serial}`);
  }

  async must(...args) {
    const { code, output } = await this.team.run(...args);
    strictEqual(code, 0, `${args[0]} fails: ${output}`);
    return output;
  }

  witness(kind) {
    const word = `${kind}${++this.serial}`;
    this.team.write({ [`said/${word}`]: `${word}\n` });
    return word;
  }

  /** Runs, and approves what the gate refuses. */
  async write() {
    const { code, output } = await this.team.run('write');
    if (code === 0) return;
    strictEqual(code, 1, `write fails: ${output}`);
    for (const [, id, field] of output.matchAll(/- change: "([\w-]+:Query\.(\w+).*)"/g)) {
      const word = this.witness('Reason');
      this.reasons.set(word, field);
      this.log.push(`approve ${id} ${word}`);
      await this.must('approve', id, '--reason', `For ${word}.`);
    }
    await this.must('write');
  }

  async start() {
    const style = this.random.pick(['merge', 'diff3', 'zdiff3']);
    this.log.push(`conflictStyle ${style}`);
    this.team = createBusyTeam(this.options, style);
    for (const name of ['a', 'b', 'c', 'd', 'e']) this.team.setField(name);
    if (this.random.chance(0.5)) this.team.write({ 'CHANGELOG.md': '# API\n\nOur words.\n\n## 0.1.0\n\nThe first.\n' });
    await this.must('write');
    await this.commit();
    this.first = this.recorded = this.team.fields();
  }

  async change(branch) {
    const { team, random } = this;
    await this.switchTo(branch);
    const fields = team.fields();
    const name = random.pick(Object.keys(fields));
    const kind = name ? random.pick(['add', 'add', 'add', 'remove', 'retype', 'deprecate']) : 'add';
    const added = `f${++this.serial}`;
    this.log.push(`${kind} ${kind === 'add' ? added : name}`);
    if (kind === 'add') team.setField(added);
    else if (kind === 'remove') team.remove(`schema/${name}.graphql`);
    else if (kind === 'deprecate') team.setField(name, { ...fields[name], isDeprecated: !fields[name].isDeprecated });
    else
      team.setField(name, { ...fields[name], type: random.pick(TYPES.filter((type) => type !== fields[name].type)) });

    const way = random.pick(['none', 'file', this.isOnRelease ? 'file' : 'typed']);
    if (way === 'file') await this.must('note', this.newNote(way));
    await this.write();
    // A new field is sure to have a draft to type into.
    if (way === 'typed' && kind === 'add') team.typeNote(this.newNote(way));
    await this.commit();
    branch.picks.push(this.head());
    await this.checkBranch();
  }

  newNote(way) {
    const word = this.witness(way === 'file' ? 'Filed' : 'Typed');
    this.log.push(`note ${word}`);
    return this.random.pick(
      [`Mind ${word}.`, `- Mind ${word}.`, `Mind this,\nand ${word}.`].slice(way === 'file' ? 2 : 0),
    );
  }

  async newBranch(parent) {
    const branch = { name: `b${++this.serial}`, picks: [], parent };
    await this.git('switch', '-qc', branch.name, parent?.name ?? 'main');
    branch.fork = this.head();
    this.branches.push(branch);
    return branch;
  }

  /** The files in conflict, if git stops. */
  async attempt(...args) {
    try {
      await this.git(...args);
      return undefined;
    } catch (error) {
      const files = (await this.team.git('diff', '--name-only', '--diff-filter=U')).split('\n').filter(Boolean);
      if (files.length === 0) throw error;
      this.log.push(`  conflict in ${files.join(' ')}`);
      return files;
    }
  }

  /** Sees a git command through. Where the schemas conflict, its author gives up. */
  async integrate(command, ...args) {
    const { team, random, figures } = this;
    for (let files = await this.attempt(command, ...args); files;) {
      if (files.some((file) => file.startsWith('schema/'))) {
        figures.schemaConflicts++;
        await this.git(...(command === 'rebase' ? ['rebase', '--abort'] : ['reset', '-q', '--hard']));
        return undefined;
      }
      ok(!this.isOnRelease, `conflict in our files: ${files}`);
      figures.conflicts++;
      const ways = [
        'markers',
        'markers',
        'both sides',
        'staged',
        ...(args.at(-1) === 'main' && command === 'merge' ? ['ours'] : []),
      ];
      const way = files.includes('CHANGELOG.md') ? random.pick(ways) : 'markers';
      this.log.push(`  resolved from: ${way}`);
      if (way === 'both sides') team.keepBothSides();
      if (way === 'staged') await team.git('add', '-A');
      if (way === 'ours') await team.git('checkout', '--ours', 'CHANGELOG.md');
      await this.write();
      if (command !== 'rebase') return 'resolved';
      await team.git('add', '-A');
      files = await this.attempt('rebase', '--continue');
    }
    return 'done';
  }

  /** Commits what a git command has brought. */
  async finish(state) {
    if (state !== 'resolved') await this.write();
    await this.commit();
    await this.checkBranch();
  }

  async update(branch) {
    await this.switchTo(branch);
    const { parent, fork } = branch;
    const rebase = parent?.hasLanded ? ['rebase', '--onto', 'main', fork] : ['rebase', 'main'];
    const command = this.random.chance(0.5) ? rebase : ['merge', '--no-edit', 'main'];
    const state = await this.integrate(...command);
    if (!state) return false;
    if (command === rebase || parent?.hasLanded) branch.parent = undefined;
    await this.finish(state);
    if (this.isOnRelease) return true;
    const entries = entriesOf(this.team.read());
    const drafts = entries.slice(0, entries.length - this.published.length);
    deepStrictEqual(entries.slice(drafts.length), this.published, 'a published entry is rewritten');
    ok(drafts.length <= 1, 'more than one draft');
    deepStrictEqual(
      listedIn(drafts[0]),
      changesBetween(this.recorded, this.team.fields()),
      'the draft is not the diff',
    );
    for (const word of this.owed('Reason').filter((reason) => !this.settled.has(reason)))
      ok(times(this.team.read(), word) <= 1, `${word} is doubled`);
    return true;
  }

  owed = (kind) => this.team.list('said').filter((word) => word.startsWith(kind));

  /** What holds on any branch after a run, however far behind it is. */
  async checkBranch() {
    if (this.isOnRelease) return;
    const text = this.team.read();
    ok(!/^(<{7}|\|{7}|={7}|>{7})/m.test(text), 'conflict markers are left');
    deepStrictEqual(replay(this.first, entriesOf(text)), typesOf(this.team.fields()), 'a change is lost');
    const owed = [...this.owed('Typed'), ...this.owed('Filed')];
    for (const word of new Set([...owed, ...(text.match(/(Typed|Filed)\d+/g) ?? [])])) {
      ok(owed.includes(word) || this.settled.has(word), `${word} is a foreign note`);
      // A note in a file waits for a draft.
      const mayWait = word.startsWith('Filed') && times(text, word) === 0 && !(await this.hasDraft());
      if (!mayWait) strictEqual(times(text, word), 1, `${word} stands ${times(text, word)} times`);
    }
  }

  async hasDraft() {
    return (await this.team.git('diff', '--name-only', 'main...HEAD', '--', 'schema')) !== '';
  }

  async expectFresh(place) {
    const { code, output } = await this.team.run('check', '--fail-on-stale');
    strictEqual(code, 0, `stale or refused ${place}: ${output}`);
  }

  /** A break that was released and taken back needs a new approval, so the queue is right to turn it away. */
  async passesQueue() {
    const { code, output } = await this.team.run('check', '--fail-on-stale');
    if (code === 0) return true;
    const refused = [...output.matchAll(/- change: "[\w-]+:Query\.(\w+)/g)].map(([, field]) => field);
    const spent = [...this.settled].map((word) => this.reasons.get(word));
    const isRight = output.includes('already used') && refused.every((field) => spent.includes(field));
    ok(isRight, `stale or refused in the queue: ${output}`);
    this.figures.spentApprovals++;
    return false;
  }

  /** A merge queue: nobody runs anything between the merges. Under `change` a branch must be up to date to enter. */
  async land(queue) {
    if (!this.isOnRelease && !(await this.update(queue[0]))) return this.close(queue[0]);
    await this.git('switch', '-q', '--detach', 'main');
    for (const branch of queue) {
      this.close(branch);
      const [before, isSquash] = [this.head(), this.random.chance(0.5)];
      if (!(await this.integrate('merge', ...(isSquash ? ['--squash'] : ['--no-ff', '--no-edit']), branch.name)))
        continue;
      if (isSquash) await this.commit();
      if (this.isOnRelease && !(await this.passesQueue())) {
        await this.git('reset', '-q', '--hard', before);
        continue;
      }
      branch.hasLanded = true;
      if (this.head() !== before) this.landings.push([...(isSquash ? [] : ['-m1']), this.head()]);
    }
    await this.git('switch', '-qC', 'main');
    await this.expectFresh('on the trunk');
    if (this.isOnRelease) return deepStrictEqual(entriesOf(this.team.read()), this.published, 'a merge wrote an entry');
    this.published = entriesOf(this.team.read());
    this.recorded = this.team.fields();
    for (const word of this.team.read().match(/(Typed|Filed|Reason)\d+/g) ?? []) this.settled.add(word);
  }

  close(branch) {
    this.branches = this.branches.filter((other) => other !== branch);
  }

  async revert() {
    const [landing] = this.landings.splice(this.random.below(this.landings.length), 1);
    const branch = await this.newBranch();
    const state = await this.integrate('revert', '--no-commit', ...landing);
    if (state) await this.finish(state);
    else this.close(branch);
  }

  async release() {
    const { team } = this;
    await this.switchTo({ name: 'main' });
    const fields = team.fields();
    const changes = changesBetween(this.recorded, fields);
    const words = team.list('said').filter((word) => !this.settled.has(word));
    this.log.push('release');
    await this.must('release', `1.${++this.serial}.0`);
    const entries = entriesOf(team.read());
    if (changes.length === 0 && words.every((word) => this.reasons.has(word)))
      return deepStrictEqual(entries, this.published, 'an empty release is written');
    deepStrictEqual(entries.slice(1), this.published, 'a published entry is rewritten');
    deepStrictEqual(listedIn(entries[0]), changes, 'the release is not the diff');
    // A reason has no place once its break is undone, or if no release had the field.
    const hasPlace = (word) =>
      !this.reasons.has(word) ||
      changes.some((change) => new RegExp(`^re\\w+ ${this.reasons.get(word)}\\b`).test(change));
    deepStrictEqual(
      (entries[0].match(/(Filed|Reason)\d+/g) ?? []).sort(),
      words.filter(hasPlace),
      'the notes and reasons do not stand once',
    );
    deepStrictEqual(team.list('.graphql-changelog/CHANGELOG'), [], 'a used file is left');
    for (const word of words) this.settled.add(word);
    // As `changeset version` does.
    for (const file of team.list('.changeset')) team.remove(`.changeset/${file}`);
    await this.commit();
    [this.published, this.recorded] = [entries, fields];
    this.figures.releases++;
    await this.expectFresh('after a release');
  }

  async step() {
    const { random, branches, isOnRelease } = this;
    const [branch, other] = random.shuffled(branches);
    const moves = {
      open: [branches.length < 2 ? 6 : 1, async () => this.change(await this.newBranch())],
      stack: [branch && 2, async () => this.change(await this.newBranch(branch))],
      change: [branch && 3, () => this.change(branch)],
      update: [branch && 1, () => this.update(branch)],
      merge: [other && 1, () => this.bring(branch, 'merge', '--no-edit', other.name)],
      pick: [other?.picks[0] && 1, () => this.bring(branch, 'cherry-pick', '--no-commit', random.pick(other.picks))],
      land: [branch && 4, () => this.land(random.some(branches, 1, isOnRelease ? 3 : 1))],
      revert: [this.landings.length > 0 && 1, () => this.revert()],
      release: [isOnRelease && this.landings.length > 0 && 3, () => this.release()],
    };
    const name = random.pick(Object.keys(moves).flatMap((key) => Array(moves[key][0] || 0).fill(key)));
    this.log.push(`# ${name}`);
    this.figures.steps++;
    this.figures.moves[name] = (this.figures.moves[name] ?? 0) + 1;
    if (random.chance(0.3)) vi.setSystemTime(Date.now() + 86_400_000);
    await moves[name][1]();
  }

  async bring(branch, ...command) {
    await this.switchTo(branch);
    const state = await this.integrate(...command);
    if (state) await this.finish(state);
  }
}

export const newFigures = () => ({
  right: 0,
  steps: 0,
  conflicts: 0,
  schemaConflicts: 0,
  releases: 0,
  spentApprovals: 0,
  moves: {},
});

/** Plays one history and adds to the figures. Returns what went wrong, with the steps that led there. */
export async function simulate(seed, writeOn, figures) {
  const history = new History(seed, writeOn, figures);
  vi.setSystemTime('2030-01-01T12:00:00Z');
  try {
    await history.start();
    for (let step = 0; step < STEPS; step++) await history.step();
    // What is still open lands too, so that each note meets the trunk.
    while (history.branches.length > 0) await history.land(history.branches.slice(0, writeOn === 'release' ? 3 : 1));
    if (writeOn === 'release') await history.release();
    figures.right++;
    return undefined;
  } catch (error) {
    return [`seed ${seed}: ${error.message}`, ...history.log, history.team.read()].join('\n');
  } finally {
    vi.useRealTimers();
  }
}
