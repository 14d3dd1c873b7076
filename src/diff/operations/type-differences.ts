import { possibleTypes } from '../../schema/model/relations';
import type { Definition, Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { getOrCreate, reachableFrom } from '../../support/collections';
import { compareSchemas } from '../compare/compare';
import { createRawChange, type RawChange } from '../compare/raw-change';
import { isAbout, isRetyping } from '../compare/traits';
import type { UseIndex } from './use-index';

// When a field gets another type, the comparison of two schemas sees one change. An operation that selects from the
// field also meets every difference between the two types, such as a field that may now be null.

const changesNamedType = (change: RawChange): boolean =>
  isRetyping(change) && namedType(change.was ?? '') !== namedType(change.now ?? '');

/** The changes that would turn the old type into the new one, named after the new one. */
function differences(before: Schema, after: Schema, was: string, now: string): RawChange[] {
  const [old, current] = [before.definitions.get(was), after.definitions.get(now)];
  if (!old || !current) return [];
  const alone = (definition: Definition): Schema => ({
    ...after,
    definitions: new Map([[now, definition]]),
    entities: undefined,
  });
  const changes = compareSchemas(alone({ ...old, name: now }), alone(current));
  const possible = new Set(possibleTypes(before, was));
  const gained =
    current.kind === 'interface' ? possibleTypes(after, now).filter((object) => !possible.has(object)) : [];
  const matters = (change: RawChange): boolean =>
    change.cause === undefined && change.rule !== 'field-added' && !isAbout(change, 'description', 'implementation');
  return [
    ...changes.filter(matters),
    ...gained.map((object) => {
      const element = { definition: after.definitions.get(object) as Definition };
      return createRawChange('implementation-added', { before: element, after: element, item: now });
    }),
  ];
}

/** Gives a function that lists how a change's old and new type differ, at any depth, as far as operations meet that. */
export function typeDifferenceFinder(
  before: Schema,
  after: Schema,
  index: UseIndex,
): (change: RawChange) => RawChange[] {
  const byPair = new Map<string, RawChange[]>();
  const inside = ({ was = '', now = '' }: RawChange): RawChange[] =>
    getOrCreate(byPair, `${namedType(was)} ${namedType(now)}`, () =>
      differences(before, after, namedType(was), namedType(now)).filter(
        (change) => index.ofChange(change).list.length > 0,
      ),
    );
  return (change) => [...reachableFrom([change], (outer) => (changesNamedType(outer) ? inside(outer) : []))].slice(1);
}
