import { renameSync } from 'node:fs';
import { basename } from 'node:path';
import { SNAPSHOT } from '../project';
import { PENDING } from '../team';
import { finish, newNote, retyped } from './branch-moves';
import { demand, NO_REMEDY, STALE_RELEASE } from './faults';
import { land, release } from './trunk-moves';

// A person's slips. The product mends each, or stops with a remedy, and then the history goes on as if it had not been.

/** A search and replace over all GraphQL files. */
export async function replaceEverywhere(world, trunk) {
  const { team, random } = world;
  const branch = await world.newBranch(trunk);
  const [name, field] = random.pick(Object.entries(team.fields()));
  const [newName, newField] = random.chance(0.5) ? [name, retyped(world, field)] : [`g${++world.serial}x`, field];
  world.put(name, undefined);
  world.put(newName, newField);
  team.edit(team.own(SNAPSHOT), (text) => text.replace(` ${name}: ${field.type}`, ` ${newName}: ${newField.type}`));
  world.hasSlipped = true;
  if (random.chance(0.5)) await world.commit();
  await finish(world, branch);
  await land(world, [branch]);
}

/** A branch sets our files back to before the trunk's last entry. */
export async function restoreOldFiles(world, trunk) {
  const branch = await world.newBranch(trunk);
  await world.git(
    'checkout',
    trunk.beforeEntry,
    '--',
    ...world.random.some(['CHANGELOG.md', SNAPSHOT], 1, 2).map(world.team.own),
  );
  world.hasSlipped = true;
  if (world.random.chance(0.5)) await world.commit();
  await finish(world, branch);
  await land(world, [branch]);
}

/** Half of a release is undone before its commit, and the command is run again. */
export function undoRelease(world, trunk) {
  return release(world, trunk, async (command) => {
    const used = (await world.team.git('ls-files', world.team.own(PENDING))).split('\n').filter(Boolean);
    await world.git('checkout', 'HEAD', '--', world.team.own(world.random.pick(['CHANGELOG.md', SNAPSHOT])), ...used);
    world.hasSlipped = true;
    await world.must(...command);
  });
}

/** Somebody has fetched the trunk's last release, but not pulled it. */
export async function releaseStale(world, trunk) {
  const { team } = world;
  const remote = `.git/refs/remotes/origin/${trunk.name}`;
  const link = team.read(remote);
  team.write({ [remote]: `${trunk.tip}\n` });
  await world.git('switch', '-qC', trunk.name, trunk.beforeEntry);
  world.put(`f${++world.serial}`, { type: 'Int' });
  await world.commit();
  const { code, output } = await team.run('release', `3.${world.serial}.0`);
  demand(code === 2 && (await team.git('status', '--porcelain')) === '', STALE_RELEASE, output);
  demand(await world.followRemedy(output), NO_REMEDY, output);
  team.write({ [remote]: link });
  await release(world, trunk);
}

/** An editor gives a note another ending. Its author mends that only if a run names the file. */
export async function misnameNote(world, trunk) {
  const { team } = world;
  const branch = await world.newBranch(trunk);
  world.put(`f${++world.serial}`, { type: 'Int' });
  const stem = `${team.own(PENDING)}/upgrade-${world.serial}`;
  const file = stem + world.random.pick(['.md.txt', '.markdown', '.txt']);
  team.write({ [file]: `---\nkind: note\n---\n\n${newNote(world, 'file')}\n` });
  const { output } = await world.run('write');
  if (output.includes(basename(file))) renameSync(team.path(file), team.path(`${stem}.md`));
  await finish(world, branch);
}
