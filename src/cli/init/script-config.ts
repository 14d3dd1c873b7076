import { type Addition, type ConfigText, Expression, isMapping, PACKAGE, UNKNOWN_KEYS, valueAt } from './config-text';
import { indentAt, indented, insertAt, insertInBraces, lineEnd, lineStart } from './insert-text';
import { dataOf, literalAt, type ObjectLiteral, parseScript, type Script, sourceOf } from './script-syntax';

export type Language = 'json' | 'javascript' | 'typescript';

const PRESET = new Expression('changelogPreset');
const LINE_WIDTH = 80;

interface Style {
  readonly quote: string;
  readonly step: string;
  /** After the last item of several lines. */
  readonly comma: string;
  readonly quotesKeys: boolean;
}

function trailingCommaOf({ extra }: ObjectLiteral): number | undefined {
  return typeof extra?.trailingComma === 'number' ? extra.trailingComma + 1 : undefined;
}

function styleOf(script: Script, language: Language): Style {
  const { text, program } = script;
  const samples = [script.root, literalAt(script, ['generates'])];
  const root = samples.find((object) => object && sourceOf(text, object).includes('\n')) ?? script.root;
  const first = root?.properties[0];
  const code = sourceOf(text, program?.body.find(({ type }) => type === 'ImportDeclaration') ?? root ?? {});
  return {
    quote: language === 'json' ? '"' : (/['"]/.exec(code.replace(/^\s*\/\/.*/gm, ''))?.[0] ?? "'"),
    step: indentAt(text, first?.start ?? 0).slice(indentAt(text, root?.start ?? 0).length) || '  ',
    comma: language === 'json' || (root && trailingCommaOf(root) === undefined) ? '' : ',',
    quotesKeys: language === 'json' || /^['"]\w+['"]/.test(sourceOf(text, first ?? {})),
  };
}

function printString(text: string, { quote }: Style): string {
  const json = JSON.stringify(text);
  return quote === '"' || text.includes("'") ? json : `'${json.slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** `room` is the width that is left at this depth. With `Infinity`, all is on one line. */
function printProperty(key: string, value: unknown, style: Style, room: number): string {
  if (key === UNKNOWN_KEYS && value instanceof Expression) return value.source;
  const name = style.quotesKeys || !/^[a-z_$][\w$]*$/i.test(key) ? printString(key, style) : key;
  return `${name}: ${printValue(value, style, room, name.length + 3)}`;
}

function printValue(value: unknown, style: Style, room: number, taken = 1): string {
  if (value instanceof Expression) return value.source;
  if (typeof value === 'string') return printString(value, style);
  const inner = room - style.step.length;
  const asLines = (items: string[]): string => `\n${indented(items.join(',\n'), style.step)}${style.comma}\n`;
  if (Array.isArray(value)) {
    const items = value.map((item) => printValue(item, style, inner));
    const line = `[${items.join(', ')}]`;
    return line.length + taken <= room && !line.includes('\n') ? line : `[${asLines(items)}]`;
  }
  if (!isMapping(value)) return JSON.stringify(value);
  const items = Object.entries(value).map(([key, item]) => printProperty(key, item, style, inner));
  if (items.length === 0) return '{}';
  return room === Infinity ? `{ ${items.join(', ')} }` : `{${asLines(items)}}`;
}

function importLine({ text, program }: Script, language: Language, style: Style): string {
  const last = program?.body.at(-1);
  const semicolon = last && !sourceOf(text, last).endsWith(';') ? '' : ';';
  const from = printString(PACKAGE, style);
  const isModule = program?.sourceType === 'module' || (language === 'typescript' && !text.includes('module.exports'));
  return isModule
    ? `import { preset as ${PRESET.source} } from ${from}${semicolon}`
    : `const { preset: ${PRESET.source} } = require(${from})${semicolon}`;
}

const sortsBeforeUs = (module: string): boolean => /^[^./]/.test(module) && module.replace(/^node:/, '@') < PACKAGE;

/** Puts the line among the imports of packages, in their order. `edited` differs from the script only further down. */
function withImport({ text, program }: Script, edited: string, line: string): string {
  const body = program?.body ?? [];
  const firstOther = body.findIndex(({ type }) => type !== 'ImportDeclaration');
  const previous = body
    .slice(0, firstOther)
    .findLast((node) => node.type === 'ImportDeclaration' && sortsBeforeUs(node.source.value));
  if (previous && lineEnd(text, previous.end ?? 0) < (body[firstOther]?.start ?? 0))
    return insertAt(edited, lineEnd(text, previous.end ?? 0), `\n${line}`);
  // A comment right above the first statement belongs to it, unless it speaks for the whole file.
  let start = body[0]?.start ?? 0;
  for (const comment of [...(body[0]?.leadingComments ?? [])].reverse()) {
    const isApart = /\n\s*\n/.test(text.slice(comment.end, start));
    if (isApart || /@ts-(no)?check|eslint-disable(?!-)|<reference|copyright|license/i.test(comment.value)) break;
    start = comment.start ?? 0;
  }
  return insertAt(edited, lineStart(text, start), firstOther === 0 ? `${line}\n\n` : `${line}\n`);
}

const holdsPreset = (value: unknown): boolean =>
  value === PRESET || (isMapping(value) && Object.values(value).some(holdsPreset));

export function readScript(text: string, language: Language): ConfigText {
  const script = parseScript(text, language === 'json');
  const style = styleOf(script, language);
  const data = script.root && dataOf(script, script.root);
  const ourImports = (script.program?.body ?? [])
    .map((statement) => sourceOf(text, statement))
    .flatMap(
      (source) => /^(?:import|const)([^=]*?)(?:from|= *require\()\s*.graphql-codegen-changelog/.exec(source)?.[1] ?? [],
    );

  function withAddition({ path, key, value }: Addition): string | undefined {
    const object = literalAt(script, path);
    // What a spread brings under these keys would be replaced by ours.
    const mayHide = ['generates', 'extensions'].includes(key) && valueAt(data, [...path, UNKNOWN_KEYS]) !== undefined;
    if (!object || mayHide) return undefined;
    const [open, close] = [object.start ?? 0, (object.end ?? 0) - 1];
    const firstItem = object.properties[0]?.start ?? undefined;
    const room = LINE_WIDTH - indentAt(text, open).length - style.step.length;
    const edited = insertInBraces(
      text,
      { open, close, firstItem, trailingComma: trailingCommaOf(object) },
      { ...style, lines: printProperty(key, value, style, room), inline: printProperty(key, value, style, Infinity) },
    );
    const whole = holdsPreset(value) ? withImport(script, edited, importLine(script, language, style)) : edited;
    return literalAt(parseScript(whole, language === 'json'), [...path, key]) ? whole : undefined;
  }

  return {
    data,
    // The type `CodegenConfig` refuses the name of a third party's preset.
    preset: language === 'typescript' || (language === 'javascript' && /CodegenConfig/.test(text)) ? PRESET : PACKAGE,
    isOurPreset(preset) {
      if (!(preset instanceof Expression)) return preset === PACKAGE;
      const name = preset.source.split(/\W/)[0] ?? '';
      return (
        preset.source.includes(PACKAGE) ||
        ourImports.some((names) => names.match(/\w+\b(?!\s*(:|as\b))/g)?.includes(name))
      );
    },
    with: withAddition,
    linesOf(mapping) {
      const lines = Object.entries(mapping).map(
        ([key, value]) => printProperty(key, value, style, LINE_WIDTH) + style.comma,
      );
      return [...(holdsPreset(mapping) ? [importLine(script, language, style), ''] : []), ...lines].join('\n');
    },
  };
}
