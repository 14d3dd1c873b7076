import { graphql } from './product';

// Few names, so that fields meet their namesakes and edits interact.
const NAMES = ['a', 'b', 'c', 'd', 'e'];
const VALUES = ['X', 'Y', 'Z', 'W'];
const BUILT_IN = ['Int', 'String', 'ID', 'Boolean', 'Float'];
const WRAPPERS = ['_', '_', '_', '_!', '_!', '[_]', '[_!]', '[_!]!', '[[_]]'];
const LOCATIONS = [
  'FIELD',
  'QUERY',
  'MUTATION',
  'SUBSCRIPTION',
  'FRAGMENT_SPREAD',
  'INLINE_FRAGMENT',
  'FRAGMENT_DEFINITION',
  'VARIABLE_DEFINITION',
  'OBJECT',
];
const KINDS = {
  type: ['A', 'B', 'C', 'D'],
  interface: ['I', 'J'],
  union: ['U', 'V'],
  enum: ['E', 'F'],
  input: ['P', 'R', 'O'],
  scalar: ['S'],
};
const DEFAULTS = {
  Int: ['1', '2'],
  Float: ['1', '1.5'],
  String: ['"a"', '"b"'],
  ID: ['1', '"x"'],
  Boolean: ['true', 'false'],
  E: ['X'],
};

const named = (type) => type.replace(/\W/g, '');
const namesOf = (schema, ...kinds) => schema.types.filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);

function typeRef(random, schema, isInput) {
  const custom = isInput
    ? namesOf(schema, 'enum', 'scalar', 'input')
    : namesOf(schema, 'enum', 'scalar', 'type', 'interface', 'union');
  return random
    .pick(WRAPPERS)
    .replace('_', random.pick(random.chance(0.4) ? BUILT_IN.slice(0, isInput ? 5 : 2) : custom));
}

function defaultFor(random, type) {
  const plain = DEFAULTS[named(type)] && !type.includes('[') ? DEFAULTS[named(type)] : [];
  return random.pick([
    ...plain,
    ...(type.includes('[') ? ['[]'] : []),
    ...(type.endsWith('!') ? [] : ['null']),
    undefined,
  ]);
}

function input(random, schema, name) {
  const type = typeRef(random, schema, true);
  return { name, type, default: random.chance(0.3) ? defaultFor(random, type) : undefined };
}

function member(random, schema, kind, name) {
  if (kind === 'enum') return { name };
  if (kind === 'input' || kind === 'directive') return input(random, schema, name);
  const args = random.chance(0.35) ? random.some(NAMES, 1, 2).map((argument) => input(random, schema, argument)) : [];
  return { name, type: typeRef(random, schema, false), args };
}

function fill(random, schema, definition) {
  const { kind } = definition;
  const amount = { scalar: [0, 0], union: [0, 0], interface: [1, 1], directive: [0, 2] }[kind] ?? [2, 4];
  definition.members = random
    .some(kind === 'enum' ? VALUES : NAMES, ...amount)
    .map((name) => member(random, schema, kind, name));
  definition.oneOf = kind === 'input' && random.chance(0.25);
  definition.repeatable = kind === 'directive' && random.chance(0.3);
  definition.links = linkChoices(schema, definition).filter(() => random.chance(kind === 'union' ? 0.5 : 0.25));
}

function linkChoices(schema, { kind }) {
  return { type: namesOf(schema, 'interface'), union: namesOf(schema, 'type'), directive: LOCATIONS }[kind] ?? [];
}

/** Mends what an edit most often leaves invalid. What stays invalid is thrown away. */
function repair(schema) {
  const kindOf = (name) =>
    schema.types.find((type) => type.name === name)?.kind ?? (BUILT_IN.includes(name) ? 'scalar' : undefined);
  const fitsInput = ({ type }) => ['scalar', 'enum', 'input'].includes(kindOf(named(type)));
  for (const definition of schema.types) {
    const { kind } = definition;
    definition.links = definition.links.filter((link) => linkChoices(schema, definition).includes(link));
    if (definition.links.length === 0 && (kind === 'union' || kind === 'directive'))
      definition.links = linkChoices(schema, definition).slice(0, 1);
    if (kind === 'input' || kind === 'directive') definition.members = definition.members.filter(fitsInput);
    else if (kind !== 'enum')
      definition.members = definition.members.filter(({ type }) => ![undefined, 'input'].includes(kindOf(named(type))));
    for (const field of definition.members) {
      if (field.args) field.args = field.args.filter(fitsInput);
      const isRequiredInput =
        kind === 'input' &&
        /^\w+!$/.test(field.type) &&
        named(field.type) <= definition.name &&
        kindOf(named(field.type)) === 'input';
      if (definition.oneOf || isRequiredInput)
        Object.assign(field, { type: field.type.replace(/!$/, ''), default: undefined });
    }
  }
  for (const definition of schema.types.filter(({ kind }) => kind === 'type')) {
    for (const field of definition.links.flatMap((link) => schema.types.find(({ name }) => name === link).members)) {
      const own = definition.members.find(({ name }) => name === field.name);
      const type = own?.type === `${field.type}!` ? own.type : field.type;
      definition.members = [
        ...definition.members.filter((other) => other !== own),
        { ...structuredClone(field), type },
      ];
    }
  }
}

