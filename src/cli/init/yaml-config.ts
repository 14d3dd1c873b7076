import { isDeepStrictEqual } from 'node:util';
import { type Document, isMap, isNode, parseDocument, stringify, visit, type YAMLMap } from 'yaml';
import { type Addition, type ConfigText, isMapping, PACKAGE, valueAt } from './config-text';
import { indented, insertAt, insertInBraces, lineEnd, lineStart } from './insert-text';

/** `${VARIABLE}` is filled in before the file is parsed. Its braces are hidden from us behind private characters. */
const parse = (text: string): Document =>
  parseDocument(
    text.replace(/\$\{([^{}\n]*)\}/g, (_, name: string) => `$\uE000${name}\uE001`),
    { merge: true },
  );
const withVariables = (text: string): string => text.replaceAll('\uE000', '{').replaceAll('\uE001', '}');

/** A copy in which an alias shares nothing with its anchor. */
function dataOf(document: Document): unknown {
  try {
    return document.errors.length > 0 ? undefined : JSON.parse(withVariables(JSON.stringify(document.toJS())));
  } catch {
    return undefined;
  }
}

const startOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[0] : undefined);
const endOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[1] : undefined);
const columnOf = (text: string, offset = 0): number => offset - lineStart(text, offset);

function styleOf(text: string, document: Document): { indent: number; indentSeq: boolean; singleQuote: boolean } {
  let indent: number | undefined;
  let singleQuote: boolean | undefined;
  visit(document, {
    Pair(_, { key, value }) {
      if (isMap(value) && !value.flow)
        indent ??= columnOf(text, startOf(value.items[0]?.key)) - columnOf(text, startOf(key));
    },
    Scalar(_, { type }) {
      if (type?.startsWith('QUOTE')) singleQuote ??= type === 'QUOTE_SINGLE';
    },
  });
  return {
    indent: indent !== undefined && indent > 0 ? indent : 2,
    indentSeq: !/^( *)[^\s#-].*:\s*\n\1- /m.test(text),
    singleQuote: singleQuote ?? false,
  };
}

/** Where the last value in a node ends. A block's own range may take in the comments that follow it. */
function lastValueEnd(node: unknown): number {
  let end = 0;
  if (isNode(node))
    visit(node, (_, inner) => {
      if (isNode(inner) && (!('items' in inner) || inner.flow)) end = Math.max(end, endOf(inner) ?? 0);
    });
  return end;
}

export function readYaml(text: string): ConfigText {
  const document = parse(text);
  const style = { ...styleOf(text, document), lineWidth: 0, aliasDuplicateObjects: false };
  const block = (value: unknown): string => stringify(value, style).trimEnd();

  function inserted(map: YAMLMap, item: Record<string, unknown>): string {
    const firstItem = startOf(map.items[0]?.key);
    if (!map.flow) {
      const end = lineEnd(text, text.slice(0, lastValueEnd(map)).trimEnd().length);
      return insertAt(text, end, `\n${indented(block(item), ' '.repeat(columnOf(text, firstItem)))}`);
    }
    const inline = stringify(item, { ...style, collectionStyle: 'flow' })
      .trim()
      .slice(1, -1)
      .trim();
    const braces = { open: startOf(map) ?? 0, close: (endOf(map) ?? 0) - 1, firstItem, trailingComma: undefined };
    if (firstItem === undefined) return insertAt(text, braces.open + 1, ` ${inline} `);
    return insertInBraces(text, braces, { lines: inline, inline, step: ' '.repeat(style.indent), comma: '' });
  }

  function withAddition({ path, key, value }: Addition): string | undefined {
    const map = path.length === 0 ? document.contents : document.getIn(path, true);
    const expected = dataOf(document);
    const parent = valueAt(expected, path);
    if (!isMapping(parent) || !isMap(map)) return undefined;
    parent[key] = value;
    const edited = inserted(map, { [key]: value });
    // An alias of this mapping, for one, would get the addition too.
    return isDeepStrictEqual(dataOf(parse(edited)), expected) ? edited : undefined;
  }

  return {
    data: dataOf(document),
    preset: PACKAGE,
    isOurPreset: (preset) => preset === PACKAGE,
    with: withAddition,
    linesOf: block,
  };
}
