import { resolveCoordinate } from '../../schema/model/coordinate';
import { createMember } from '../../schema/model/create';
import type { OwnedField } from '../../schema/model/relations';
import { findField, hasFields, isComposite, rootType, type Schema } from '../../schema/model/schema';
import { CACHE_CONTROL, CacheHints, hintOf } from './cache-hints';
import type { Difference } from './difference';
import { createRawChange, type RawChange } from './raw-change';
import { isAbout } from './traits';

/** A field that both schemas have. */
interface KeptField {
  readonly coordinate: string;
  readonly was: OwnedField;
  readonly now: OwnedField;
}

/** Finds one way in which a field is now cached more. It gives the old and the new value, if the rule shows them. */
type Test = (old: CacheHints, current: CacheHints, field: KeptField) => Pick<Difference, 'was' | 'now'> | undefined;

const longerAge: Test = (old, current, { was, now }) => {
  const ages = [
    [old.maxAge(was), current.maxAge(now)],
    [old.pageMaxAge(was), current.pageMaxAge(now)],
  ];
  const grown = ages.find(([from = 0, to = 0]) => to > from);
  return grown && { was: String(grown[0]), now: String(grown[1]) };
};

const widerScope: Test = (old, current, { was, now }) =>
  old.isPrivate(was) && !current.isPrivate(now) ? {} : undefined;

/** What each argument of a hint can do to a field. */
const EFFECTS = [
  { argument: 'maxAge', rule: 'cache-age-lengthened', test: longerAge },
  { argument: 'scope', rule: 'cache-scope-widened', test: widerScope },
] as const;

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

  function keptField(now: OwnedField): KeptField | [] {
    const field = findField(before, now.owner, now.field.name);
    return field ? { coordinate: `${now.owner}.${field.name}`, was: { owner: now.owner, field }, now } : [];
  }

  /** `_entities` gives each entity the hint of its type, like a root field of that type. */
  function keptEntity(type: string): KeptField[] {
    if (!before.entities?.includes(type) || !after.entities?.includes(type)) return [];
    const field = { owner: rootType(after, 'query') ?? '', field: createMember('_entities', { type }) };
    return [{ coordinate: type, was: field, now: field }];
  }

  // A field is reported once, and by its own edit if it has one.
  const claimed = new Set(edits.map(({ coordinate }) => coordinate));
  const explained = new Set<string>();
  function effectsOf(edit: RawChange): RawChange[] {
    if (explained.has(edit.coordinate)) return [];
    explained.add(edit.coordinate);
    const { definition, member } = edit.path;
    const governed = member ? [{ owner: definition.name, field: member }] : current.fieldsReturning(definition.name);
    const direct = [...governed.flatMap(keptField), ...(member ? [] : keptEntity(definition.name))];
    return EFFECTS.flatMap(({ argument, rule, test }) => {
      // A field's own hint overrides its type's.
      const deciding = direct.filter(({ now }) => member ?? hintOf(now.field)[argument] === undefined);
      const values = deciding.map((field) => test(old, current, field)).find(Boolean);
      if (!values) return [];
      const cause = createRawChange(rule, { before: edit.before, after: edit.after, item: CACHE_CONTROL, ...values });
      const connections = governed.flatMap((field) => current.connectionsThrough(field)).flatMap(keptField);
      const consequences = [...direct, ...connections].flatMap((field) => {
        const { coordinate } = field;
        const own = !claimed.has(coordinate) && !claimed.has(`${rule} ${coordinate}`) && test(old, current, field);
        if (!own) return [];
        claimed.add(`${rule} ${coordinate}`);
        const sides = { before: resolveCoordinate(before, coordinate), after: resolveCoordinate(after, coordinate) };
        return createRawChange(rule, { ...sides, item: CACHE_CONTROL, ...own, cause: cause.id });
      });
      return [cause, ...consequences];
    });
  }

  return changes.flatMap((change) => {
    if (!isHintEdit(change)) return change;
    const effects = effectsOf(change);
    return effects.length > 0 ? effects : createRawChange('cache-hint-changed', change);
  });
}
