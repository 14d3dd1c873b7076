import { type EntryPoint, findOneSidedTypes } from '../../diff/compare/causes';
import { indexById } from '../../diff/compare/raw-change';
import type { GatedChange } from '../../gate/gate';
import { SEVERITY } from '../../gate/levels';
import { withEntities } from '../../schema/federation/entities';
import { memberAt } from '../../schema/model/coordinate';
import { reachableTypesOf } from '../../schema/model/reachable-types';
import type { Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { append, groupBy, reachableFrom } from '../../support/collections';
import type { UnclaimedChanges } from './item';
import { namespacesOf } from './namespaces';

const SUPPORTING_TYPE_NAME = /(Connection|Edge|Payload|Error|ErrorCode|^PageInfo)$/;

/**
 * The most changes that are recorded as using one supporting type. It is enough to tell that the type is shared, and
 * spares walking a web of filter types once for each user.
 */
const MOST_OWNERS = 4;

/**
 * Attaches each added or removed supporting type to the change that it serves, so that it gets no line of its own.
 * Supporting types are inputs, payloads, connections, edges, filters, orders and new namespaces.
 */
export function attachSupportingTypes(
  unclaimed: UnclaimedChanges,
  changes: readonly GatedChange[],
  schema: Schema,
  side: 'before' | 'after',
): void {
  const { types, entryPoints: ways, next: onwardFrom } = findOneSidedTypes(changes, schema, side);
  if (types.size === 0) return;
  // The fields of an added or removed root type, and of a new namespace, get lines of their own, so supporting types
  // can attach to them too.
  const isRoot = (type: string): boolean => schema.root.members.some((root) => root.type === type);
  const namespaces = namespacesOf(schema);
  const holdsOperations = (type: string): boolean => (side === 'after' ? namespaces.has(type) : isRoot(type));
  const next = (type: string): string[] => (holdsOperations(type) ? [] : onwardFrom(type));
  const operations = changes.filter(
    ({ path }) => path.member && holdsOperations(path.definition.name) && types.has(path.definition.name),
  );
  const fieldChanges = new Map(operations.flatMap(({ path, id }) => (path.argument ? [] : [[path.member, id]])));
  const throughOperations = operations.flatMap(({ path }): EntryPoint[] => {
    const type = namedType(memberAt(path)?.type ?? '');
    return types.has(type) ? [{ type, through: fieldChanges.get(path.member) }] : [];
  });
  const entrances = [...ways.filter(({ type }) => !isRoot(type)), ...throughOperations];
  const byId = indexById(changes);
  const changeOf = (type: string): GatedChange => byId.get(types.get(type) ?? '') as GatedChange;
  const entrancesByType = groupBy(entrances, ({ type }) => type);
  const mentioned = new Set([...types.keys()].flatMap(next));

  const isSupporting = (type: string): boolean => {
    const { kind } = changeOf(type).path.definition;
    const [entrance, another] = entrancesByType.get(type) ?? [];
    const holder = byId.get(entrance?.through ?? '')?.path.definition.name ?? '';
    const isPayload = !another && !mentioned.has(type) && namespaces.get(holder)?.operation === 'mutation';
    return (
      kind === 'input' ||
      (kind === 'enum' && !reachableTypesOf(withEntities(schema)).returned.has(type)) ||
      isPayload ||
      (holdsOperations(type) && !isRoot(type)) ||
      SUPPORTING_TYPE_NAME.test(type)
    );
  };
  const supporting = new Set([...types.keys()].filter(isSupporting));
  const subjects = [...types.keys()].filter((type) => !supporting.has(type));

  const servedBy = new Map<string, GatedChange[]>();
  const serve = (owner: GatedChange | undefined, starts: readonly string[]): void => {
    if (!owner || !unclaimed.has(owner)) return;
    const onward = (names: readonly string[]): string[] =>
      names.filter((name) => supporting.has(name) && (servedBy.get(name)?.length ?? 0) < MOST_OWNERS);
    for (const type of reachableFrom(onward(starts), (name) => onward(next(name)))) append(servedBy, type, owner);
  };
  for (const { type, through, retyping } of entrances) serve(byId.get(through ?? retyping ?? ''), [type]);
  for (const type of subjects) serve(changeOf(type), next(type));

  for (const [type, owners] of servedBy) {
    const change = changeOf(type);
    // `ReleaseFilter` serves many fields, and belongs with `Release` if that is new too.
    const namesakes =
      new Set(owners).size > 1 ? subjects.filter((name) => type.replace(/^Nullable/, '').startsWith(name)) : [];
    const namesake = namesakes.sort((a, b) => b.length - a.length)[0];
    const owner = [...(namesake ? [changeOf(namesake)] : []), ...owners].find(
      (candidate) => unclaimed.has(candidate) && SEVERITY[candidate.level] >= SEVERITY[change.level],
    );
    if (owner && unclaimed.has(change)) unclaimed.attach(change, owner);
  }
}
