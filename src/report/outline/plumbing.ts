import { type Entrance, oneSided } from '../../diff/compare/causes';
import { indexById } from '../../diff/compare/finding';
import type { Decided } from '../../gate/gate';
import { SEVERITY } from '../../gate/levels';
import { withEntities } from '../../schema/federation/subgraph';
import { memberAt } from '../../schema/model/coordinate';
import { reachOf } from '../../schema/model/reach';
import { rootType, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { append, closure } from '../../support/collections';
import type { Unclaimed } from './item';

const PLUMBING_NAME = /(Connection|Edge|Payload|Error|ErrorCode|^PageInfo)$/;

/** Enough to tell a shared type from one that is not, without walking a web of filters once for each user. */
const MOST_HOSTS = 4;

/**
 * Types that exist only to serve something else (inputs, payloads, connections, edges, filters and orders) are
 * said on the line of what they serve.
 */
export function attachPlumbing(
  unclaimed: Unclaimed,
  changes: readonly Decided[],
  schema: Schema,
  side: 'before' | 'after',
): void {
  const { types, entrances: ways, next: onwardFrom } = oneSided(changes, schema, side);
  if (types.size === 0) return;
  // The fields of a root type that only one side has are lines of their own, and so are ways in too.
  const isRoot = (type: string): boolean => schema.root.members.some((root) => root.type === type);
  const next = (type: string): string[] => (isRoot(type) ? [] : onwardFrom(type));
  const operations = changes.filter(
    ({ path }) => path.member && isRoot(path.definition.name) && types.has(path.definition.name),
  );
  const entrances = [
    ...ways.filter(({ type }) => !isRoot(type)),
    ...operations
      .map(({ path }): Entrance => ({
        type: namedType(memberAt(path)?.type ?? ''),
        through: operations.find((field) => field.path.member === path.member && !field.path.argument)?.id,
      }))
      .filter(({ type }) => types.has(type)),
  ];
  const byId = indexById(changes);
  const changeOf = (type: string): Decided => byId.get(types.get(type) ?? '') as Decided;
  const mutationRoot = rootType(schema, 'mutation');
  const hostsByType = new Map<string, (Decided | undefined)[]>();
  for (const { type, through } of entrances) append(hostsByType, type, byId.get(through ?? ''));
  const mentioned = new Set([...types.keys()].flatMap(next));

  const isPlumbing = (type: string): boolean => {
    const { kind } = changeOf(type).path.definition;
    const hosts = hostsByType.get(type) ?? [];
    const isPayload = hosts.length === 1 && !mentioned.has(type) && hosts[0]?.path.definition.name === mutationRoot;
    return (
      kind === 'input' ||
      (kind === 'enum' && !reachOf(withEntities(schema)).returned.has(type)) ||
      isPayload ||
      PLUMBING_NAME.test(type)
    );
  };
  const plumbing = new Set([...types.keys()].filter(isPlumbing));
  const subjects = [...types.keys()].filter((type) => !plumbing.has(type));

  const servedBy = new Map<string, Decided[]>();
  const serve = (host: Decided | undefined, starts: readonly string[]): void => {
    if (!host || !unclaimed.has(host)) return;
    const onward = (names: readonly string[]): string[] =>
      names.filter((name) => plumbing.has(name) && (servedBy.get(name)?.length ?? 0) < MOST_HOSTS);
    for (const type of closure(onward(starts), (name) => onward(next(name)))) append(servedBy, type, host);
  };
  for (const { type, through, retyping } of entrances) serve(byId.get(through ?? retyping ?? ''), [type]);
  for (const type of subjects) serve(changeOf(type), next(type));

  for (const [type, hosts] of servedBy) {
    const change = changeOf(type);
    // `ReleaseFilter` serves many fields, and belongs with `Release` if that is new too.
    const namesakes =
      new Set(hosts).size > 1 ? subjects.filter((name) => type.replace(/^Nullable/, '').startsWith(name)) : [];
    const namesake = namesakes.sort((a, b) => b.length - a.length)[0];
    const host = [...(namesake ? [changeOf(namesake)] : []), ...hosts].find(
      (candidate) => unclaimed.has(candidate) && SEVERITY[candidate.level] >= SEVERITY[change.level],
    );
    if (host && unclaimed.has(change)) unclaimed.attach(change, host);
  }
}
