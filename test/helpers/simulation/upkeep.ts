import { mkdirSync } from 'node:fs';
import { PENDING } from '../team';
import { fileNote, finish, retyped } from './branch-moves';
import { wordsIn } from './changelog-oracle';
import { demand, SILENT_BREAK } from './faults';
import { approveAsPrinted, land } from './trunk-moves';

// What a team does besides changing its schema in pull requests.

/** A note reaches the trunk alone, and waits there for the next entry. */
export async function landNote(world, trunk) {
  const branch = await world.newBranch(trunk);
  await fileNote(world, branch);
  await finish(world, branch);
  const published = trunk.published.length;
  await land(world, [branch]);
  if (branch.hasLanded && trunk.published.length === published) trunk.notes.push(...branch.notes);
}

/** Gives one of the owner's notes other words, or deletes it. The old words are then owed nowhere. */
function editNote(world, owner) {
  const { team, random } = world;
  const file = `${team.own(PENDING)}/${owner.notes.pop()}`;
  if (!team.exists(file)) return;
  const [word] = wordsIn(team.read(file));
  world.log.push(`correct ${word}`);
  team.remove(`said/${word}`);
  if (random.chance(0.3)) team.remove(file);
  else team.edit(file, (text) => text.replace(word, world.witness('Filed')));
}

export async function correctNote(world, branch) {
  await world.switchTo(branch);
  editNote(world, branch);
  branch.picks = [];
  await finish(world, branch);
}

/** Open branches may have taken the old words into their drafts. */
export async function correctWaitingNote(world, trunk) {
  const branch = await world.newBranch(trunk);
  editNote(world, trunk);
  await finish(world, branch);
  await land(world, [branch]);
  trunk.landings = [];
}

/** The changelog and our folder move to `docs`, while other branches are open. */
export async function moveProject(world) {
  const { team, main } = world;
  const branch = await world.newBranch(main);
  mkdirSync(team.path('docs'), { recursive: true });
  await world.git('mv', 'CHANGELOG.md', '.graphql-changelog', 'docs');
  team.edit('.graphqlrc.json', (text) => text.replace('"cache"', '"output": "docs/CHANGELOG.md", "cache"'));
  await finish(world, branch);
  await land(world, [branch]);
  Object.assign(main, { hasMoved: true, landings: [], beforeEntry: undefined });
}

/** A push straight to the trunk, with no run. It adds a field, or where a release will tell of it, removes one. */
export async function pushUnchecked(world, trunk) {
  const { random } = world;
  await world.switchTo(trunk);
  const names = Object.keys(trunk.fields).filter((name) => name !== 'a');
  const removes =
    world.isOnRelease && !world.hasTwoTrunks && !world.options.reports && names.length > 0 && random.chance(0.4);
  if (removes) world.put(random.pick(names), undefined);
  else world.put(`f${++world.serial}`, { type: 'Int' });
  await world.commit();
  world.noteTip(trunk);
  if (!removes && random.chance(0.5))
    await breakWithoutRun(
      world,
      trunk,
      Object.keys(trunk.fields).findLast((name) => name[0] === 'f'),
    );
}

/** An author pushes a break without a run, and learns of it from the job. */
export async function breakWithoutRun(world, trunk, name = world.random.pick(Object.keys(trunk.fields))) {
  const branch = await world.newBranch(trunk);
  world.put(name, world.random.chance(0.5) ? undefined : retyped(world, trunk.fields[name]));
  await world.commit();
  const refused = await world.checkPullRequest(branch);
  demand(refused.length > 0, SILENT_BREAK, `${branch.name} breaks ${name}`);
  await approveAsPrinted(world, branch, refused);
  await land(world, [branch]);
}
