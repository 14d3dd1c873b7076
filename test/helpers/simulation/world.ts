import { mkdirSync, renameSync } from 'node:fs';
import { basename } from 'node:path';
import { vi } from 'vitest';
import { seeded } from '../random';
import { createBusyTeam, PENDING } from '../team';
import { entriesOf } from '../text';
import { hasConflictInPlainNotes, wordsIn } from './changelog-oracle';
import { DAMAGED, demand, NO_REMEDY } from './faults';
import { checkRefusedOnBranch, refusedIn } from './gate-oracle';

/**
 * A repository, the way its people use the product, and what the oracles know of it. They ask the product nothing. Each
 * note and reason is committed with a witness in `said/`, which git carries through every merge, pick and revert: the
 * witnesses of a tree are the words that it owes.
 */
export class World {
  log = [];
  branches = [];
  trunks = [];
  serial = 0;
  /** By the word of its reason. */
  approvals = new Map();

  constructor(seed, writeOn, figures) {
    this.random = seeded(seed);
    this.figures = figures;
    this.isOnRelease = writeOn === 'release';
    const reports = { json: 'report.json', html: 'report.html', changeset: { package: 'api' } };
    this.hasTwoTrunks = seed % 2 === 1;
    this.options = {
      writeOn,
      ...(this.hasTwoTrunks && { trunk: ['main', 'release/*'] }),
      ...(this.isOnRelease && seed % 4 === 0 && { reports }),
    };
  }

  async start() {
    const style = this.random.pick(['merge', 'diff3', 'zdiff3']);
    this.log.push(`conflictStyle ${style}`, JSON.stringify(this.options));
    const team = (this.team = createBusyTeam(this.options, style));
    for (const name of ['a', 'b', 'c', 'd', 'e']) team.setField(name);
    if (this.random.chance(0.5)) team.write({ 'CHANGELOG.md': '# API\n\nOur words.\n\n## 0.1.0\n\nThe first.\n' });
    await this.must('write');
    await this.commit();
    const fields = team.fields();
    this.main = {
      name: 'main',
      /** What a revert can take back. */
      landings: [],
      /** The files of notes that wait there for an entry. */
      notes: [],
      published: [],
      /** The schema that the changelog ends at, but for the `disputed` fields, which two trunks told differently. */
      recorded: fields,
      disputed: [],
      /** The notes and reasons that the changelog has dealt with. */
      settled: new Set(),
      /** Points from which the entries follow one another. */
      starts: [{ entries: [], fields }],
    };
    this.trunks.push(this.main);
    this.noteTip(this.main);
  }

  /** The checkout is the trunk's newest commit. */
  noteTip(trunk) {
    Object.assign(trunk, { tip: this.head(), fields: this.team.fields(), said: this.team.list('said') });
    for (const word of trunk.said) if (this.approvals.has(word)) this.approvals.get(word).hasLanded = true;
  }

  /** The checkout's changelog is published, and ends at its schema. */
  notePublished(trunk) {
    const text = this.team.read();
    const before = trunk.published.length;
    trunk.beforeEntry = trunk.tip;
    Object.assign(trunk, { published: entriesOf(text), recorded: this.team.fields(), disputed: [] });
    if (this.isOnRelease || trunk.published.length > before) trunk.notes = [];
    for (const word of this.isOnRelease ? this.team.list('said') : wordsIn(text)) trunk.settled.add(word);
    this.noteTip(trunk);
  }

  count(event) {
    this.figures.events[event] = (this.figures.events[event] ?? 0) + 1;
  }

