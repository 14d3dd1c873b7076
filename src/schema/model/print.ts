import { memoized } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';
import { deletionDateOf, isDeletionDate } from './deletion-date';
import { type DefinitionLookup, memoizeByDefinitions } from './memoize-by-definitions';
import { asReceived, asWritten, printAppliedDirectives, printDefault, type ValueContext } from './normalize-value';
import { DEFAULT_DEPRECATION_REASON, type Definition, type ElementBase, type Member } from './schema';

// Fingerprints are hashes of this text and changelogs store them, so a change here is a change of format.

export function printDescription({ description }: ElementBase, indent: string): string {
  if (description === undefined) return '';
  const trimmed = description.trim();
  // Nearly every description needs neither collapsed white space nor escapes, and one search finds that out.
  if (trimmed !== '' && !/[^ !#-[\]-~]| {2}/.test(trimmed)) return `${indent}"${trimmed}"\n`;
  const text = collapseWhitespace(trimmed);
  return text === '' ? '' : `${indent}${JSON.stringify(text)}\n`;
}

function printDirectives(context: ValueContext, { directives }: ElementBase): string {
  if (directives.length === 0) return '';
  const applied = directives.some(isDeletionDate) ? directives.filter((each) => !isDeletionDate(each)) : directives;
  return applied.length === 0 ? '' : ` ${printAppliedDirectives(context, applied).join(' ')}`;
}

function printDeprecation(element: ElementBase): string {
  const { deprecation } = element;
  if (deprecation === undefined) return '';
  const date = deletionDateOf(element);
  if (date !== undefined)
    return ` @deprecated(reason: ${JSON.stringify(deprecation)}, deletionDate: ${JSON.stringify(date)})`;
  return deprecation === DEFAULT_DEPRECATION_REASON
    ? ' @deprecated'
    : ` @deprecated(reason: ${JSON.stringify(deprecation)})`;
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
  const { kind, name, members, relatedNames, oneOf, specifiedBy, repeatable } = definition;
  const lines = members.length === 0 ? '' : printLines(context, members, '');
  const directives =
    (oneOf ? ' @oneOf' : '') +
    (specifiedBy === undefined ? '' : ` @specifiedBy(url: ${JSON.stringify(specifiedBy)})`) +
    printDeprecation(definition) +
    printDirectives(context, definition);
  if (kind === 'directive') {
    return `directive ${name}${lines && `(${lines})`}${directives}${repeatable ? ' repeatable' : ''} on ${relatedNames.join(' | ')}`;
  }
  const body = lines && ` {${lines}}`;
  if (kind === 'schema') return `${body ? '' : 'extend '}schema${directives}${body}`;
  if (kind === 'union')
    return `union ${name}${directives}${relatedNames.length === 0 ? '' : ` = ${relatedNames.join(' | ')}`}`;
  const interfaces = relatedNames.length === 0 ? '' : ` implements ${relatedNames.join(' & ')}`;
  return `${kind === 'object' ? 'type' : kind} ${name}${interfaces}${directives}${body}`;
}

export function printDefinition(context: ValueContext, definition: Definition): string {
  return printDescription(definition, '') + printSignature(context, definition);
}

const hasDefaults = memoized(({ members }: Definition) =>
  members.some(({ defaultValue }) => defaultValue !== undefined),
);

const printedForSnapshot = new WeakSet<Definition>();

const printAsWritten = memoizeByDefinitions((definitions, definition: Definition) => {
  printedForSnapshot.add(definition);
  // `asWritten` and `asReceived` can print differently only if a value's input type or directive has defaults.
  let isAsReceived = true;
  const get = (name: string): Definition | undefined => {
    const consulted = definitions.get(name);
    if (consulted && hasDefaults(consulted)) isAsReceived = false;
    return consulted;
  };
  const text = printDefinition(asWritten({ definitions: { get } }), definition);
  return { text, isAsReceived };
});

/** The SDL of a definition in a snapshot file. */
export function snapshotText(definitions: DefinitionLookup, definition: Definition): string {
  return printAsWritten(definitions, definition).text;
}

/**
 * The text that is hashed for a definition's fingerprint. It usually equals `snapshotText`, and reuses that if it has
 * been printed already.
 */
export function fingerprintText(definitions: DefinitionLookup, definition: Definition): string {
  const written = printedForSnapshot.has(definition) ? printAsWritten(definitions, definition) : undefined;
  return written?.isAsReceived ? written.text : printDefinition(asReceived({ definitions }), definition);
}
