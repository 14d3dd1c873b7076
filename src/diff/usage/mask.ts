import type { ASTVisitor, DocumentNode } from 'graphql';
import { parseWithNewerSyntax } from '../../schema/parse/newer-syntax';
import { parseDocument } from '../../schema/parse/parse-document';
import { closingQuotes } from '../../schema/parse/sdl-scanner';
import { InputError } from '../../support/errors';
import { graphql } from '../../support/lazy';
import { spreadArguments } from '../operations/fragment-arguments';

// A literal in a logged query may be personal data, so it is masked before anything is stored or shown.

/** Replaces the `?` or `*` that a tracer writes for a hidden value. The real value may be any that fits. */
const MASKED = '_MASKED_';

const TOKEN = /"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#[^\n\r]*|[_A-Za-z]\w*|-?\d[\d.]*(?:[eE][+-]?\d+)?|[?*]/g;

/** A parsed request takes some hundred bytes for each token. */
const MAX_TOKENS = 100_000;
const MAX_CHARACTERS = 2_000_000;
export const QUERY_LIMIT = 'the limit of 100,000 tokens or 2 MB';

function isWithinLimit(masked: string): boolean {
  if (masked.length <= MAX_TOKENS) return true;
  return (
    masked.length <= MAX_CHARACTERS && masked.replace(/\w+|""|\.{3}/g, 'x').replace(/[\s,]+/g, '').length <= MAX_TOKENS
  );
}

/** The text with `""` for each string and `0` for each number, and without comments. `undefined` past `QUERY_LIMIT`. */
export function maskLiterals(query: string): string | undefined {
  let result = '';
  let position = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(query); match; match = TOKEN.exec(query)) {
    const [token] = match;
    if (/^[_A-Za-z]/.test(token)) continue;
    if (token === '"""') {
      const close = closingQuotes(query, TOKEN.lastIndex);
      TOKEN.lastIndex = close < 0 ? query.length : close + 3;
    }
    result +=
      query.slice(position, match.index) +
      (token[0] === '"' ? ' "" ' : token[0] === '#' ? '' : token === '?' || token === '*' ? ` ${MASKED} ` : ' 0 ');
    position = TOKEN.lastIndex;
    if (result.length > MAX_CHARACTERS) return undefined;
  }
  result += query.slice(position);
  return isWithinLimit(result) ? result : undefined;
}

/**
 * Normalizes a masked request: no aliases or needless spaces, and every boolean `true`. Returns `undefined` if the text
 * does not parse or has no operation.
 */
export function normalizeRequest(masked: string): string | undefined {
  const { print, stripIgnoredCharacters, visit } = graphql();
  try {
    const document = parseDocument({ file: undefined, body: masked });
    if (!document.definitions.some((node) => 'operation' in node)) return undefined;
    const plain: ASTVisitor = {
      Field: { leave: (node) => ({ ...node, alias: undefined }) },
      BooleanValue: { leave: (node) => ({ ...node, value: true }) },
      // graphql 16 neither visits nor prints the arguments of a spread, so they are printed as part of its name.
      FragmentSpread: {
        leave(node) {
          const passed = spreadArguments(node).map((argument) => print(visit(argument, plain)));
          if (passed.length === 0) return undefined;
          const name = { ...node.name, value: `${node.name.value}(${passed.join()})` };
          return { ...node, arguments: undefined, name };
        },
      },
    };
    return stripIgnoredCharacters(print(visit(document, plain)));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * Parses a normalized request. A hidden value becomes an undefined variable, so it counts as any value that fits there.
 */
export function parseRequest(text: string): DocumentNode {
  const { Kind, visit } = graphql();
  const document = parseWithNewerSyntax(text);
  if (!text.includes(MASKED)) return document;
  const unmasked: ASTVisitor = {
    FragmentSpread: {
      leave: (node) => ({ ...node, arguments: spreadArguments(node).map((argument) => visit(argument, unmasked)) }),
    },
    EnumValue: ({ value }) =>
      value === MASKED ? { kind: Kind.VARIABLE, name: { kind: Kind.NAME, value } } : undefined,
  };
  return visit(document, unmasked);
}
