import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { isRecord, unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { interpolation, yaml } from '../../support/lazy';

// YAML reads `2.0` as the number 2, and some of its parsers turn the 31st of February into a day in March.

const TEXT_OPTIONS = ['version', 'title', 'namespace', 'until'];

const wasCoerced = (key: string, value: unknown): value is number | Date =>
  TEXT_OPTIONS.includes(key) && (typeof value === 'number' || value instanceof Date);

/** How the config spells each value of this key that may have become `value`. */
function spellings(text: string, key: string, value: number | Date): string[] {
  const { parseDocument, visit, isAlias, isScalar } = yaml();
  const document = parseDocument(interpolation().env(text), { schema: 'failsafe' });
  const typed: string[] = [];
  visit(document, {
    Pair(_, pair) {
      const node = isAlias(pair.value) ? pair.value.resolve(document) : pair.value;
      if (isScalar(pair.key) && pair.key.value === key && isScalar(node) && node.type === 'PLAIN')
        typed.push(String(node.value));
    },
  });
  if (typeof value === 'number') return unique(typed.filter((spelling) => Number(spelling) === value));
  const rolledOver = (spelling: string): number => {
    const [year = 0, month = 0, day = 0] = spelling.split('-').map(Number);
    return Date.UTC(year, month - 1, day);
  };
  return unique(typed.filter((spelling) => rolledOver(spelling) === value.getTime()));
}

/** The options, with each text option that YAML turned into a number or a Date spelled as in the config file. */
export function restoreYamlSpelling<Options>(options: Options, configFile: string | undefined): Options {
  if (configFile === undefined || /\.([cm]?[jt]s|toml)$/.test(configFile)) return options;
  function restore(value: unknown, key: string): unknown {
    if (wasCoerced(key, value)) {
      const [typed = value, other] = spellings(readFileSync(configFile as string, 'utf8'), key, value);
      if (other === undefined) return typed;
      throw new InputError(
        `In ${basename(configFile as string)}, \`${key}\` must stand in quotes: ${String(typed)} and ${other} are read as the same.`,
      );
    }
    if (Array.isArray(value)) return value.map((item) => restore(item, ''));
    const isPlain = isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
    return isPlain
      ? Object.fromEntries(Object.entries(value).map(([name, item]) => [name, restore(item, name)]))
      : value;
  }
  return restore(options, '') as Options;
}
