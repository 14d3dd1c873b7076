import type { ASTNode } from 'graphql';
import { locateOffset, type Location } from '../../schema/model/locate';
import { type Member, NONE, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { fieldValue, type Value } from '../../schema/model/value';
import { sourceOf } from '../../schema/parse/from-document';
import { graphql } from '../../support/lazy';
import type { ExecutableUnit } from './executable-unit';
import { walkUnit } from './walk';

// Lists all that an operation or fragment has to do with a schema, under keys of the form `<verb> <coordinate>`.
//
//   written User.name    the text names this field, argument, input field, enum value, directive or root
//   named User           the text has a type condition on this type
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

export function forEachMention(
  schema: Schema,
  unit: ExecutableUnit,
  found: (key: string, mention: Mention) => void,
): void {
  let node: ASTNode = unit.node;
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

  function mentionOmitted(holder: string, input: Member): void {
    if (input.defaultValue === undefined) return;
    found(`omitted ${inputCoordinate(holder, input.name)}`, { node });
    // Defaults can lead back to each other.
    if (defaultsSeen.has(input)) return;
    defaultsSeen.add(input);
    mentionDefault(input.defaultValue, namedType(input.type));
  }

  if ('operation' in unit.node) found(`written schema.${unit.node.operation}`, { node });
  else found(`named ${unit.node.typeCondition.name.value}`, { node });
  walkUnit(schema, unit, {
    field(parent, selection, field) {
      node = selection;
      found(`written ${parent}.${selection.name.value}`, { node });
      if (field) found(`answer ${namedType(field.type)}`, { node });
    },
    selections: (parent, set) => found(`selects ${parent}`, { node: set }),
    spread: (_, type) => type && found(`named ${type}`, { node: unit.node, name: type }),
    directives: (nodes) => nodes.forEach((directive) => found(`written @${directive.name.value}`, { node: directive })),
    input({ holder, input, value }) {
      if (value !== undefined) found(`written ${inputCoordinate(holder, input.name)}`, { node, name: input.name });
      // A variable that is not given leaves the default in force too.
      if (value === undefined || value?.kind === 'variable') mentionOmitted(holder, input);
    },
    literal(type, value) {
      found(`literal ${type}`, { node });
      if (value.kind === 'enum') found(`written ${type}.${value.text}`, { node, name: value.text });
    },
    variable: ({ name, type }) => type && found(`variable ${namedType(type)}`, { node, name }),
    variableDefinition: (name, type) => found(`variable ${namedType(type)}`, { node, name }),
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
