import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { markerFor } from '../../src/changelog/drafts/entry';
import { commandHelp, COMMANDS } from '../../src/cli/command-table';
import { optionsFromFlags } from '../../src/cli/flag-options';
import { OPTION_FLAGS, parseFlags } from '../../src/cli/flags';
import { assess, diff } from '../../src/gate/assess';
import { resolveSettings } from '../../src/project/options/settings';
import { OPTION_ROWS } from '../../src/project/options/table';
import { validateOptions } from '../../src/project/options/validate';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { ROOT } from '../helpers/root';

const fromFlags = (line: string) => optionsFromFlags(parseFlags(line.split(' '), COMMANDS.write.flags, 'write').flags);

test.each([
  ['--fail-on never --entry-version 2.0', { failOn: 'never', version: '2.0' }],
  ['--trunk a,b --trunk c --allow-missing-baseline', { trunk: ['a', 'b', 'c'], allowMissingBaseline: true }],
  ['--baseline {a,b}.gql,c.gql', { baseline: ['{a,b}.gql', 'c.gql'] }],
  ['--allow x:Y=One,two', { allow: [{ change: 'x:Y', reason: 'One,two' }] }],
  ['--rules field-added=ignore,type-added=safe', { rules: { 'field-added': 'ignore', 'type-added': 'safe' } }],
  ['--min-days 3 --when-unused', { deprecation: { allowRemoval: true, minDays: 3, whenUnused: true } }],
  ['--keep-promises', { deprecation: { keepPromises: true } }],
  ['--usage-days 7 --max-unreadable 0.5', { usage: { days: 7, maxUnreadable: 0.5 } }],
  ['--changeset api --report json=a,b.json', { reports: { json: 'a,b.json', changeset: { package: 'api' } } }],
  ['--ttl 5 --refresh', { cache: { ttl: 5, refresh: true } }],
])('%s sets its options', (line, options) => {
  expect(fromFlags(line)).toEqual({ ...options, request: {}, skipsCache: false });
});

test.each([
  ['--max-unreadable most', '`usage.maxUnreadable` must be a number, not "most".'],
  ['--report jsn=a', '`reports.jsn` is not an option here. Did you mean "json"?'],
  ['--rules field-added', '--rules takes RULE=LEVEL, not "field-added".'],
])('%s is refused', (line, message) => {
  expect(() => fromFlags(line)).toThrow(message);
});

test('a config must have the keys that a flag may leave out', () => {
  expect(() => validateOptions({ usage: { days: 7 } }, 'preset', 'X')).toThrow('In X, `usage.from` is missing.');
});

test('each option is in the manual, and each of its flags in the help', () => {
  const manual = readFileSync(`${ROOT}/docs/options.md`, 'utf8');
  expect(OPTION_ROWS.filter(([name]) => !new RegExp(`\`${name}[\`.]`).test(manual))).toEqual([]);
  const flags = OPTION_ROWS.flatMap(([, row]) => Object.keys(row.flags));
  expect(OPTION_FLAGS.map(({ name }) => name)).toEqual(flags);
  expect(flags.filter((name) => !commandHelp(COMMANDS.write).includes(`  --${name} `))).toEqual([]);
});

test("a draft's hash covers the hashed options that are set, and keeps its stored value", () => {
  const [before, after] = ['a: ID', 'a: ID b: ID'].map((fields) => schemaFromInput(`type Query { ${fields} }`, 'x'));
  function hashWith(extension, hashedOptions = {}) {
    const settings = resolveSettings({ extension });
    const assessment = assess(diff(before, after), { options: settings, documents: [], today: '2030-01-01' });
    const heading = { ...settings, date: '2030-01-01', hashedOptions: { ...settings.hashedOptions, ...hashedOptions } };
    return markerFor(assessment, heading, undefined).hash;
  }
  expect([hashWith({}), hashWith({ title: 'Spring', version: '2' })]).toEqual(['8ea33839', 'f493bd61']);
  expect(hashWith({ keepGoing: true, cache: false })).toBe(hashWith({}));
  expect(hashWith({}, { footer: 'Thanks' })).not.toBe(hashWith({}));
  expect(resolveSettings({ extension: { title: 'Spring', failOn: 'never' } }).hashedOptions).toEqual({
    title: 'Spring',
  });
});
