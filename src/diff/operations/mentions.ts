import type { ASTNode, DirectiveNode } from 'graphql';
import { locateOffset, type Location } from '../../schema/model/locate';
import { possibleTypes } from '../../schema/model/relations';
import { findField, type Member, NONE, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { fieldValue, type Value } from '../../schema/model/value';
import { sourceOf } from '../../schema/parse/from-document';
import { getOrCreate, memoized } from '../../support/collections';
import { graphql } from '../../support/lazy';
import type { ExecutableUnit } from './executable-unit';
import { argumentsOf, walkUnit } from './walk';

// Lists all that an operation or fragment has to do with a schema, under keys of the form `<verb> <coordinate>`.
//
//   written User.name    the text names this field, argument, input field, enum value, directive or root
//   named User           the text has a type condition on this type
//   spread Item Book     the text has a fragment on the second type inside the first
//   literal Filter       the text has a value of this type
//   selects User         the text has a selection set on this type
//   answer Role          a selected field returns this type
//   omitted Filter.sort  the text leaves out this argument or input field, so its default applies
//   default Sort.ASC     a default that applies names this element or type
//   variable Filter      a variable has this type

/** A place in an operation's text: `node`, or the first thing inside it that is called `name`. */
export interface Mention {
  readonly node: ASTNode;
  readonly name?: string;
}

const inputCoordinate = (holder: string, name: string): string =>
  /[.@]/.test(holder) ? `${holder}(${name}:)` : `${holder}.${name}`;

/**
 * For a field of an interface, the fields of its objects that narrow its type or have defaults. These answer a request,
 * and not the interface's.
 */
const ownFieldsIn = memoized((schema: Schema) =>
  memoized((declared: Member) => {
    const byParent = new Map<string, (readonly [coordinate: string, field: Member])[]>();
    return (parent: string) =>
      getOrCreate(byParent, parent, () =>
        possibleTypes(schema, parent).flatMap((object) => {
          const own = object === parent ? undefined : findField(schema, object, declared.name);
          if (!own) return [];
          const hasDefault = own.args.some(({ defaultValue }) => defaultValue !== undefined);
          return hasDefault || namedType(own.type) !== namedType(declared.type)
            ? [[`${object}.${own.name}`, own] as const]
            : [];
        }),
      );
  }),
);

export function forEachMention(
  schema: Schema,
  unit: ExecutableUnit,
  isOutermost: boolean,
  found: (key: string, mention: Mention) => void,
): void {
  let node: ASTNode = unit.node;
  let lastField: ASTNode = unit.node;
  let pendingDirectives: DirectiveNode[] = [];
  const defaultsSeen = new Set<Member>();

  function mentionDefault(value: Value, type: string): void {
    found(`default ${type}`, { node });
    if (value?.kind === 'enum') found(`default ${type}.${value.text}`, { node });
    if (value?.kind === 'list') for (const item of value.items) mentionDefault(item, type);
    if (value?.kind !== 'object') return;
    for (const field of schema.definitions.get(type)?.members ?? NONE) {
      const given = fieldValue(value.fields, field.name);
      if (given === undefined) mentionOmitted(type, field);
      else {
        found(`default ${type}.${field.name}`, { node });
        mentionDefault(given, namedType(field.type));
      }
    }
  }

  /** A variable that is not given leaves the default in force too. */
  function mentionOmitted(holder: string, input: Member, value?: Value): void {
    if (input.defaultValue === undefined || (value !== undefined && value?.kind !== 'variable')) return;
    found(`omitted ${inputCoordinate(holder, input.name)}`, { node });
    // Defaults can lead back to each other.
    if (defaultsSeen.has(input)) return;
    defaultsSeen.add(input);
    mentionDefault(input.defaultValue, namedType(input.type));
  }

  if ('operation' in unit.node) found(`written schema.${unit.node.operation}`, { node });
  else found(`named ${unit.node.typeCondition.name.value}`, { node });
  // A fragment that no known operation spreads stands for an unknown field of its type.
  if (isOutermost && 'typeCondition' in unit.node) found(`answer ${unit.node.typeCondition.name.value}`, { node });
  walkUnit(schema, unit, {
    field(parent, selection, field) {
      node = lastField = selection;
      found(`written ${parent}.${selection.name.value}`, { node });
      if (!field) return;
      found(`answer ${namedType(field.type)}`, { node });
      for (const [holder, own] of ownFieldsIn(schema)(field)(parent)) {
        found(`answer ${namedType(own.type)}`, { node });
        const given = argumentsOf(selection);
        for (const input of own.args) mentionOmitted(holder, input, fieldValue(given, input.name));
      }
    },
    selections: (parent, set) => found(`selects ${parent}`, { node: set }),
    spread(parent, type) {
      if (type === undefined) return;
      for (const key of [`named ${type}`, `spread ${parent} ${type}`]) found(key, { node: unit.node, name: type });
    },
    directives(nodes) {
      pendingDirectives = [...nodes];
      for (const directive of nodes) found(`written @${directive.name.value}`, { node: directive });
    },
    argumentList(holder) {
      node = holder.startsWith('@') ? (pendingDirectives.shift() ?? node) : lastField;
    },
    input({ holder, input, value }) {
      if (value !== undefined) found(`written ${inputCoordinate(holder, input.name)}`, { node, name: input.name });
      mentionOmitted(holder, input, value);
    },
    literal(type, value) {
      found(`literal ${type}`, { node });
      if (value.kind === 'enum') found(`written ${type}.${value.text}`, { node, name: value.text });
    },
    variable: ({ name, type }) => type && found(`variable ${namedType(type)}`, { node, name }),
    variableDefinition(name, type) {
      node = unit.node;
      found(`variable ${namedType(type)}`, { node, name });
    },
  });
}

export function locateMention({ home, written }: ExecutableUnit, { node, name }: Mention): Location | undefined {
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
