import type { DocumentNode } from 'graphql';
import { InputError, messageOf } from '../../support/errors';
import { collapseWhitespace, shorten } from '../../support/strings';
import { locateOffset, printLocation, printPosition, UNNAMED_SOURCE } from '../model/locate';
import type { SourceText } from '../model/schema';
import { parseWithNewerSyntax } from './newer-syntax';
import { closingQuotes } from './sdl-scanner';

/** How deep brackets may nest. Real schemas stay under ten; recursion is safe well beyond this limit. */
export const MAX_NESTING = 500;

/** Replaces strings and comments with spaces, so that every offset stays the same. */
export function blankStringsAndComments(body: string): string {
  const opening = /"""|"(?:[^"\\\n]|\\.)*"|#[^\r\n]*/g;
  const pieces: string[] = [];
  let position = 0;
  for (let match = opening.exec(body); match; match = opening.exec(body)) {
    let end = opening.lastIndex;
    if (match[0] === '"""') {
      const close = closingQuotes(body, end);
      end = close < 0 ? body.length : close + 3;
    }
    pieces.push(body.slice(position, match.index), ' '.repeat(end - match.index));
    position = opening.lastIndex = end;
  }
  return pieces.join('') + body.slice(position);
}

function assertNestingWithinLimit(source: SourceText): void {
  let depth = 0;
  for (const match of blankStringsAndComments(source.body).matchAll(/[[\]{}]/g)) {
    depth += match[0] === '[' || match[0] === '{' ? 1 : -1;
    if (depth > MAX_NESTING) {
      throw new InputError(
        `${printPosition(locateOffset(source, match.index))} nests brackets more than ${MAX_NESTING} deep, which is the limit.`,
        'Check that this is the file you meant.',
      );
    }
  }
}

export function assertNoConflictMarkers(source: SourceText): void {
  const marker = /^<{7} [^]*?^={7}\r?$[^]*?^>{7} /m.exec(source.body);
  if (!marker) return;
  throw new InputError(
    `${printLocation(locateOffset(source, marker.index))} holds git conflict markers.`,
    'Resolve the conflict, then run again.',
  );
}

function syntaxError(source: SourceText, error: unknown): InputError {
  assertNoConflictMarkers(source);
  const offset = (error as { positions?: readonly number[] }).positions?.[0];
  const where = offset === undefined ? (source.file ?? UNNAMED_SOURCE) : printPosition(locateOffset(source, offset));
  const endsEarly = offset !== undefined && offset >= source.body.trimEnd().length;
  return new InputError(
    `${where} is not valid GraphQL. ${shorten(collapseWhitespace(messageOf(error)), 300)}`,
    endsEarly ? 'The file seems cut short: restore the rest of it.' : 'Correct it, then run again.',
  );
}

/** Parses with graphql-js. If that fails, it tries again on the text that `repair` returns, which must be as long. */
export function parseDocument(source: SourceText, repair?: (body: string) => string): DocumentNode {
  assertNestingWithinLimit(source);
  try {
    return parseWithNewerSyntax(source.body);
  } catch (error) {
    const repaired = repair?.(source.body) ?? source.body;
    if (repaired === source.body) throw syntaxError(source, error);
    try {
      return parseWithNewerSyntax(repaired);
    } catch (laterError) {
      throw syntaxError(source, laterError);
    }
  }
}
