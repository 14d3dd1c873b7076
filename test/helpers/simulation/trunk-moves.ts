import { PENDING } from '../team';
import { change, dropDeletedFiles, finish, integrate, leaveConflict, takeOneSide, update } from './branch-moves';
import { checkNoMarkers, checkNotes, checkRelease, checkTold, newEntries } from './changelog-oracle';
import { ASKED_TWICE, demand, demandEqual, WRONG_CHANGES } from './faults';
import { isSame, mergeFields, namesIn } from './fields';
import { checkVerdict } from './gate-oracle';

// What moves a trunk.

/** The author runs the job's command. On a fork, the branch may be the fork's own `main`, and so look published. */
export async function approveAsPrinted(world, branch, refused) {
  const { team } = world;
  await world.switchTo(branch);
  const isOnFork = world.random.chance(0.5);
  if (isOnFork) team.write({ '.git/refs/remotes/fork/main': `${world.head()}\n` });
  await world.approve(branch, refused, branch.printedFlags);
  if (isOnFork) team.remove('.git/refs/remotes/fork');
  await finish(world, branch);
}

/** A merge queue: nobody runs anything between the merges. Under `change` a branch must be up to date to enter. */
export async function land(world, queue) {
  const [{ trunk }] = queue;
  for (const branch of queue) {
    world.close(branch);
    // A merge leaves the files of a branch from before a move behind, and only a run on that branch gets them moved.
    if ((!world.isOnRelease || trunk.hasMoved) && !(await update(world, branch))) continue;
    await world.git('switch', '-q', '--detach', trunk.name);
    const isSquash = world.random.chance(0.5);
    if (
      !(await integrate(world, branch, 'merge', ...(isSquash ? ['--squash'] : ['--no-ff', '--no-edit']), branch.name))
    )
      continue;
    if (isSquash) await world.commit();
    // Under `change` with one trunk, the branch's last run was this very check.
    const refused = world.isOnRelease || world.hasTwoTrunks ? await world.checkPullRequest(branch) : [];
    checkVerdict(world, branch, refused);
    if (refused.length > 0) {
      demand(!branch.wasTurnedAway, ASKED_TWICE, 'the job still fails after the command that it has printed');
      world.count('turned away');
      branch.wasTurnedAway = true;
      await approveAsPrinted(world, branch, refused);
      await land(world, [branch]);
      continue;
    }
    branch.hasLanded = true;
    if (world.head() !== trunk.tip) trunk.landings.push([...(isSquash ? [] : ['-m1']), world.head()]);
    await world.git('switch', '-qC', trunk.name);
    if (world.isOnRelease) {
      demandEqual(newEntries(world, trunk), [], WRONG_CHANGES, 'a merge');
      world.noteTip(trunk);
    } else world.notePublished(trunk);
    if (world.random.chance(0.3)) await world.expectFresh('on the trunk');
  }
}

/** A branch with one change, which lands at once. */
export async function landChange(world, trunk, isHot = undefined) {
  const branch = await world.newBranch(trunk);
  await change(world, branch, isHot);
  await land(world, [branch]);
}

/** `slip` comes between the command and the commit. */
export async function release(world, trunk, slip = undefined) {
  const { team } = world;
  await world.switchTo(trunk);
  const command = ['release', `${trunk === world.main ? 2 : 1}.${++world.serial}.0`];
  await world.must(...command);
  await slip?.(command);
  if (!checkRelease(world, trunk)) return void (await world.git('reset', '-q', '--hard'));
  // As `changeset version` does.
  for (const file of team.list('.changeset')) team.remove(`.changeset/${file}`);
  await world.commit();
  world.notePublished(trunk);
  world.count(trunk === world.main ? 'release' : 'hotfix release');
  if (world.random.chance(0.5)) await world.expectFresh('after a release');
}

/** Starts the second trunk, on which hotfixes land. */
export async function cutLine(world) {
  const { main } = world;
  await world.git('branch', 'release/1', 'main');
  world.team.write({ '.git/refs/remotes/origin/release/1': 'ref: refs/heads/release/1\n' });
  main.notes = [];
  const line = {
    ...main,
    name: 'release/1',
    landings: [],
    notes: [],
    settled: new Set(main.settled),
    starts: [...main.starts],
  };
  world.trunks.push({ ...line, merged: line });
}

/** The pull request that takes the second trunk into main. */
export async function backMerge(world, source) {
  const { team, random, main } = world;
  const branch = await world.newBranch(main);
  world.close(branch);
  const { fields: clean, disputed } = mergeFields(source.merged.fields, main.fields, source.fields);
  branch.meeting = { clean, disputed, source };
  const told = mergeFields(source.merged.recorded, main.recorded, source.recorded);
  main.recorded = told.fields;
  main.disputed = [...main.disputed, ...told.disputed];
  main.published = [...new Set([...main.published, ...source.published])];
  main.settled = new Set([...main.settled, ...source.settled]);
  source.merged = { ...source };

  const sides = [main.fields, source.fields];
  const conflicts = takeOneSide(
    world,
    (await world.attempt('merge', '--no-commit', '--no-ff', source.name)) ?? [],
    sides,
  );
  // Where git has not followed a move, the old files stay until the first run is done.
  const old = conflicts.filter((file) => !file.startsWith(team.own('')) && !file.includes(`${PENDING}/`));
  const ours = (await dropDeletedFiles(world, conflicts)).filter((file) => !old.includes(file));
  const differing = namesIn(...sides).filter((name) => !isSame(main.fields[name], source.fields[name]));
  // In a schema of one file, to take one side also undoes what was in no conflict.
  if (differing.length > 0 && random.chance(0.4)) takeOneSide(world, [`schema/${random.pick(differing)}`], sides);
  if (ours.length > 0) await leaveConflict(world, ours, ['ours', 'theirs']);
  await world.write(branch);
  for (const file of old) team.remove(file);
  await world.commit();
  if (random.chance(0.3)) {
    await world.write(branch);
    await world.commit();
  }
  checkNoMarkers(world);
  checkTold(newEntries(world, main, false), main, world.isOnRelease ? main.recorded : team.fields());
  if (!world.isOnRelease) checkNotes(world, false);

  await world.git('switch', '-q', '--detach', 'main');
  await world.git('merge', '--no-ff', '--no-edit', branch.name);
  const refused = await world.checkPullRequest(branch);
  checkVerdict(world, branch, refused);
  demand(refused.length === 0, ASKED_TWICE, 'the check refuses what the run on the branch has passed');
  await world.git('switch', '-qC', 'main');
  if (world.isOnRelease) {
    main.published = newEntries(world, { published: [] }, false);
    return world.noteTip(main);
  }
  world.notePublished(main);
  main.starts.push({ entries: main.published, fields: main.fields });
}
