import { resolveCoordinate } from '../../schema/model/coordinate';
import type { OwnedField } from '../../schema/model/relations';
import { createMember, findField, hasFields, isComposite, rootType, type Schema } from '../../schema/model/schema';
import { CACHE_CONTROL, CacheHints, hintOf } from './cache-hints';
import { createRawChange, type RawChange } from './raw-change';
import { isAbout } from './traits';

/** What happened to the caching of a field that both schemas have. */
interface Effect {
  readonly coordinate: string;
  readonly field: OwnedField;
  /** The old and the new `maxAge`, if it grew. */
  readonly longer: { readonly was: string; readonly now: string } | undefined;
  readonly becamePublic: boolean;
}

function isHintEdit(change: RawChange): boolean {
  const { item, path } = change;
  if (!isAbout(change, 'applied directive') || item !== CACHE_CONTROL || path.argument) return false;
  return path.member ? hasFields(path.definition.kind) : isComposite(path.definition.kind);
}

/** Replaces each edit of a `@cacheControl` hint by what it does to the fields that it governs. */
export function withCacheEffects(changes: RawChange[], before: Schema, after: Schema): RawChange[] {
  const edits = changes.filter(isHintEdit);
  if (edits.length === 0) return changes;
  const [old, current] = [new CacheHints(before), new CacheHints(after)];

  function compare(was: OwnedField, now: OwnedField): Effect {
    const ages = [
      [old.maxAge(was), current.maxAge(now)],
      [old.pageMaxAge(was), current.pageMaxAge(now)],
    ];
    const grown = ages.find(([from = 0, to = 0]) => to > from);
    const longer = grown && { was: String(grown[0]), now: String(grown[1]) };
    return {
      coordinate: `${now.owner}.${now.field.name}`,
      field: now,
      longer,
      becamePublic: old.isPrivate(was) && !current.isPrivate(now),
    };
  }

  function effectOn(now: OwnedField): Effect[] {
    const field = findField(before, now.owner, now.field.name);
    return field ? [compare({ owner: now.owner, field }, now)] : [];
  }

  /** `_entities` gives each entity the hint of its type, like a root field of that type. */
  function effectOnEntity(type: string): Effect[] {
    if (!before.entities?.includes(type) || !after.entities?.includes(type)) return [];
    const field = { owner: rootType(after, 'query') ?? '', field: createMember('_entities', { type }) };
    return [{ ...compare(field, field), coordinate: type }];
  }

  /** The fields that return a connection in which this field is the `edges`, `node` or `nodes`. */
  function connectionsThrough({ owner, field }: OwnedField): OwnedField[] {
    const connections = [owner, ...current.fieldsReturning(owner).map((edges) => edges.owner)];
    const usesField = (nodePath: readonly OwnedField[]): boolean =>
      nodePath.some((step) => step.owner === owner && step.field === field);
    return connections
      .flatMap((type) => current.fieldsReturning(type))
      .filter((candidate) => current.pathsToNodes(candidate).some(usesField));
  }

  // A field is reported once, and by its own edit if it has one.
  const claimed = new Set(edits.map(({ coordinate }) => coordinate));
  function consequencesOf(edit: RawChange, cause: RawChange, effects: readonly Effect[]): RawChange[] {
    return effects.flatMap(({ coordinate, longer, becamePublic }) => {
      const key = `${cause.rule} ${coordinate}`;
      const applies = cause.rule === 'cache-age-lengthened' ? longer : becamePublic && {};
      if (!applies || claimed.has(coordinate) || claimed.has(key)) return [];
      claimed.add(key);
      const sides = { before: resolveCoordinate(before, coordinate), after: resolveCoordinate(after, coordinate) };
      return createRawChange(cause.rule, { ...sides, item: edit.item, ...applies, cause: cause.id });
    });
  }

  const explained = new Set<string>();
  return changes.flatMap((edit) => {
    if (!isHintEdit(edit)) return edit;
    const { definition, member } = edit.path;
    const governed = member ? [{ owner: definition.name, field: member }] : current.fieldsReturning(definition.name);
    const direct = explained.has(edit.coordinate)
      ? []
      : [...governed.flatMap(effectOn), ...(member ? [] : effectOnEntity(definition.name))];
    explained.add(edit.coordinate);
    // A field's own hint overrides its type's.
    const longer = direct.find(
      (effect) => effect.longer && (member || hintOf(effect.field.field).maxAge === undefined),
    )?.longer;
    const becamePublic = direct.some(
      (effect) => effect.becamePublic && (member || hintOf(effect.field.field).scope === undefined),
    );
    const sides = { before: edit.before, after: edit.after, item: edit.item };
    const causes = [
      ...(longer ? [createRawChange('cache-age-lengthened', { ...sides, ...longer })] : []),
      ...(becamePublic ? [createRawChange('cache-scope-widened', sides)] : []),
    ];
    if (causes.length === 0) return createRawChange('cache-hint-changed', edit);
    const effects = [...direct, ...governed.flatMap(connectionsThrough).flatMap(effectOn)];
    return causes.flatMap((cause) => [cause, ...consequencesOf(edit, cause, effects)]);
  });
}
