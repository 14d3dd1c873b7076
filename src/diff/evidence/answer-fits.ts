import { fieldsOf, overlaps, possibleTypes } from '../../schema/model/relations';
import { findField, findNamed, isComposite, isRequired, kindOf, type Member } from '../../schema/model/schema';
import { isNarrowerOrEqual } from '../../schema/model/type-ref';
import type { Evidence } from './verdict';

// Whether a field that returns another named type still gives only answers that the old type allowed.

/** Both are sent as any JSON string. */
const isText = (type: string): boolean => type === 'String' || type === 'ID';

function leafFits({ before, after }: Evidence, was: string, now: string): boolean {
  const [old, current] = [before.definitions.get(was), after.definitions.get(now)];
  if (isText(was)) return isText(now) || current?.kind === 'enum';
  if (old?.kind === 'enum')
    return current?.kind === 'enum' && current.members.every(({ name }) => findNamed(old.members, name));
  // Only its specification says what a custom scalar sends.
  if (old?.specifiedBy !== undefined) return old.specifiedBy === current?.specifiedBy;
  return was === 'Float' && now === 'Int';
}

function takesSameArguments(old: Member, current: Member): boolean {
  const isKept = ({ name, type, defaultValue }: Member): boolean => {
    const kept = findNamed(current.args, name);
    if (!kept || !isNarrowerOrEqual(type, kept.type)) return false;
    return defaultValue === undefined || !isRequired(kept);
  };
  return old.args.every(isKept) && current.args.filter(isRequired).every(({ name }) => findNamed(old.args, name));
}

/** `__typename` has no new value, and each field is selected as before. */
function compositeFits({ before, after }: Evidence, was: string, now: string): boolean {
  const known = new Set(possibleTypes(before, was));
  const isAlike = (old: Member): boolean => {
    const current = findField(after, now, old.name);
    // A change that the old type's own field makes too is judged there.
    const model = findField(after, was, old.name) ?? old;
    return current?.type === model.type && takesSameArguments(model, current);
  };
  return (
    overlaps(after, was, now) &&
    possibleTypes(after, now).every((object) => known.has(object)) &&
    fieldsOf(before, was).every(isAlike)
  );
}

/** Whether every answer of the named type `now` is one of the named type `was`. */
export function answerFits(evidence: Evidence, was: string, now: string): boolean {
  return (isComposite(kindOf(evidence.before, was)) ? compositeFits : leafFits)(evidence, was, now);
}