function printMember({ name, type, args = [], default: value, deprecated, description, applied }) {
  const isRequired = type?.endsWith('!') && value === undefined;
  return [
    description && JSON.stringify(description),
    name + (args.length > 0 ? `(${args.map(printMember).join(', ')})` : '') + (type ? `: ${type}` : ''),
    value !== undefined && `= ${value}`,
    deprecated && !isRequired && '@deprecated(reason: "Old.")',
    applied,
  ]
    .filter(Boolean)
    .join(' ');
}

function printDefinition({ kind, name, members, links, oneOf, repeatable }) {
  const printed = members.map(printMember);
  if (kind === 'directive')
    return `directive @${name}${printed.length > 0 ? `(${printed.join(', ')})` : ''}${repeatable ? ' repeatable' : ''} on ${links.join(' | ')}`;
  if (kind === 'union') return `union ${name} = ${links.join(' | ')}`;
  const head = `${kind} ${name}${links.length > 0 ? ` implements ${links.join(' & ')}` : ''}${oneOf ? ' @oneOf' : ''}`;
  return printed.length > 0 ? `${head} {\n  ${printed.join('\n  ')}\n}` : head;
}

export const toSdl = (schema) => schema.types.map(printDefinition).join('\n');

function isValid(schema) {
  try {
    const built = graphql.buildSchema(toSdl(schema), { assumeValidSDL: true });
    const inputs = schema.types.flatMap(({ members }) => members.flatMap((field) => [field, ...(field.args ?? [])]));
    const fits = ({ type, default: value }) =>
      value === undefined ||
      graphql.valueFromAST(graphql.parseValue(value), graphql.typeFromAST(built, graphql.parseType(type))) !==
        undefined;
    return graphql.validateSchema(built).length === 0 && inputs.every(fits);
  } catch {
    return false;
  }
}

export function generateSchema(random) {
  for (;;) {
    const roots = ['Query', ...random.some(['Mutation', 'Subscription'], 0, 2)].map((name) => ({ kind: 'type', name }));
    const others = Object.entries({ ...KINDS, directive: ['x', 'y'] }).flatMap(([kind, names]) =>
      names.map((name) => ({ kind, name })),
    );
    const schema = { types: [...roots, ...others] };
    for (const definition of schema.types) fill(random, schema, definition);
    repair(schema);
    if (isValid(schema)) return schema;
  }
}

function editOnce(random, schema) {
  const definition = random.pick(schema.types);
  const { kind } = definition;
  const field = random.pick(definition.members) ?? {};
  const target = field.args?.length > 0 && random.chance(0.6) ? random.pick(field.args) : field;
  const isInput = target !== field || kind === 'input' || kind === 'directive';
  const toggled = (list, item) => (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]);
  const fresh = (list, names) => random.pick(names.filter((name) => !list.some((other) => other.name === name))) ?? 'z';
  const retype = (change) => () => target.type && Object.assign(target, { type: change(target.type) });
  random.pick([
    () => (schema.types = schema.types.filter((other) => other !== definition)),
    () =>
      fill(
        random,
        schema,
        (schema.types[schema.types.length] = { kind: random.pick(Object.keys(KINDS)), name: `N${random.below(1e9)}` }),
      ),
    () =>
      kind !== 'directive' &&
      fill(random, schema, Object.assign(definition, { kind: random.pick(Object.keys(KINDS)) })),
    () =>
      ['type', 'interface'].includes(kind) &&
      Object.assign(definition, { kind: kind === 'type' ? 'interface' : 'type' }),
    () => (definition.members = definition.members.filter((other) => other !== field)),
    () =>
      definition.members.length > 0 &&
      definition.members.push(
        member(random, schema, kind, fresh(definition.members, kind === 'enum' ? VALUES : NAMES)),
      ),
    () => field.args && (field.args = field.args.filter((other) => other !== target)),
    () => field.args?.push(input(random, schema, fresh(field.args, NAMES))),
    retype(() => typeRef(random, schema, isInput)),
    retype((type) => type.replace(/\w+/, named(typeRef(random, schema, isInput)))),
    retype((type) => (type.endsWith('!') ? type.slice(0, -1) : `${type}!`)),
    retype((type) => (type.endsWith('!') ? type.slice(0, -1) : `${type}!`)),
    retype((type) => random.pick(WRAPPERS).replace('_', named(type))),
    () => isInput && target.type && (target.default = defaultFor(random, target.type)),
    () => (definition.links = toggled(definition.links, random.pick(linkChoices(schema, definition)))),
    () => (definition.links = toggled(definition.links, random.pick(definition.links))),
    () =>
      Object.assign(definition, {
        oneOf: kind === 'input' && !definition.oneOf,
        repeatable: kind === 'directive' && !definition.repeatable,
      }),
    () =>
      Object.assign(
        target,
        random.pick([{ deprecated: true }, { description: 'Some words.' }, { applied: '@note(n: 1)' }]),
      ),
  ])();
}

export function editSchema(random, original, edits) {
  for (;;) {
    const schema = structuredClone(original);
    for (let done = 0; done < edits; done++) {
      editOnce(random, schema);
      repair(schema);
    }
    if (toSdl(schema) !== toSdl(original) && isValid(schema)) return schema;
  }
}

export function generatePair(random) {
  const before = generateSchema(random);
  return [toSdl(before), toSdl(editSchema(random, before, 1 + random.below(4)))];
}
