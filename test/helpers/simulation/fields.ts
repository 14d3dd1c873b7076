// The oracle's idea of a schema: the fields of `Query`, each with a type and whether it is deprecated.

/** No answer of one of these fits another, so each change of type is a break. */
export const TYPES = ['Int', 'String', 'Boolean'];

export const isSame = (a, b) => a?.type === b?.type && a?.isDeprecated === b?.isDeprecated;
export const typesOf = (fields) => Object.fromEntries(Object.entries(fields).map(([name, { type }]) => [name, type]));
export const namesIn = (...schemas) => Object.keys(Object.assign({}, ...schemas)).sort();
export const fieldOf = (change) => change.split(' ')[1];

/** Such as `removed a` and `retyped b Int String`. */
export function changesBetween(before, after) {
  return namesIn(before, after)
    .flatMap((name) => {
      const [old, now] = [before[name], after[name]];
      if (!old || !now) return old ? `removed ${name}` : `added ${name} ${now.type}`;
      return [
        ...(old.type === now.type ? [] : [`retyped ${name} ${old.type} ${now.type}`]),
        ...(old.isDeprecated === now.isDeprecated ? [] : [`${now.isDeprecated ? '' : 'un'}deprecated ${name}`]),
      ];
    })
    .sort();
}

export const breaksBetween = (before, after) => changesBetween(before, after).filter((change) => /^re/.test(change));

/** A three-way merge. `disputed` names the fields that both sides changed, each in its own way. */
export function mergeFields(base, ours, theirs) {
  const [fields, disputed] = [{}, []];
  for (const name of namesIn(base, ours, theirs)) {
    const field = isSame(ours[name], base[name]) ? theirs[name] : ours[name];
    if (field) fields[name] = field;
    if (!isSame(theirs[name], base[name]) && !isSame(theirs[name], field)) disputed.push(name);
  }
  return { fields, disputed };
}
