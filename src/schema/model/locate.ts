import { memoized } from '../../support/collections';
import type { SchemaElement } from './coordinate';
import {
  type Definition,
  definitionKey,
  type ElementBase,
  type Schema,
  type SourceDefinition,
  type SourceText,
} from './schema';

export interface Location {
  file: string;
  line: number;
  column: number;
}

/** The name of text that came from no file. */
export const UNNAMED_SOURCE = 'GraphQL request';

const lineStarts = memoized(({ body }: SourceText): number[] => {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  if (body.includes('\r')) while (lineEnd.test(body)) starts.push(lineEnd.lastIndex);
  else for (let end = body.indexOf('\n'); end >= 0; end = body.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
});

export function locateOffset(source: SourceText, offset: number): Location {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return {
    file: source.file ?? UNNAMED_SOURCE,
    line: low + 1 + (source.linesBefore ?? 0),
    column: offset - (starts[low] ?? 0) + 1,
  };
}

function locateIn({ source, baseOffset = 0 }: SourceDefinition, { offset }: ElementBase): Location | undefined {
  return source && offset >= 0 ? locateOffset(source, baseOffset + offset) : undefined;
}

const membersByName = memoized(({ members }: Definition) => new Map(members.map((member) => [member.name, member])));

export function locate(schema: Schema, { definition, member, argument }: SchemaElement): Location | undefined {
  const parts = schema.parts.get(definitionKey(definition)) ?? [];
  if (!member) {
    const part = parts.find(({ isExtension }) => !isExtension) ?? parts[0];
    return part && locateIn(part, part.definition);
  }
  for (const part of parts) {
    const written = membersByName(part.definition).get(member.name);
    const element = argument ? written?.args.find(({ name }) => name === argument.name) : written;
    if (element) return locateIn(part, element);
  }
  // Without a `schema` block, a root operation is located at its type, such as `type Query`.
  const implied = definition.kind === 'schema' ? schema.definitions.get(member.type) : undefined;
  return implied && locate(schema, { definition: implied });
}

export function printLocation({ file, line }: Location): string {
  return `${file}:${line}`;
}

export const printPosition = (location: Location): string => `${printLocation(location)}:${location.column}`;

/** `file:line:column` for an error message, or only the file if the source has no positions. */
export function describePlace(part: SourceDefinition, element: ElementBase): string {
  const location = locateIn(part, element);
  return location ? printPosition(location) : (part.source?.file ?? 'the schema');
}
