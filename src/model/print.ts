import { flatten } from '../support/words';
import { AUDIENCE_COMMENT, LACKS_COMMENT, SNAPSHOT_COMMENT } from './from-sdl';
import { asWritten, printApplied, printDefault, type ValueContext } from './normalize-value';
import {
  createDefinition,
  DEFAULT_DEPRECATION,
  DEFAULT_ROOT_NAMES,
  type Definition,
  type Element,
  type Member,
  ROOT_OPERATIONS,
  rootType,
  type Schema,
} from './schema';
import { isKey } from './subgraph';

// Fingerprints are hashes of this text and changelogs store them, so a change here is a change of format.

function printDescription({ description }: Element, indent: string): string {
  const text = description === undefined ? '' : flatten(description);
  return text === '' ? '' : `${indent}${JSON.stringify(text)}\n`;
}

function printDirectives(context: ValueContext, { directives }: Element): string {
  return directives.length === 0 ? '' : ` ${printApplied(context, directives).join(' ')}`;
}

function printDeprecation({ deprecation }: Member): string {
  if (deprecation === undefined) return '';
  return deprecation === DEFAULT_DEPRECATION ? ' @deprecated' : ` @deprecated(reason: ${JSON.stringify(deprecation)})`;
}

function printLines(context: ValueContext, members: readonly Member[], indent: string): string {
  let text = '\n';
  const deeper = `${indent}  `;
  for (let index = 0; index < members.length; index++)
    text += `${printMember(context, members[index] as Member, deeper)}\n`;
  return text + indent;
}

export function printMember(context: ValueContext, member: Member, indent = ''): string {
  const args = member.args.length === 0 ? '' : `(${printLines(context, member.args, indent)})`;
  const type = member.type === '' ? '' : `: ${member.type}`;
  const defaultValue = member.defaultValue === undefined ? '' : ` = ${printDefault(context, member)}`;
  const directives = printDeprecation(member) + printDirectives(context, member);
  return `${printDescription(member, indent)}${indent}${member.name}${args}${type}${defaultValue}${directives}`;
}

function printSignature(context: ValueContext, definition: Definition): string {
  const { kind, name, members, links, oneOf, specifiedBy, repeatable } = definition;
  const lines = members.length === 0 ? '' : printLines(context, members, '');
  if (kind === 'directive') {
    return `directive ${name}${lines && `(${lines})`}${repeatable ? ' repeatable' : ''} on ${links.join(' | ')}`;
  }
  const directives =
    (oneOf ? ' @oneOf' : '') +
    (specifiedBy === undefined ? '' : ` @specifiedBy(url: ${JSON.stringify(specifiedBy)})`) +
    printDirectives(context, definition);
  const body = lines && ` {${lines}}`;
  if (kind === 'schema') return `${body ? '' : 'extend '}schema${directives}${body}`;
  if (kind === 'union') return `union ${name}${directives}${links.length === 0 ? '' : ` = ${links.join(' | ')}`}`;
  const interfaces = links.length === 0 ? '' : ` implements ${links.join(' & ')}`;
  return `${kind === 'object' ? 'type' : kind} ${name}${interfaces}${directives}${body}`;
}

export function printDefinition(context: ValueContext, definition: Definition): string {
  return printDescription(definition, '') + printSignature(context, definition);
}

function needsSchemaBlock(schema: Schema): boolean {
  const isImplied = ROOT_OPERATIONS.every((operation) => {
    const usual = DEFAULT_ROOT_NAMES[operation];
    return rootType(schema, operation) === (schema.definitions.get(usual)?.kind === 'object' ? usual : undefined);
  });
  const { root } = schema;
  return root.directives.length > 0 || (root.members.length > 0 && (!isImplied || printDescription(root, '') !== ''));
}

/** The schema as sorted SDL that reads back to the same fingerprint, on any version of graphql. */
export function printSnapshot(schema: Schema): string {
  const header = [
    `${SNAPSHOT_COMMENT} v1. Commit this file; do not edit it.`,
    ...(schema.isForAudience ? [AUDIENCE_COMMENT] : []),
    ...(schema.lacks.length === 0 ? [] : [`${LACKS_COMMENT} ${schema.lacks.join(', ')}`]),
  ];
  const context = asWritten(schema);
  // Introspection and audiences can leave an entity without a key to show for it.
  const keyless = (schema.entities ?? []).filter(
    (name) => schema.definitions.get(name)?.directives.some(isKey) === false,
  );
  const entities = keyless.length === 0 ? [] : [createDefinition('union', '_Entity', { links: keyless })];
  const definitions = [...(needsSchemaBlock(schema) ? [schema.root] : []), ...schema.definitions.values(), ...entities];
  return `${[header.join('\n'), ...definitions.map((definition) => printDefinition(context, definition))].join('\n\n')}\n`;
}
