import type { DocumentNode } from 'graphql';
import { parseDocument } from '../../schema/parse/parse-document';
import { InputError } from '../../support/errors';
import { graphql } from '../../support/lazy';

// A literal may be anybody's data, so it is dropped before anything is kept or shown.

/** Stands for a value that a tracer has hidden, which may be any that fits. */
const MASKED = '_MASKED_';

const TOKEN = /"""|"(?:[^"\\\n]|\\.)*"|#[^\n\r]*|[_A-Za-z]\w*|-?\d[\d.]*(?:[eE][+-]?\d+)?|[?*]/g;

/** The text with `""` for each string and `0` for each number, and without comments. */
export function maskLiterals(query: string): string {
  let result = '';
  let position = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(query); match; match = TOKEN.exec(query)) {
    const [token] = match;
    if (/^[_A-Za-z]/.test(token)) continue;
    if (token === '"""') {
      let close = query.indexOf('"""', TOKEN.lastIndex);
      while (close > 0 && query[close - 1] === '\\') close = query.indexOf('"""', close + 3);
      TOKEN.lastIndex = close < 0 ? query.length : close + 3;
    }
    result +=
      query.slice(position, match.index) +
      (token[0] === '"' ? ' "" ' : token[0] === '#' ? '' : token === '?' || token === '*' ? ` ${MASKED} ` : ' 0 ');
    position = TOKEN.lastIndex;
  }
  return result + query.slice(position);
}

/** A masked request in one spelling, without aliases. Nothing if it is no request. */
export function plainRequest(masked: string): string | undefined {
  const { print, stripIgnoredCharacters, visit } = graphql();
  try {
    const document = parseDocument({ file: undefined, body: masked });
    if (!document.definitions.some((node) => 'operation' in node)) return undefined;
    const plain = visit(document, {
      Field: { leave: (node) => ({ ...node, alias: undefined }) },
      BooleanValue: { leave: (node) => ({ ...node, value: true }) },
    });
    return stripIgnoredCharacters(print(plain));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A hidden value becomes a variable that nobody declares, which counts for all that it could hold. */
export function parseRequest(text: string): DocumentNode {
  const { Kind, parse, visit } = graphql();
  const document = parse(text);
  if (!text.includes(MASKED)) return document;
  return visit(document, {
    EnumValue: ({ value }) =>
      value === MASKED ? { kind: Kind.VARIABLE, name: { kind: Kind.NAME, value } } : undefined,
  });
}
