import type { ASTNode, DirectiveNode, ExecutableDefinitionNode } from 'graphql';
import { locateOffset, type Location } from '../../schema/model/locate';
import { possibleTypes } from '../../schema/model/relations';
import { BUILT_IN_SCALARS, findField, kindOf, type Member, NONE, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { fieldValue, type Value } from '../../schema/model/value';
import { sourceOf } from '../../schema/parse/from-document';
import { getOrCreate, memoized } from '../../support/collections';
import { graphql } from '../../support/lazy';
import { type ExecutableUnit, withSpreadUnits } from './executable-unit';
import { argumentsOf, fitsField, parentTypeOf, type UnitVisitor, walkUnit } from './walk';

// The one walk that finds all that an operation or fragment has to do with a schema. Each such thing is a mention, and
// has a key. `lookups.ts` maps each change to the keys that meet it.
//
//   operation              it is an operation, and no fragment
//   known field            it selects at least one field that the schema has
//   written User.name      it names this field, argument, input field, enum value, directive or root
//   named User             it has a type condition on this type
//   spread Item Book       it has a fragment on the second type inside the first
//   literal Filter         it has a value of this type
//   selects User           it has a selection set on this type
//   answer Role            a selected field returns this type
//   possible Book          an answer may have this type, though no selected field declares it
//   null Filter.sort       it passes null for this argument or input field
//   omitted Filter.sort    it leaves this input out
//   defaulted Filter.sort  the default of this input may apply
//   default Sort.ASC       a default that may apply names this element or type
//   applied @trace FIELD   it applies the directive at this location
//   repeated @trace        it applies the directive more than once in one place
//   variable Filter        a variable is declared or used with this type
//   carried Sort           only looked up: it stands for the variables whose type can hold this one, at any depth
//
// `implied-mentions.ts` adds these:
//
//   belongs Book Item      a fragment relies on the first type belonging to the second
//   unknown Filter         a value of this type is known only at run time
//   mistyped Filter        a variable of another type stands where this one is expected

type SelectionVerb = 'written' | 'named' | 'spread' | 'belongs' | 'selects' | 'answer' | 'possible';
type InputVerb = 'literal' | 'null' | 'omitted' | 'defaulted' | 'default' | 'applied' | 'repeated';
type VariableVerb = 'variable' | 'carried' | 'unknown' | 'mistyped';
export type MentionKey = 'operation' | 'known field' | `${SelectionVerb | InputVerb | VariableVerb} ${string}`;

/** `Filter` for `variable Filter`. */
export const subjectOfKey = (key: MentionKey): string => key.slice(key.indexOf(' ') + 1);

export const isUnknownValue = (key: MentionKey): boolean => key.startsWith('unknown ');

/** A place in an operation's text: `node`, or the first thing inside it that is called `name`. */
export interface Mention {
  readonly key: MentionKey;
  readonly unit: ExecutableUnit;
  readonly node: ASTNode;
  readonly name?: string;
}

/** What a walk saw and could not settle within one definition and one schema. */
export interface LooseEnds {
  /** The schema lacks a root, a field or an argument, so the walk did not see what is below it. */
  isIncomplete: boolean;
  readonly spreads: (readonly [parent: string, type: string])[];
  /** Each declaration and use of a variable, with the type that is declared or expected there. */
  readonly variableTypes: (readonly [variable: string, type: string])[];
  /** Each argument and input field whose whole value is a variable. */
  readonly variableInputs: (readonly [variable: string, coordinate: string])[];
}

/** What to walk in place of a unit's own text, and how to go on where the schema ends. See `walkUnit`. */
export interface WalkOptions extends Pick<UnitVisitor, 'possibleOwners' | 'fallbackField'> {
  readonly node?: ExecutableDefinitionNode;
  readonly values?: readonly (readonly [Value, string])[];
}

const inputCoordinate = (holder: string, name: string): string =>
  /[.@]/.test(holder) ? `${holder}(${name}:)` : `${holder}.${name}`;

/**
 * For a field of an interface, the fields of its objects that narrow its type or have defaults. These answer a request,
 * and not the interface's.
 */
function ownFields(schema: Schema, parent: string, declared: Member): { object: string; own: Member }[] {
  return getOrCreate(ownFieldsCache(schema), `${parent}.${declared.name}`, () =>
    possibleTypes(schema, parent).flatMap((object) => {
      const own = findField(schema, object, declared.name);
      if (!own) return [];
      const hasDefault = own.args.some(({ defaultValue }) => defaultValue !== undefined);
      return hasDefault || namedType(own.type) !== namedType(declared.type) ? { object, own } : [];
    }),
  );
}

const ownFieldsCache = memoized<Schema, Map<string, ReturnType<typeof ownFields>>>(() => new Map());

export function forEachMention(
  schema: Schema,
  unit: ExecutableUnit,
  found: (mention: Mention) => void,
  { node: outermost, values, possibleOwners, fallbackField }: WalkOptions = {},
): LooseEnds {
  const isIncomplete = parentTypeOf(schema, unit) === undefined;
  const ends: LooseEnds = { isIncomplete, spreads: [], variableTypes: [], variableInputs: [] };
  let node: ASTNode = unit.node;
  let lastField: ASTNode = unit.node;
  let selectsKnownField = false;
  let pendingDirectives: DirectiveNode[] = [];
  const defaultsSeen = new Set<Member>();
  const mention = (key: MentionKey, name?: string, at = node): void => found({ key, unit, node: at, name });

  /** No change is about a built-in scalar, and most fields and variables have one. */
  function mentionType(verb: 'answer' | 'variable', type: string, name?: string): void {
    const named = namedType(type);
    if (!BUILT_IN_SCALARS.has(named)) mention(`${verb} ${named}`, name);
  }

  function mentionVariable(name: string, type: string): void {
    mentionType('variable', type, name);
    ends.variableTypes.push([name, type]);
  }

  function mentionDefault(value: Value, type: string): void {
    mention(`default ${type}`);
    if (value?.kind === 'enum') mention(`default ${type}.${value.text}`);
    if (value?.kind === 'list') for (const item of value.items) mentionDefault(item, type);
    if (value?.kind !== 'object') return;
    for (const field of schema.definitions.get(type)?.members ?? NONE) {
      const given = fieldValue(value.fields, field.name);
      if (given === undefined) mentionDefaulted(type, field);
      else {
        mention(`default ${type}.${field.name}`);
        mentionDefault(given, namedType(field.type));
      }
    }
  }

  /** A variable that is not given leaves the default in force too. */
  function mentionDefaulted(holder: string, input: Member, value?: Value): void {
    if (input.defaultValue === undefined || (value !== undefined && value?.kind !== 'variable')) return;
    mention(`defaulted ${inputCoordinate(holder, input.name)}`);
    // Defaults can lead back to each other.
    if (defaultsSeen.has(input)) return;
    defaultsSeen.add(input);
    mentionDefault(input.defaultValue, namedType(input.type));
  }

  if ('operation' in unit.node) {
    mention('operation');
    mention(`written schema.${unit.node.operation}`);
  } else mention(`named ${unit.node.typeCondition.name.value}`);
  const visitor: UnitVisitor = {
    possibleOwners,
    fallbackField,
    field(parent, selection, field) {
      node = lastField = selection;
      mention(`written ${parent}.${selection.name.value}`);
      const answering = field ?? (schema.isForAudience ? fallbackField?.(parent, selection.name.value) : undefined);
      if (answering) mentionType('answer', answering.type);
      ends.isIncomplete ||= !fitsField(selection, field);
      selectsKnownField ||= field !== undefined;
      if (!field || kindOf(schema, parent) !== 'interface') return;
      for (const { object, own } of ownFields(schema, parent, field)) {
        if (namedType(own.type) !== namedType(field.type)) mention(`possible ${namedType(own.type)}`);
        const given = argumentsOf(selection);
        for (const input of own.args) mentionDefaulted(`${object}.${own.name}`, input, fieldValue(given, input.name));
      }
    },
    selections: (parent, set) => mention(`selects ${parent}`, undefined, set),
    spread(parent, type) {
      if (type === undefined) return;
      mention(`named ${type}`, type, unit.node);
      mention(`spread ${parent} ${type}`, type, unit.node);
      if (type !== parent) ends.spreads.push([parent, type]);
    },
    directives(nodes, location) {
      pendingDirectives = [...nodes];
      for (const directive of nodes) {
        const name = directive.name.value;
        mention(`written @${name}`, undefined, directive);
        mention(`applied @${name} ${location}`);
        if (nodes.find((other) => other.name.value === name) !== directive) mention(`repeated @${name}`);
      }
    },
    argumentList(holder) {
      node = holder.startsWith('@') ? (pendingDirectives.shift() ?? node) : lastField;
    },
    input({ holder, input, value }) {
      const coordinate = inputCoordinate(holder, input.name);
      mention(`${value === undefined ? 'omitted' : 'written'} ${coordinate}`, input.name);
      if (value === null) mention(`null ${coordinate}`);
      if (value?.kind === 'variable') ends.variableInputs.push([value.text, coordinate]);
      mentionDefaulted(holder, input, value);
    },
    literal(type, value) {
      mention(`literal ${type}`);
      if (value.kind === 'enum') mention(`written ${type}.${value.text}`, value.text);
    },
    variable: ({ name, type }) => type && mentionVariable(name, type),
    variableDefinition(name, type) {
      node = unit.node;
      mentionVariable(name, type);
    },
  };
  walkUnit(schema, outermost ? { ...unit, node: outermost } : unit, visitor, values);
  if (selectsKnownField) mention('known field');
  return ends;
}

/** Walks the operations and the fragments that they spread, each once. */
export function readOperations(
  schema: Schema,
  operations: ReadonlySet<ExecutableUnit>,
  found: (mention: Mention) => void,
): Map<ExecutableUnit, LooseEnds> {
  const ends = new Map<ExecutableUnit, LooseEnds>();
  for (const unit of withSpreadUnits(operations)) {
    const { node } = unit;
    // A fragment that no known operation spreads stands for an unknown field of its type.
    if (operations.has(unit) && 'typeCondition' in node)
      found({ key: `possible ${node.typeCondition.name.value}`, unit, node });
    ends.set(unit, forEachMention(schema, unit, found));
  }
  return ends;
}

export function locateMention({ unit: { home, written }, node, name }: Mention): Location | undefined {
  if (home.location) return home.location;
  let { loc } = node;
  if (name !== undefined) {
    const { visit, BREAK } = graphql();
    const take = (candidate: { readonly value: string; readonly loc?: ASTNode['loc'] }): unknown => {
      // A field may have an argument of its own name.
      if (candidate.value !== name || ('name' in node && candidate === node.name)) return undefined;
      loc = candidate.loc ?? loc;
      return BREAK;
    };
    visit(node, { Name: take, EnumValue: take });
  }
  const source = home.source ?? sourceOf(written);
  return source && loc && locateOffset(source, loc.start);
}
