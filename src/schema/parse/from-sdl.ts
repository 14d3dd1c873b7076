import type { ParsedSource, SourceDefinition, SourceText } from '../model/schema';
import { readSnapshotHeader } from '../model/snapshot';
import type { DefinitionStore } from './definition-store';
import { definitionsFromDocument } from './from-document';
import { blankStringsAndComments, parseDocument } from './parse-document';
import { readSdl } from './sdl-reader';

const KEYWORD = '(?:type|interface|union|enum|input|scalar|directive|schema|extend)\\b';
const LEGACY_IMPLEMENTS = new RegExp(
  `(?<=\\b(?:type|interface)\\s+\\w+\\s+implements\\s+)\\w+(?:[\\s,&]+(?!${KEYWORD})\\w+)+`,
  'g',
);

/** Respells `type Query {}` and `implements A, B` from before the 2018 spec, keeping every offset. */
function modernizeLegacySyntax(body: string): string {
  const code = blankStringsAndComments(body);
  const edits: [offset: number, character: string][] = [];
  for (const { 0: list, index } of code.matchAll(LEGACY_IMPLEMENTS)) {
    for (const gap of list.matchAll(/[\s,&]+/g)) if (!gap[0].includes('&')) edits.push([index + gap.index, '&']);
  }
  let parentheses = 0;
  let braces = 0;
  for (const { 0: token, index } of code.matchAll(/\{[\s,]*\}|[{}()]/g)) {
    if (token === '(' || token === ')') parentheses += token === '(' ? 1 : -1;
    else if (token === '{' || token === '}') braces += token === '{' ? 1 : -1;
    else if (parentheses === 0 && braces === 0) edits.push([index, ' '], [index + token.length - 1, ' ']);
  }
  let result = '';
  for (const [offset, character] of edits.sort(([a], [b]) => a - b)) {
    result += body.slice(result.length, offset) + character;
  }
  return result + body.slice(result.length);
}

/** Parses SDL with graphql-js. Exported for the test that checks that `readSdl` gives the same. */
export function parseSdl(source: SourceText): SourceDefinition[] {
  const isBlank = !/^[ \t,\uFEFF]*[^ \t\r\n,\uFEFF#]/m.test(source.body.replace(/[\u2028\u2029]/g, '?'));
  return isBlank ? [] : definitionsFromDocument(parseDocument(source, modernizeLegacySyntax), source);
}

export function sourceFromSdl(source: SourceText, store?: DefinitionStore): ParsedSource {
  const parts = readSdl(source, store) ?? parseSdl(source);
  return { parts, ...readSnapshotHeader(source.body, parts) };
}
