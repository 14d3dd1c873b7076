import { createRequire } from 'node:module';
import { graphql } from './product';

// graphql-js alone decides here what an operation can send and receive.

const { collectFields } = createRequire(import.meta.url)('graphql/execution/collectFields');
const { getNamedType, isAbstractType, isCompositeType, isEnumType, isInputObjectType, isNonNullType } = graphql;

const membersOf = (type) => (isEnumType(type) ? type.getValues() : Object.values(type?.getFields?.() ?? {}));
const objectsOf = (schema, type) => (isAbstractType(type) ? schema.getPossibleTypes(type) : [type]);
const record = (items, describe) => Object.fromEntries(items.map((item) => [item.name, describe(item)]));
const sorted = (value) =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
    : value;
const print = (value) => JSON.stringify(value, (_, inner) => sorted(inner));

function received(argument, node, variables) {
  try {
    return print(graphql.getArgumentValues({ args: [argument] }, node, variables)[argument.name]);
  } catch {
    // An object's field may require an argument that has a default on its interface.
    return 'an error';
  }
}

function inputTypesWithin(type) {
  const types = new Set([getNamedType(type)]);
  for (const each of types)
    if (isInputObjectType(each)) for (const field of membersOf(each)) types.add(getNamedType(field.type));
  return [...types];
}

/** The coordinates of an input type and of all that a value of it can hold. */
const coordinatesWithin = (type) =>
  inputTypesWithin(type).flatMap((each) => [each.name, ...membersOf(each).map(({ name }) => `${each}.${name}`)]);

/**
 * The facts about a valid operation, by a key that is the same under each schema. A fact has parts, and `about` gives
 * the coordinates at which a change could explain a difference in one.
 */
function observe(schema, document) {
  const facts = new Map();
  const note = (key, parts, about) => facts.set(key, { parts, about });
  const operation = graphql.getOperationAST(document);
  const fragments = Object.fromEntries(
    document.definitions.filter((node) => node !== operation).map((node) => [node.name.value, node]),
  );
  const variables = operation.variableDefinitions.map(({ variable, type }) => ({
    name: variable.name.value,
    type: graphql.typeFromAST(schema, type),
  }));

  function noteLeafOrInput(side, type) {
    note(`${side} ${type}`, { kind: type[Symbol.toStringTag], oneOf: type.isOneOf ?? false }, () => [type.name]);
    const members = record(membersOf(type), (member) => `${member.type} = ${print(member.defaultValue)}`);
    note(`${side} members of ${type[Symbol.toStringTag]} ${type}`, members, (name) => {
      const inner = type.getFields?.()[name]?.type;
      return [`${type}.${name}`, ...(inner ? coordinatesWithin(inner) : [])];
    });
  }

  function noteArguments(owner, target, node) {
    const sent = {
      'all variables': variables,
      'required variables': variables.filter(({ type }) => isNonNullType(type)),
    };
    for (const [which, given] of Object.entries(sent)) {
      const values = record(given, ({ name }) => `$${name}`);
      const parts = record(target.args, (argument) => received(argument, node, values));
      note(`arguments of ${owner} at ${node.loc.start} with ${which}`, parts, (name) => {
        const type = target.args.find((argument) => argument.name === name)?.type;
        return [`${owner}(${name}:)`, ...(type ? coordinatesWithin(type) : [])];
      });
    }
  }

  function noteMatches(object, selectionSet) {
    for (const node of selectionSet.selections.filter(({ kind }) => kind !== 'Field')) {
      const fragment = fragments[node.name?.value] ?? node;
      const condition = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : object;
      const matches = objectsOf(schema, condition).includes(object);
      note(`fragment at ${node.loc.start} on ${object}`, { matches }, () => [object.name, condition.name]);
      if (matches) noteMatches(object, fragment.selectionSet);
    }
  }

  const seen = new Set();
  function noteAnswers(object, selectionSet) {
    if (seen.size === seen.add(`${object} ${selectionSet.loc.start}`).size) return;
    noteMatches(object, selectionSet);
    for (const node of [...collectFields(schema, fragments, {}, object, selectionSet).values()].flat()) {
      const field = object.getFields()[node.name.value];
      if (!field) continue;
      const [coordinate, inner] = [`${object}.${field.name}`, getNamedType(field.type)];
      note(`type of ${coordinate} at ${node.loc.start}`, { type: String(field.type) }, () => [coordinate]);
      noteArguments(coordinate, field, node);
      if (!isCompositeType(inner)) noteLeafOrInput('received', inner);
      else {
        const objects = objectsOf(schema, inner);
        note(
          `objects of ${inner}`,
          record(objects, () => true),
          (name) => [name, inner.name],
        );
        for (const each of objects) noteAnswers(each, node.selectionSet);
      }
    }
  }

  for (const type of variables.flatMap((variable) => inputTypesWithin(variable.type))) noteLeafOrInput('sent', type);
  const root = schema.getRootType(operation.operation);
  note('root', { name: root.name }, () => undefined);
  noteAnswers(root, operation.selectionSet);
  graphql.visit(document, {
    Directive: (node) => void noteArguments(`@${node.name.value}`, schema.getDirective(node.name.value), node),
  });
  return facts;
}

