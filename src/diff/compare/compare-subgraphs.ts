import { entitiesOf, hasConnector } from '../../schema/federation/entities';
import { isKeyField, isNeeded, isStub } from '../../schema/federation/stubs';
import type { SchemaElement } from '../../schema/model/coordinate';
import { kindOf, type Schema } from '../../schema/model/schema';
import { typesReachedOnlyThrough } from './causes';
import type { Comparison, ElementPair } from './compare-annotations';
import type { Side } from './difference';
import { pairUp } from './pair-up';
import { createRawChange, type RawChange } from './raw-change';
import { ruleForOneSide } from './traits';

// What is compared in another way in a federation subgraph: its entities and its stubs.

/** Whether an element that only one side has is a stub. One that is dropped while it is still needed is a removal. */
export function isOneSidedStub({ before, after }: Comparison, side: Side, path: SchemaElement): boolean {
  if (side === 'after') return isStub(after, before, path);
  const { definition, member, argument } = path;
  if (!isStub(before, after, path)) return false;
  return !member || argument !== undefined || !isNeeded(after.definitions.get(definition.name), member.name);
}

/** A key is left out, since the router sends its value to this subgraph. */
export function staysStub({ before, after }: Comparison, kept: ElementPair): boolean {
  const { definition, member, argument } = kept.before;
  if (!isStub(before, after, kept.before) || !isStub(after, before, kept.after)) return false;
  return argument !== undefined || !isKeyField(definition, member?.name ?? '');
}

/** Makes stubs of the added and removed types that only stubs lead to: the subgraph that serves those has them too. */
export function withTypesOfStubs(changes: readonly RawChange[], schema: Schema, side: Side): readonly RawChange[] {
  const stubRule = ruleForOneSide(side, 'stub');
  const stubs = new Set(changes.filter(({ rule }) => rule === stubRule).map(({ id }) => id));
  if (stubs.size === 0) return changes;
  const types = new Set(typesReachedOnlyThrough(changes, schema, side, (id) => stubs.has(id)));
  return changes.flatMap((change) => {
    if (types.has(change.id)) return createRawChange(stubRule, { [side]: change.path });
    return types.has(change.cause ?? '') ? [] : change;
  });
}

/** Reports types that became or stopped being entities where no `@key` shows it, as in an introspection result. */
export function compareEntities({ before, after, report }: Comparison, changes: readonly RawChange[]): void {
  const reported = new Set(changes.filter(({ item }) => item === '@key').map(({ coordinate }) => coordinate));
  function reportKey(side: Side, name: string, item: string): void {
    const [old, current] = [before.definitions.get(name), after.definitions.get(name)];
    if (!old || !current || reported.has(name)) return;
    const value = side === 'before' ? { was: item } : { now: item };
    report(ruleForOneSide(side, 'key'), {
      before: { definition: old },
      after: { definition: current },
      item,
      ...value,
    });
  }
  pairUp(before.entities ?? [], after.entities ?? [], String, (was, now) => {
    const name = was ?? now ?? '';
    if (was !== now && kindOf(before, name) === 'object' && kindOf(after, name) === 'object')
      reportKey(was ? 'before' : 'after', name, '@key');
  });
  for (const name of entitiesOf(before)) {
    const old = before.entities?.includes(name) ? undefined : before.definitions.get(name);
    if (old && hasConnector(before, old) && !entitiesOf(after).includes(name)) reportKey('before', name, '@connect');
  }
}
