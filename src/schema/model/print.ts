import { memoized } from '../../support/collections';
import { flatten } from '../../support/words';
import { type Definitions, rememberAgainst } from './against-definitions';
import { deletionDateOf, isDeletionDate } from './deletion-date';
import { asReceived, asWritten, printApplied, printDefault, type ValueContext } from './normalize-value';
import { DEFAULT_DEPRECATION, type Definition, type Element, type Member } from './schema';

// Fingerprints are hashes of this text and changelogs store them, so a change here is a change of format.

export function printDescription({ description }: Element, indent: string): string {
  if (description === undefined) return '';
  const trimmed = description.trim();
  // Nearly all need neither flattening nor escapes, and one search tells.
  if (trimmed !== '' && !/[^ !#-[\]-~]| {2}/.test(trimmed)) return `${indent}"${trimmed}"\n`;
  const text = flatten(trimmed);
  return text === '' ? '' : `${indent}${JSON.stringify(text)}\n`;
}

function printDirectives(context: ValueContext, { directives }: Element): string {
  if (directives.length === 0) return '';
  const applied = directives.some(isDeletionDate) ? directives.filter((each) => !isDeletionDate(each)) : directives;
  return applied.length === 0 ? '' : ` ${printApplied(context, applied).join(' ')}`;
}

function printDeprecation(member: Member): string {
  const { deprecation } = member;
  if (deprecation === undefined) return '';
  const date = deletionDateOf(member);
  if (date !== undefined)
    return ` @deprecated(reason: ${JSON.stringify(deprecation)}, deletionDate: ${JSON.stringify(date)})`;
  return deprecation === DEFAULT_DEPRECATION ? ' @deprecated' : ` @deprecated(reason: ${JSON.stringify(deprecation)})`;
}

function printLines(context: ValueContext, members: readonly Member[], indent: string): string {
  const deeper = `${indent}  `;
  // `join` makes one string, where `+` would keep every piece alive for the collector to copy.
  return `\n${members.map((member) => printMember(context, member, deeper)).join('\n')}\n${indent}`;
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

const hasDefaults = memoized(({ members }: Definition) =>
  members.some(({ defaultValue }) => defaultValue !== undefined),
);

const inSnapshot = new WeakSet<Definition>();

const printWritten = rememberAgainst((definitions, definition: Definition) => {
  inSnapshot.add(definition);
  // Only a value that is read against a definition with defaults can spell one out.
  let isAsReceived = true;
  const get = (name: string): Definition | undefined => {
    const consulted = definitions.get(name);
    if (consulted && hasDefaults(consulted)) isAsReceived = false;
    return consulted;
  };
  const text = printDefinition(asWritten({ definitions: { get } }), definition);
  return { text, isAsReceived };
});

/** A definition as a snapshot has it. */
export function snapshotText(definitions: Definitions, definition: Definition): string {
  return printWritten(definitions, definition).text;
}

/** What a fingerprint is the hash of. That is mostly the snapshot's text, which is then printed once for both. */
export function receivedText(definitions: Definitions, definition: Definition): string {
  const written = inSnapshot.has(definition) ? printWritten(definitions, definition) : undefined;
  return written?.isAsReceived ? written.text : printDefinition(asReceived({ definitions }), definition);
}