/** Each field, argument, input field and enum value that the document writes out, by its coordinate. */
function writtenElements(schema, document) {
  const info = new graphql.TypeInfo(schema);
  const written = new Map();
  const note = (coordinate, element) => void (element && written.set(coordinate, element));
  const field = () => `${info.getParentType()}.${info.getFieldDef()?.name}`;
  const visitor = {
    Field: ({ name }) => void (name.value.startsWith('__') || note(field(), info.getFieldDef())),
    Argument: ({ name }) => note(`${info.getDirective() ?? field()}(${name.value}:)`, info.getArgument()),
    EnumValue: ({ value }) => note(`${getNamedType(info.getInputType())}.${value}`, info.getEnumValue()),
    ObjectField: ({ name }) => {
      const parent = getNamedType(info.getParentInputType());
      note(`${parent}.${name.value}`, parent?.getFields?.()[name.value]);
    },
  };
  graphql.visit(document, graphql.visitWithTypeInfo(info, visitor));
  return written;
}

/** `@skip` and `@include` could only hide a part of the answer. */
const unconditional = (document) =>
  graphql.visit(document, { Directive: ({ name }) => (['skip', 'include'].includes(name.value) ? null : undefined) });

/** What an edit does to an operation that both schemas accept. */
export function effectsOnValid(before, after, document) {
  const [old, current] = [before, after].map((schema) => observe(schema, unconditional(document)));
  return [...old].flatMap(([key, was]) => {
    const now = current.get(key) ?? was;
    return Object.keys({ ...was.parts, ...now.parts })
      .filter((part) => was.parts[part] !== now.parts[part])
      .map((part) => ({
        what: `${key}: ${part} was ${was.parts[part]} and is ${now.parts[part]}`,
        about: was.about(part) && [...was.about(part), ...now.about(part)],
      }));
  });
}

/** The removals and new deprecations of what the operation writes out. */
export function effectsOnWritten(before, after, document) {
  const current = writtenElements(after, document);
  return [...writtenElements(before, document)].flatMap(([coordinate, was]) => {
    if (current.get(coordinate)?.deprecationReason && !was.deprecationReason)
      return { what: `deprecated ${coordinate}`, about: [coordinate] };
    const [owner, member, argument] = coordinate.split(/[.(:]/);
    if (owner.startsWith('@')) return [];
    if (after.getType(owner)?.[Symbol.toStringTag] !== before.getType(owner)[Symbol.toStringTag]) return [];
    const kept = membersOf(after.getType(owner)).find(({ name }) => name === member);
    const isRemoved = argument ? kept && !kept.args.some(({ name }) => name === argument) : !kept;
    const isField = !argument && isCompositeType(before.getType(owner));
    return isRemoved ? { what: `removed ${isField ? 'field ' : ''}${coordinate}`, about: [coordinate] } : [];
  });
}

/** The names of all types and directives that the operation could have to do with, generously. */
export function definitionsWithinReach(schema, document) {
  const info = new graphql.TypeInfo(schema);
  const names = new Set();
  const enter = (node) => {
    const target = info.getDirective() ?? info.getFieldDef();
    const inputs = [info.getInputType(), ...(target?.args ?? []).map(({ type }) => type)].filter(Boolean);
    const outputs = [info.getParentType(), getNamedType(info.getType())].filter(Boolean);
    const objects = outputs.flatMap((type) => objectsOf(schema, type));
    // An object may narrow the type of its interface's field, and give it more arguments.
    const own = node.kind === 'Field' ? objectsOf(schema, info.getParentType()) : [];
    for (const field of own.flatMap((type) => type?.getFields?.()[node.name.value] ?? []))
      inputs.push(field.type, ...field.args.map(({ type }) => type));
    for (const type of [...inputs.flatMap(inputTypesWithin), ...outputs, ...objects]) names.add(type.name);
    if (node.kind === 'Directive') names.add(`@${node.name.value}`);
    if (node.kind === 'NamedType') names.add(node.name.value);
  };
  graphql.visit(document, graphql.visitWithTypeInfo(info, { enter }));
  return names;
}
