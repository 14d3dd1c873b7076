import { basename } from 'node:path';
import { PENDING } from '../team';
import { checkBranch, checkDraft } from './changelog-oracle';
import { DAMAGED, demand } from './faults';
import { TYPES } from './fields';

// What an author does on a branch.

export function newNote(world, way) {
  const word = world.witness(way === 'file' ? 'Filed' : 'Typed');
  world.log.push(`note ${word}`);
  return world.random.pick(
    [`Mind ${word}.`, `- Mind ${word}.`, `Mind this,\nand ${word}.`].slice(way === 'file' ? 2 : 0),
  );
}

/** `notes` lists the files that only this branch or trunk has, so that a correction meets no other edit. */
export async function fileNote(world, owner) {
  const output = await world.must('note', newNote(world, 'file'));
  owner.notes.push(basename(/^Wrote (.*)/m.exec(output)[1]));
}

export const retyped = ({ random }, field) => ({
  ...field,
  type: random.pick(TYPES.filter((type) => type !== field.type)),
});

/** Runs, commits and looks at the result. */
export async function finish(world, branch, state = undefined) {
  if (state !== 'resolved') await world.write(branch);
  await world.commit();
  checkBranch(world, branch);
}

/** Changes one field. `a` is the place that everybody edits, to and fro. */
export async function change(world, branch, isHot = world.random.chance(0.2)) {
  const { team, random } = world;
  await world.switchTo(branch);
  const fields = team.fields();
  const name = isHot ? 'a' : random.pick(Object.keys(fields));
  const field = fields[name];
  const kinds = isHot ? ['remove', 'remove', 'toggle'] : ['add', 'add', 'add', 'remove', 'retype', 'deprecate'];
  const kind = field ? random.pick(kinds) : isHot ? 'restore' : 'add';
  const edits = {
    add: () => [`f${++world.serial}`, { type: 'Int' }],
    restore: () => [name, { type: 'Int' }],
    remove: () => [name, undefined],
    retype: () => [name, retyped(world, field)],
    toggle: () => [name, { ...field, type: field.type === 'Int' ? 'String' : 'Int' }],
    deprecate: () => [name, { ...field, isDeprecated: !field.isDeprecated }],
  };
  world.put(...edits[kind]());

  // A note whose change is undone has no entry to stand in, so the place that goes to and fro gets none.
  const way = isHot ? 'none' : random.pick(['none', 'file', world.isOnRelease ? 'file' : 'typed']);
  if (way === 'file') await fileNote(world, branch);
  await world.write(branch);
  // A new field is sure to have a draft to type into.
  if (way === 'typed' && kind === 'add') team.typeNote(newNote(world, way));
  await finish(world, branch, 'resolved');
  branch.picks.push(world.head());
}

/** Leaves our files as people do at a conflict. `sides` are those that they may take whole. */
export async function leaveConflict(world, files, sides) {
  const { team, random } = world;
  world.count('conflict');
  const way = random.pick(['markers', 'markers', 'both sides', 'staged', ...sides]);
  world.log.push(`  resolved from: ${way}`);
  if (way === 'both sides' && files.includes(team.own('CHANGELOG.md'))) team.keepBothSides();
  if (way === 'staged') await team.git('add', '-A');
  if (!sides.includes(way)) return;
  world.hasSlipped = true;
  await world.git('checkout', `--${way}`, ...random.some(files, 1, files.length));
}

const isSchema = (file) => file.startsWith('schema/');

/** Gives each field in conflict the state of one of the sides. Returns the other files. */
export function takeOneSide(world, files, sides) {
  for (const file of files.filter(isSchema)) {
    const name = /\/(\w+)/.exec(file)[1];
    world.count('one side of a field');
    world.put(name, world.random.pick(sides)[name]);
  }
  return files.filter((file) => !isSchema(file));
}

/** Git asks about a note or approval that one side has moved and the other deleted. Returns the other files. */
export async function dropDeletedFiles(world, files) {
  const deleted = files.filter((file) => world.main.hasMoved && file.includes(`${PENDING}/`));
  if (deleted.length > 0) await world.git('rm', '-qf', ...deleted);
  return files.filter((file) => !deleted.includes(file));
}

/** Sees a git command through. Where the schemas conflict, its author gives up, unless it merges the trunk. */
export async function integrate(world, branch, command, ...args) {
  const { team } = world;
  const isUpdate = command === 'merge' && args.at(-1) === branch.trunk.name;
  const own = team.fields();
  for (let files = await world.attempt(command, ...args); files;) {
    // Git does not follow the move of a file that has changed much. To carry its edits over is a person's job.
    const isAtOldPath = (file) => !isSchema(file) && team.own('') !== '' && !file.startsWith(team.own(''));
    const hasTwoWordings = (file) =>
      file.includes(`${PENDING}/`) && team.exists(file) && /^<{7}/m.test(team.read(file));
    if ((files.some(isSchema) && !isUpdate) || files.some(isAtOldPath) || files.some(hasTwoWordings)) {
      world.count('given up');
      await world.git(...(command === 'rebase' ? ['rebase', '--abort'] : ['reset', '-q', '--hard']));
      return undefined;
    }
    const ours = await dropDeletedFiles(world, takeOneSide(world, files, [own, branch.trunk.fields]));
    demand(!world.isOnRelease || ours.length === 0, DAMAGED, `conflict in our files: ${ours}`);
    if (ours.length > 0) await leaveConflict(world, ours, isUpdate ? ['ours'] : []);
    await world.write(branch);
    if (command !== 'rebase') return 'resolved';
    await team.git('add', '-A');
    files = await world.attempt('rebase', '--continue');
  }
  return 'done';
}

/** Returns false if the author gave up. */
export async function bring(world, branch, ...command) {
  await world.switchTo(branch);
  const state = await integrate(world, branch, ...command);
  if (state) await finish(world, branch, state);
  return state !== undefined;
}

export async function update(world, branch) {
  const { parent, fork, trunk } = branch;
  await world.switchTo(branch);
  if (branch.base !== trunk.tip) {
    const rebase = parent?.hasLanded ? ['rebase', '--onto', trunk.name, fork] : ['rebase', trunk.name];
    const command = world.random.chance(0.5) ? rebase : ['merge', '--no-edit', trunk.name];
    if (!(await bring(world, branch, ...command))) return false;
    if (command === rebase || parent?.hasLanded) branch.parent = undefined;
    branch.base = trunk.tip;
  }
  if (!world.isOnRelease) checkDraft(world, trunk);
  return true;
}

/** Takes back what has landed: the last thing, or any. */
export async function revert(world, trunk) {
  const { random } = world;
  const [landing] = trunk.landings.splice(random.chance(0.5) ? -1 : random.below(trunk.landings.length), 1);
  trunk.notes = [];
  const branch = await world.newBranch(trunk);
  if (!(await bring(world, branch, 'revert', '--no-commit', ...landing))) world.close(branch);
}
