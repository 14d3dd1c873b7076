import { entitiesOf } from '../../schema/federation/entities';
import { fieldsOf, overlaps, possibleTypes } from '../../schema/model/relations';
import { findField, NONE, type Schema } from '../../schema/model/schema';
import { isNonNull, namedType } from '../../schema/model/type-ref';
import { typeFromNode } from '../../schema/parse/from-document';
import { append, getOrCreate, memoized, memoizedPair } from '../../support/collections';
import { type ExecutableUnit, isOperationUnit } from './executable-unit';
import { forEachMention, type LooseEnds, type Mention, type MentionKey, type WalkOptions } from './mentions';
import { fragmentArguments, relayAdditions } from './relay';

// The mentions that an operation has though its text does not show them: what lies below a field that the old schema
// lacks, what Relay adds, what a variable may hold, and what a fragment relies on. The gate counts them. Reports can
// give no place for them.

/**
 * By field name, the types that a selection inside an unknown type may be on. In a subgraph those are the entities,
 * which a router reaches through other subgraphs. For an audience, a hidden field can lead to any type.
 */
const ownersBehindUnknownTypes = memoized((schema: Schema) => {
  const owners = new Map<string, string[]>();
  for (const type of schema.isForAudience ? schema.definitions.keys() : entitiesOf(schema))
    for (const { name } of fieldsOf(schema, type)) append(owners, name, type);
  return owners;
});

function guessesOf(before: Schema, after: Schema): WalkOptions {
  return {
    possibleOwners: (parent, field) =>
      after.unfiltered?.definitions.has(parent)
        ? possibleTypes(after.unfiltered, parent).filter((object) => findField(before, object, field))
        : (ownersBehindUnknownTypes(before).get(field) ?? NONE),
    fallbackField: (parent, field) =>
      (before.unfiltered && findField(before.unfiltered, parent, field)) ??
      findField(after.unfiltered ?? after, parent, field),
  };
}

/** What a fragment on `type` inside `parent` relies on, if it becomes invalid or stops matching an object type. */
function keysOfLostSpread(before: Schema, after: Schema, parent: string, type: string): MentionKey[] {
  const [few, other] =
    possibleTypes(before, parent).length < possibleTypes(before, type).length ? [parent, type] : [type, parent];
  const isInvalid = !overlaps(after, parent, type);
  const lost = possibleTypes(before, few).filter(
    (object) =>
      overlaps(before, object, other) &&
      (isInvalid || (overlaps(after, object, parent) && !overlaps(after, object, type))),
  );
  return lost.flatMap((object): MentionKey[] => [
    `belongs ${object} ${parent}`,
    `belongs ${object} ${type}`,
    `selects ${object}`,
  ]);
}

const lostSpreadsCache = memoizedPair<Schema, Schema, Map<string, MentionKey[]>>(() => new Map());

/** By name, how a unit and its fragments use the variables that an outer unit declares. */
interface VariableUses {
  readonly expectedTypes: Map<string, Set<string>>;
  /** The coordinates of the inputs that get the variable as their whole value. */
  readonly inputs: Map<string, Set<string>>;
}

function addAll(target: Map<string, Set<string>>, name: string, items: Iterable<string>): void {
  const known = getOrCreate(target, name, () => new Set<string>());
  for (const item of items) known.add(item);
}

/** Mentions what the variables and fragment arguments that a unit declares may hold, and takes them out of `uses`. */
function mentionVariables(
  unit: ExecutableUnit,
  { expectedTypes, inputs }: VariableUses,
  isOutermost: boolean,
  mention: (key: MentionKey) => void,
): void {
  const mentionValue = (name: string, type: string): void => {
    if (!isNonNull(type)) nullKeys(inputs.get(name)).forEach(mention);
    mention(`unknown ${namedType(type)}`);
  };
  const definitions = (isOperationUnit(unit) && unit.node.variableDefinitions) || [];
  const declared = new Map(definitions.map(({ variable, type }) => [variable.name.value, typeFromNode(type)]));
  for (const { name, type, isVariable, defaultValue } of fragmentArguments(unit)) {
    if (isVariable) declared.set(name, type);
    else if (!isNonNull(type) && !defaultValue) nullKeys(inputs.get(name)).forEach(mention);
    expectedTypes.delete(name);
  }
  for (const [name, type] of declared) {
    mentionValue(name, type);
    for (const expected of expectedTypes.get(name) ?? [])
      if (namedType(expected) !== namedType(type)) mention(`mistyped ${namedType(expected)}`);
    expectedTypes.delete(name);
  }
  // The rest are declared by an operation that we do not know, so each may hold any value that fits where it is used.
  for (const [name, types] of isOutermost ? expectedTypes : []) for (const type of types) mentionValue(name, type);
}

/** An input that gets a nullable variable may be null, or left out. */
const nullKeys = (inputs: Iterable<string> = NONE): MentionKey[] =>
  [...inputs].flatMap((coordinate): MentionKey[] => [`null ${coordinate}`, `omitted ${coordinate}`]);

/** Finds the implied mentions of the operations. `looseEnds` is what `readOperations` gave for the old schema. */
export function readImpliedMentions(
  before: Schema,
  after: Schema,
  operations: ReadonlySet<ExecutableUnit>,
  looseEnds: ReadonlyMap<ExecutableUnit, LooseEnds>,
  found: (mention: Mention) => void,
): void {
  const guesses = guessesOf(before, after);
  const bySpread = lostSpreadsCache(before, after);
  const lostSpread = (parent: string, type: string): MentionKey[] =>
    getOrCreate(bySpread, `${parent} ${type}`, () => keysOfLostSpread(before, after, parent, type));
  const read = memoized((unit: ExecutableUnit): VariableUses => {
    const mention = (key: MentionKey): void => found({ key, unit, node: unit.node });
    const walk = (options?: WalkOptions): LooseEnds => forEachMention(before, unit, found, { ...guesses, ...options });
    const uses: VariableUses = { expectedTypes: new Map(), inputs: new Map() };
    const relay = relayAdditions(unit);
    // The unit itself is walked again only if the first walk came to an end of the schema.
    const own = looseEnds.get(unit);
    const walks = [own && !own.isIncomplete ? own : walk()];
    if (relay) walks.push(walk(relay));
    if (relay?.refetch) walks.push(walk({ node: relay.refetch }));
    for (const { spreads, variableTypes, variableInputs } of walks) {
      for (const [parent, type] of spreads) lostSpread(parent, type).forEach(mention);
      for (const [name, type] of variableTypes) addAll(uses.expectedTypes, name, [type]);
      for (const [name, coordinate] of variableInputs) addAll(uses.inputs, name, [coordinate]);
    }
    // A value from `@arguments` replaces the fragment's default, even if the value is null.
    for (const { fragment, name, value } of relay?.givenArguments ?? []) {
      const inputs = read(fragment).inputs.get(name) ?? NONE;
      if (value === null) nullKeys(inputs).forEach(mention);
      else if (value.kind === 'variable') addAll(uses.inputs, value.text, inputs);
    }
    for (const { expectedTypes, inputs } of [...unit.fragments.values()].map(read)) {
      for (const [name, types] of expectedTypes) addAll(uses.expectedTypes, name, types);
      for (const [name, coordinates] of inputs) addAll(uses.inputs, name, coordinates);
    }
    mentionVariables(unit, uses, operations.has(unit), mention);
    return uses;
  });
  for (const unit of operations) read(unit);
}