  git(...args) {
    this.log.push(`git ${args.join(' ')}`);
    return this.team.git(...args);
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

  head() {
    const head = this.team.read('.git/HEAD').trim();
    return head.startsWith('ref: ') ? this.team.read(`.git/${head.slice(5)}`).trim() : head;
  }

  async switchTo({ name }) {
    if (this.team.read('.git/HEAD') !== `ref: refs/heads/${name}\n`) await this.git('switch', '-q', name);
  }

  async commit() {
    await this.team.commit(`Step ${++this.serial}`);
    this.log.push(`commit ${this.head().slice(0, 7)}`);
  }

  async newBranch(trunk, parent = undefined) {
    const branch = {
      name: `b${++this.serial}`,
      picks: [],
      notes: [],
      trunk,
      parent,
      base: parent ? parent.base : trunk.tip,
    };
    await this.git('switch', '-qc', branch.name, (parent ?? trunk).name);
    branch.fork = this.head();
    if (parent) parent.notes = [];
    this.branches.push(branch);
    return branch;
  }

  close(branch) {
    this.branches = this.branches.filter((other) => other !== branch);
  }

  /** Without a field, takes it away. */
  put(name, field) {
    this.log.push(`${name}: ${field ? `${field.type}${field.isDeprecated ? ' @deprecated' : ''}` : 'gone'}`);
    if (field) this.team.setField(name, field);
    else if (this.team.exists(`schema/${name}.graphql`)) this.team.remove(`schema/${name}.graphql`);
  }

  witness(kind) {
    const word = `${kind}${++this.serial}`;
    this.team.write({ [`said/${word}`]: `${word}\n` });
    return word;
  }

  /** Types the first git command that an error names. Returns false if it names none. */
  async followRemedy(output) {
    const [, line] = /`git ((?:checkout|restore|merge) [^`]+)`/.exec(output) ?? [];
    if (!line) return false;
    this.count('remedy');
    this.log.push(output);
    await this.git(...line.replaceAll("'", '').split(' '));
    return true;
  }

  /** After a slip a run may stop. Its user then follows the remedy, and runs it again. */
  async run(...args) {
    for (let round = 0; ; round++) {
      const result = await this.team.run(...args);
      this.log.push(`${args.join(' ')} → ${result.code}`, ...(result.output.match(/^.*warning.*/gim) ?? []));
      const mayRetry = result.code === 2 && this.hasSlipped && round < 2;
      if (!mayRetry || !(await this.followRemedy(result.output))) return result;
    }
  }

  async must(...args) {
    const { code, output } = await this.run(...args);
    demand(code === 0, NO_REMEDY, `${args[0]} fails: ${output}`);
    return output;
  }

  /** Runs, and approves what the gate refuses. Returns what the run that passed has printed. */
  async write(branch) {
    // A run stops at the first baseline that refuses, and a back-merge has two.
    for (let round = 0; ; round++) {
      const { code, output } = await this.run('write');
      if (this.moveStrandedFiles(output)) return this.write(branch);
      if (code === 0) return output;
      if (output.includes('Resolve that conflict by hand') && hasConflictInPlainNotes(this.team.read())) {
        this.count('resolved by hand');
        this.team.keepBothSides();
        return this.write(branch);
      }
      const refused = refusedIn(output);
      demand(code === 1 && refused.length > 0 && round < 3, NO_REMEDY, `write fails: ${output}`);
      checkRefusedOnBranch(this, branch, refused);
      await this.approve(branch, refused);
    }
  }

  async approve(branch, refused, flags = []) {
    for (const { id, change } of refused) {
      const word = this.witness('Reason');
      this.approvals.set(word, { word, id, change, branch: branch.name });
      await this.must('approve', id, ...flags, '--reason', `For ${word}.`);
    }
  }

  /** An author learns only from a warning that a merge has left files at the project's old place. */
  moveStrandedFiles(output) {
    const { team } = this;
    const files = /No changelog reads (.*), as happens/.exec(output)?.[1].split(/, | and /) ?? [];
    for (const file of files) {
      this.count('stranded file');
      mkdirSync(team.path(team.own(PENDING)), { recursive: true });
      renameSync(team.path(file), team.path(`${team.own(PENDING)}/${basename(file)}`));
    }
    return files.length > 0;
  }

  /** The required check of a pull request. Returns the changes that it refuses, and keeps the flags that it prints. */
  async checkPullRequest(branch) {
    const { trunk } = branch;
    vi.stubEnv('GITHUB_BASE_REF', trunk.name);
    vi.stubEnv('CI_MERGE_REQUEST_SOURCE_BRANCH_SHA', branch.name);
    const { code, output } = await this.team.run('check', '--fail-on-stale').finally(() => vi.unstubAllEnvs());
    const refused = refusedIn(output);
    branch.printedFlags =
      /graphql-changelog approve .*?((?: --base \w+)*) --reason/.exec(output)?.[1].match(/\S+/g) ?? [];
    this.log.push(`check for ${trunk.name} → ${code}`);
    demand(code === 0 || refused.length > 0, DAMAGED, `in the queue: ${output}`);
    return refused;
  }

  async expectFresh(place) {
    const { code, output } = await this.team.run('check', '--fail-on-stale');
    demand(code === 0, DAMAGED, `${place}: ${output}`);
  }
}
