import { editSchema, generateSchema, toSdl } from './generate-schema';
import { graphql } from './product';

// What the common generator makes rarely or never: edits that leave an operation valid and change what it gets.

const LITERALS = { Int: ['1', '2'], Float: ['1.5'], String: ['"a"', '"b"'], ID: ['"x"'], Boolean: ['true', 'false'] };
const ofKind = (schema, ...kinds) => schema.types.filter(({ kind }) => kinds.includes(kind));
const members = (schema, ...kinds) => ofKind(schema, ...kinds).flatMap((definition) => definition.members);
const fieldArguments = (schema) => members(schema, 'type', 'interface').flatMap(({ args }) => args);
const inputs = (schema) => [...fieldArguments(schema), ...members(schema, 'input', 'directive')];

function literal(random, schema, type, depth = 0) {
  if (type.startsWith('['))
    return `[${depth > 2 ? '' : literal(random, schema, type.replace(/^\[|]!?$/g, ''), depth)}]`;
  const name = type.replace('!', '');
  const definition = schema.types.find((other) => other.name === name);
  if (definition?.kind === 'enum') return random.pick(definition.members).name;
  if (definition?.kind !== 'input') return random.pick(LITERALS[name] ?? ['1']);
  if (depth > 2) return 'null';
  const given = definition.oneOf
    ? [random.pick(definition.members)]
    : definition.members.filter((field) => field.type.endsWith('!') || random.chance(0.3));
  return `{${given.map((field) => `${field.name}: ${literal(random, schema, field.type, depth + 1)}`).join(', ')}}`;
}

function setDefault(random, schema, input) {
  if (input) input.default = literal(random, schema, input.type);
}

function addInput(random, schema, list) {
  const type = random.pick(['Int', ...ofKind(schema, 'enum', 'input').map(({ name }) => name)]);
  list.push({ name: 'n', type, default: random.chance(0.7) ? literal(random, schema, type) : undefined });
}

function implement(definition, parent) {
  const missing = parent.members.filter(({ name }) => !definition.members.some((own) => own.name === name));
  definition.members.push(...structuredClone(missing));
  definition.links = [...new Set([...definition.links, parent.name, ...parent.links])];
}

const EDITS = [
  (random, schema) => (random.pick(members(schema, 'type', 'interface')).deprecated = true),
  (random, schema) => (random.pick([...inputs(schema), ...members(schema, 'enum')]).deprecated = true),
  (random, schema) => setDefault(random, schema, random.pick(inputs(schema))),
  (random, schema) => setDefault(random, schema, random.pick(members(schema, 'input'))),
  (random, schema) => delete random.pick(inputs(schema)).default,
  (random, schema) => addInput(random, schema, random.pick(members(schema, 'type')).args),
  (random, schema) => addInput(random, schema, random.pick(ofKind(schema, 'input', 'directive')).members),
  (random, schema) => random.pick(ofKind(schema, 'enum')).members.push({ name: 'NEW' }),
  (random, schema) => random.pick(ofKind(schema, 'enum', 'input')).members.pop(),
  (random, schema) => implement(random.pick(ofKind(schema, 'type')), random.pick(ofKind(schema, 'interface'))),
  (random, schema) => random.pick(ofKind(schema, 'type', 'interface', 'union')).links.pop(),
  (random, schema) => {
    const added = { kind: 'type', name: 'New', members: [{ name: 'n', type: 'Int', args: [] }], links: [] };
    const parent = random.pick(ofKind(schema, 'interface', 'union'));
    schema.types.push(added);
    if (parent.kind === 'union') parent.links.push(added.name);
    else implement(added, parent);
  },
  (random, schema) => {
    const field = random.pick(members(schema, 'type'));
    field.type = field.type.endsWith('!') ? field.type.slice(0, -1) : `${field.type}!`;
  },
  (random, schema) => {
    const field = random.pick(members(schema, 'type').filter(({ type }) => /[IJUV]\b/.test(type)));
    if (field) field.type = field.type.replace(/\w+/, random.pick(['A', 'B', 'C', 'D', 'J']));
  },
];

function nestInterfaces(_, schema) {
  const [outer, inner] = ofKind(schema, 'interface');
  implement(inner, outer);
  for (const type of ofKind(schema, 'type')) if (type.links.includes(inner.name)) implement(type, inner);
}

/** Nothing if the schema is invalid, or has a default that does not fit. */
function built(schema) {
  try {
    const result = graphql.buildSchema(toSdl(schema));
    const fits = ({ type, default: value }) =>
      value === undefined ||
      graphql.valueFromAST(graphql.parseValue(value), graphql.typeFromAST(result, graphql.parseType(type))) !==
        undefined;
    return graphql.validateSchema(result).length === 0 && inputs(schema).every(fits) ? result : undefined;
  } catch {
    return undefined;
  }
}

/** The edited schema, or the original if the edit leaves it invalid. */
function attempt(random, original, edit) {
  const schema = structuredClone(original);
  edit(random, schema);
  return built(schema) ? schema : original;
}

/** A schema whose arguments may default to input objects, and whose interfaces may implement each other. */
export function generateSubtleSchema(random) {
  const withDefaults = attempt(random, generateSchema(random), (_, schema) => {
    for (const argument of random.some(fieldArguments(schema), 2, 5)) setDefault(random, schema, argument);
  });
  return random.chance(0.3) ? attempt(random, withDefaults, nestInterfaces) : withDefaults;
}

export function editSubtly(random, original, edits) {
  for (;;) {
    let schema = original;
    // The common generator knows no interface that implements another.
    const common = ofKind(schema, 'interface').some(({ links }) => links.length > 0) ? 0 : random.below(edits + 1);
    for (let done = common; done < edits; done++) schema = attempt(random, schema, random.pick(EDITS));
    if (common > 0) schema = editSchema(random, schema, common);
    if (toSdl(schema) !== toSdl(original) && built(schema)) return schema;
  }
}
