import { ASKED_TWICE, demand, SILENT_BREAK } from './faults';
import { breaksBetween, fieldOf, isSame } from './fields';

// Knows the change and the branch that each approval was given for. An approval serves the pull request that brings it
// to a trunk, and no later one.

/** The changes that a failed gate asks to approve, with their ids. */
export function refusedIn(output) {
  return [...output.matchAll(/- change: "([\w-]+:Query\.(\w+).*)"/g)].map(([, id, name]) => {
    const [, from, to] =
      new RegExp(`Query\\.${name}\\W+changed type from \\W?(\\w+)\\W? to \\W?(\\w+)`).exec(output) ?? [];
    return { id, change: id.startsWith('field-removed') ? `removed ${name}` : `retyped ${name} ${from} ${to}` };
  });
}

const approvalsIn = ({ team, approvals }) => team.list('said').flatMap((word) => approvals.get(word) ?? []);

/** The breaks that a trunk would suffer. What a back-merge brings unchanged was gated on the other trunk. */
function breaksFor({ trunk, meeting }, fields) {
  if (!meeting) return breaksBetween(trunk.fields, fields);
  const { clean, disputed, source } = meeting;
  const isOwn = (name) => disputed.includes(name) || !isSame(clean[name], fields[name]);
  const lostOf = (side) =>
    breaksBetween(side, fields).filter((change) => {
      const name = fieldOf(change);
      return isOwn(name) && (side === trunk.fields || disputed.includes(name) || isSame(side[name], clean[name]));
    });
  return [...lostOf(trunk.fields), ...lostOf(source.fields)];
}

/** A run on a branch, which may be behind its trunk, has refused these. */
export function checkRefusedOnBranch(world, branch, refused) {
  const { meeting } = branch;
  for (const { id, change } of refused) {
    const given = approvalsIn(world).find((approval) => approval.id === id && !approval.hasLanded);
    demand(!given, ASKED_TWICE, `${given?.branch} has approved ${change} with ${given?.word}`);
    const isOwn = !meeting || breaksFor(branch, world.team.fields()).some((own) => fieldOf(own) === fieldOf(change));
    demand(isOwn, ASKED_TWICE, `${change} comes from a trunk, which has gated it`);
  }
}

/** The checkout is what the trunk would become, and the gate has refused these. */
export function checkVerdict(world, branch, refused) {
  const { trunk, meeting } = branch;
  const breaks = breaksFor(branch, world.team.fields());
  const brought = approvalsIn(world).filter(({ word }) => !trunk.said.includes(word));
  for (const { change } of refused) {
    demand(breaks.includes(change), ASKED_TWICE, `${change} is no break of ${trunk.name}`);
    // One that has landed before, and was reverted, may be asked for again.
    const given = brought.find((approval) => approval.change === change && !approval.hasLanded);
    demand(!given, ASKED_TWICE, `${given?.branch} has approved ${change} with ${given?.word}`);
  }
  if (refused.length > 0) return;
  for (const change of breaks) {
    // Where the trunks disagree, either one's approval of the outcome may stand.
    const isDisputed = meeting?.disputed.includes(fieldOf(change));
    const usable = isDisputed ? approvalsIn(world) : brought.filter(({ word }) => !meeting?.source.said.includes(word));
    const isApproved = usable.some((approval) => approval.change === change);
    demand(isApproved, SILENT_BREAK, `${branch.name} brings ${change} to ${trunk.name}`);
  }
}
