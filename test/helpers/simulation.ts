import { vi } from 'vitest';
import { bring, change, revert, update } from './simulation/branch-moves';
import { misnameNote, releaseStale, replaceEverywhere, restoreOldFiles, undoRelease } from './simulation/slips';
import { backMerge, cutLine, land, landChange, release } from './simulation/trunk-moves';
import {
  breakWithoutRun,
  correctNote,
  correctWaitingNote,
  landNote,
  moveProject,
  pushUnchecked,
} from './simulation/upkeep';
import { World } from './simulation/world';

// Plays a team's random history. Odd seeds have a second trunk. A third of the seeds edit one place to and fro, and
// another third are rich in slips.

const STEPS = 10;

const queueOf = ({ branches, isOnRelease }, trunk) =>
  branches.filter((branch) => branch.trunk === trunk).slice(0, isOnRelease ? 3 : 1);

/** Each move with its weight, which is falsy where it cannot be made. */
function movesOf(world, theme) {
  const { random, isOnRelease, main, hasTwoTrunks } = world;
  const [, line] = world.trunks;
  const trunk = random.pick(world.trunks);
  world.branches = random.shuffled(world.branches);
  const [branch, other] = world.branches.filter((open) => open.trunk === trunk);
  const hasNews = isOnRelease && trunk.landings.length > 0;
  const slip = theme === 'slips' && 2;
  const hotfix = async () => {
    await landChange(world, line);
    if (isOnRelease && random.chance(0.7)) await release(world, line);
  };
  const take = (...command) => {
    other.notes = [];
    return bring(world, branch, ...command);
  };
  const waitingNotes = trunk.notes.length > 0 && !line;
  return {
    open: [other ? 1 : 5, async () => change(world, await world.newBranch(trunk))],
    stack: [branch && 2, async () => change(world, await world.newBranch(trunk, branch))],
    change: [branch && 2, () => change(world, branch)],
    update: [branch && 1, () => update(world, branch)],
    merge: [other && 2, () => take('merge', '--no-edit', other.name)],
    pick: [other?.picks[0] && 2, () => take('cherry-pick', '--no-commit', random.pick(other.picks))],
    land: [branch && 4, () => land(world, queueOf(world, trunk).slice(0, 1 + random.below(3)))],
    revert: [trunk.landings.length > 0 && 2, () => revert(world, trunk)],
    release: [hasNews && 3, () => release(world, trunk)],
    landNote: [2, () => landNote(world, trunk)],
    correctNote: [branch?.notes.length > 0 && 6, () => correctNote(world, branch)],
    correctWaitingNote: [waitingNotes && 4, () => correctWaitingNote(world, trunk)],
    moveProject: [trunk === main && !main.hasMoved && (branch ? 2 : 1), () => moveProject(world)],
    pushUnchecked: [2, () => pushUnchecked(world, trunk)],
    breakWithoutRun: [Object.keys(trunk.fields).length > 0 && 2, () => breakWithoutRun(world, trunk)],
    toAndFro: [theme === 'one place' ? 10 : 1, () => landChange(world, trunk, true)],
    cutLine: [hasTwoTrunks && !line && 15, () => cutLine(world)],
    hotfix: [line && 4, hotfix],
    backMerge: [line && line.tip !== line.merged.tip && 8, () => backMerge(world, line)],
    replaceEverywhere: [Object.keys(trunk.fields).length > 0 && slip, () => replaceEverywhere(world, trunk)],
    misnameNote: [slip && 1, () => misnameNote(world, trunk)],
    restoreOldFiles: [trunk.beforeEntry && slip * 2, () => restoreOldFiles(world, trunk)],
    undoRelease: [hasNews && slip * 2, () => undoRelease(world, trunk)],
    releaseStale: [isOnRelease && main.beforeEntry && slip * 2, () => releaseStale(world, main)],
  };
}

async function step(world, theme) {
  const moves = movesOf(world, theme);
  const name = world.random.pick(Object.keys(moves).flatMap((key) => Array(moves[key][0] || 0).fill(key)));
  world.log.push(`# ${name}`);
  world.figures.moves[name] = (world.figures.moves[name] ?? 0) + 1;
  world.hasSlipped = false;
  if (world.random.chance(0.3)) vi.setSystemTime(Date.now() + 86_400_000);
  await moves[name][1]();
}

/** What is still open lands too, so that each note meets main. */
async function windUp(world) {
  const [main, line] = world.trunks;
  world.log.push('# the end');
  world.hasSlipped = false;
  while (world.branches.length > 0) await land(world, queueOf(world, world.branches[0].trunk));
  if (line && line.tip !== line.merged.tip) await backMerge(world, line);
  if (world.isOnRelease) await release(world, main);
}

export const newFigures = () => ({ right: 0, wrong: {}, moves: {}, events: {} });

/** Plays one history and adds to the figures. Returns what went wrong, with the steps that led there. */
export async function simulate(seed, writeOn, figures) {
  const world = new World(seed, writeOn, figures);
  vi.setSystemTime('2030-01-01T12:00:00Z');
  try {
    await world.start();
    for (let count = 0; count < STEPS; count++) await step(world, ['plain', 'one place', 'slips'][seed % 3]);
    await windUp(world);
    figures.right++;
    return undefined;
  } catch (error) {
    (figures.wrong[error.kind ?? 'the simulation fails'] ??= []).push(seed);
    return [`seed ${seed}: ${error.kind ? error.message : error.stack}`, ...world.log, world.team.read()].join('\n');
  } finally {
    vi.useRealTimers();
  }
}
