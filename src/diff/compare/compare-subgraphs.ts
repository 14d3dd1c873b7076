import { entitiesOf, hasConnector } from '../../schema/federation/entities';
import { isKeyField, isNeeded, isStub } from '../../schema/federation/stubs';
import type { SchemaElement } from '../../schema/model/coordinate';
import type { Schema } from '../../schema/model/schema';
import { findOneSidedTypes, typesReachedOnlyThrough } from './causes';
import type { Comparison, ElementPair } from './compare-annotations';
import { pairUp } from './pair-up';
import { createRawChange, type RawChange } from './raw-change';

// What is compared in another way in a federation subgraph: its entities and its stubs.

type Side = 'before' | 'after';

export const STUB_RULES = { before: 'stub-removed', after: 'stub-added' } as const;

/** Whether an element that only one side has is a stub. One that is dropped while it is still needed is a removal. */
export function isOneSidedStub({ before, after }: Comparison, side: Side, path: SchemaElement): boolean {
  if (side === 'after') return isStub(after, before, path);
  const { definition, member, argument } = path;
  return (
    isStub(before, after, path) &&
    !(member && !argument && isNeeded(after.definitions.get(definition.name), member.name))
  );
}

/** A key is left out, since the router sends its value to this subgraph. */
export function staysStub({ before, after }: Comparison, kept: ElementPair): boolean {
  const { definition, member, argument } = kept.before;
  if (!isStub(before, after, kept.before) || !isStub(after, before, kept.after)) return false;
  return argument !== undefined || !isKeyField(definition, member?.name ?? '');
}

/** Makes stubs of the added and removed types that only stubs lead to: the subgraph that serves those has them too. */
export function withTypesOfStubs(changes: readonly RawChange[], schema: Schema, side: Side): readonly RawChange[] {
  const stubs = new Set(changes.filter(({ rule }) => rule === STUB_RULES[side]).map(({ id }) => id));
  if (stubs.size === 0) return changes;
  const types = new Set(typesReachedOnlyThrough(findOneSidedTypes(changes, schema, side), (id) => stubs.has(id)));
  return changes.flatMap((change) => {
    if (types.has(change.id)) return createRawChange(STUB_RULES[side], { [side]: change.path });
    return types.has(change.cause ?? '') ? [] : change;
  });
}

/** Reports types that became or stopped being entities where no `@key` shows it, as in an introspection result. */
export function compareEntities({ before, after, report }: Comparison, changes: readonly RawChange[]): void {
  const reported = new Set(changes.filter(({ item }) => item === '@key').map(({ coordinate }) => coordinate));
  pairUp(before.entities ?? [], after.entities ?? [], String, (was, now) => {
    const name = was ?? now ?? '';
    const [old, current] = [before.definitions.get(name), after.definitions.get(name)];
    if (was === now || old?.kind !== 'object' || current?.kind !== 'object' || reported.has(name)) return;
    const sides = { before: { definition: old }, after: { definition: current }, item: '@key' };
    report(was ? 'key-removed' : 'key-added', was ? { ...sides, was: '@key' } : { ...sides, now: '@key' });
  });
  for (const name of entitiesOf(before)) {
    const [old, current] = [before.definitions.get(name), after.definitions.get(name)];
    if (!old || !current || reported.has(name) || before.entities?.includes(name)) continue;
    if (hasConnector(before, old) && !entitiesOf(after).includes(name))
      report('key-removed', {
        before: { definition: old },
        after: { definition: current },
        item: '@connect',
        was: '@connect',
      });
  }
}
