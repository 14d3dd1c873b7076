import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deprecatedElements } from '../../src/schema/deprecation/deprecated-elements';
import { diffSchemas } from '../../src/library';
import { removalPromiseOf } from '../../src/schema/deprecation/removal-promise';
import { versionNumbers } from '../../src/schema/deprecation/versions';
import { listDeprecations } from '../../src/gate/list-deprecations';
import { resolvePolicy } from '../../src/gate/options';
import { coordinateOf, memberAt } from '../../src/schema/model/coordinate';
import { graphql } from '../helpers/product';
import { ROOT } from '../helpers/root';
import { judge, modelOf } from '../helpers/traffic';

const deprecated = (reason: string, rest = '') =>
  `type Query { a: Int  old: Int @deprecated(reason: ${JSON.stringify(reason)}${rest}) }`;
const promisesIn = (sdl: string) =>
  Object.fromEntries(
    deprecatedElements(modelOf(sdl)).map((path) => [coordinateOf(path), removalPromiseOf(memberAt(path))]),
  );
const promised = (reason: string, rest = '') => promisesIn(deprecated(reason, rest))['Query.old'];

describe('reading', () => {
  test.each([
    'Use `a`. Removal on 2031-06-30 UTC.',
    'See https://example.com/2029-01-01-notes. Removal on 2031-06-30.',
    'Deprecated on 2029-01-01, and will be removed on 30 June 2031.',
    'Will be removed 30th of June, 2031',
    'No longer supported after June 30 2031',
    'Supported until 2031/06/30.',
    'On 2031-06-30, this field will be removed.',
    'It will not be removed before 2031-06-30.',
    'Sunset: 30/06/2031',
    'Will be removed on Monday, 30 June 2031',
    'Removal postponed to 2031-06-30.',
    'Removal postponed from 2020-01-01 to 2031-06-30.',
    'Removal on 2020-01-01 was pushed back until 30 June 2031.',
    'To be removed on 2031-06-30T00:00:00Z.',
  ])('a day: %s', (reason) => expect(promised(reason)).toEqual({ day: '2031-06-30' }));

  test.each([
    ['This field will be removed in Shop 3.24. Use `a`.', '3.24'],
    ['Will be removed in Shop v3.23.0.', '3.23.0'],
    ['Deprecated in 3.1, removed in 4.0', '4.0'],
    ['Removed in v5', '5'],
    ['Will be removed in @shop/sdk-s3@5.1.0.', '5.1.0'],
    ['Will be removed in API version 2031-04.', '2031-04'],
  ])('a version: %s', (reason, version) => expect(promised(reason)).toEqual({ version }));

  test.each([
    'Deprecated in 16.2.',
    'As of Shop 3.5, this is always null.',
    'Use `a`, available from version `2022-07`.',
    'Will be removed, see [the notes of it](https://example.com/removed-on/2031-06-30).',
    'The data was removed on 2020-01-01.',
    'Will be removed in 1.5 years.',
    'The deadline that it gives was moved to 2031-06-30.',
    'Will be removed in the near future.',
  ])('no promise: %s', (reason) => expect(promised(reason)).toEqual({}));

  test.each([
    ['Removed on 01/02/2031.', '2031-02-01'],
    ['Removal in Q2 2031.', '2031-06-30'],
    ['Will be removed in 2031.', '2031-12-31'],
    ['Will be removed at the end of 2031', '2031-12-31'],
    ['Will be removed in June 2031.', '2031-06-30'],
    ['Removal on 2031-02-30.', undefined],
    ['Removal on 2031-01-01. Removal on 2031-02-01.', '2031-02-01'],
  ])('no guess: %s', (reason, latest) => {
    const { day, ambiguousDate } = promised(reason);
    expect([day, ambiguousDate.latest]).toEqual([undefined, latest]);
  });

  test.each(['2031-12-25', '25/12/2031'])('deletionDate: %s', (date) => {
    expect(promised('Use a.', `, deletionDate: "${date}"`)).toEqual({ day: '2031-12-25' });
  });

  test.each(['before', 'after'])("every day in GitHub's schema (%s), and no other", (release) => {
    const sdl = readFileSync(`${ROOT}/node_modules/github-schema-${release}/schema.graphql`, 'utf8');
    const expected = {};
    const note = (coordinate, { directives, description }) => {
      const reason = directives.find(({ name }) => name.value === 'deprecated')?.arguments[0]?.value.value;
      const [, day] =
        /Removal on (\S+) UTC/.exec(reason ?? '') ??
        /Upcoming Change on (\S+) UTC[^]*will be removed/.exec(description?.value.replace(/\s+/g, ' ') ?? '') ??
        [];
      if (day) expected[coordinate] = { day };
    };
    for (const { name, fields, values } of graphql.parse(sdl).definitions) {
      for (const member of fields ?? values ?? []) {
        const coordinate = `${name.value}.${member.name.value}`;
        note(coordinate, member);
        for (const argument of member.arguments ?? []) note(`${coordinate}(${argument.name.value}:)`, argument);
      }
    }
    expect(Object.keys(expected).length).toBeGreaterThan(50);
    const found = Object.entries(promisesIn(sdl)).filter(([, promise]) => Object.values(promise).some(Boolean));
    expect(Object.fromEntries(found)).toEqual(expected);
  });
});

test.each([
  ['Removal on 2031-06-30.', 'Removal on 2031-06-29.', true],
  ['Removal on 2031-06-30.', 'Removal on 2031-07-01.', false],
  ['Removed in v3.10.', 'Removed in v3.9.', true],
  ['Removed in v3.9.', 'Removed in v3.10.', false],
  ['Removal on 2031-06-30.', 'Removal in March 2031.', true],
  ['Removal in Q4 2031.', 'Removal on 2031-06-30.', true],
  ['Removal in Q2 2031.', 'Removal on 2031-05-01.', false],
])('from "%s" to "%s" is dangerous: %s', (was, now, isDangerous) => {
  expect(judge(deprecated(was), deprecated(now)).some(({ level }) => level === 'dangerous')).toBe(isDangerous);
});

describe('keepPromises', () => {
  const deprecation = { allowRemoval: true, keepPromises: true };

  test.each([
    ['Removal on 2030-04-01.', {}, 'stays until 2030-04-01'],
    ['Removal on 2030-04-01.', { failOn: 'used', usage: {} }, 'stays until 2030-04-01'],
    ['Removal on 2030-03-31.', {}, undefined],
    ['Removal on 02/04/2030.', {}, 'is ambiguous'],
    ['Removal on 02/03/2030.', {}, undefined],
    ['Removed in v3.10.', { version: '3.9.0' }, 'stays until version 3.10'],
    ['Removed in v3.10.', { version: 'v3.10.0' }, undefined],
    ['Removed in v3.10.', {}, 'Set `version`'],
    ['Use a.', {}, undefined],
  ])('%s with %j', (reason, options, objection) => {
    const [removal] = judge(deprecated(reason), 'type Query { a: Int }', { options: { deprecation, ...options } });
    expect(removal).toMatchObject({ fails: !!objection, objection: objection && expect.stringContaining(objection) });
  });
});

const LATER = '@deprecated(reason: "Removal on 2999-01-01.")';

test.each([
  ['an argument', `old(x: Int ${LATER}): Int @deprecated }`],
  ['a field of its type', `old: Box @deprecated } type Box { x: Int ${LATER} }`],
  ['a field of a type that two lead to', `old: Box @deprecated older: Box @deprecated } type Box { x: Int ${LATER} }`],
])('a removal keeps the promise of what goes with it: %s', (_, rest) => {
  const report = (keepPromises) =>
    diffSchemas(`type Query { a: Int ${rest}`, 'type Query { a: Int }', {
      deprecation: { allowRemoval: true, keepPromises },
    });
  expect([true, false].map((keeps) => report(keeps).changes.some(({ fails }) => fails))).toEqual([true, false]);
  expect(report(false).warnings).toEqual([expect.stringMatching(/too early.*goes with it.*2999-01-01/)]);
});

test('a deprecated element that is removed while it is in use gets a warning', () => {
  const options = { deprecation: { allowRemoval: true }, operations: ['query Old { old }'] };
  const { warnings } = diffSchemas(deprecated('Use a.'), 'type Query { a: Int }', options);
  expect(warnings).toEqual([expect.stringMatching(/Query.old is still in use.*whenUnused/)]);
});

test('of two promised versions the later one counts, by its number', () => {
  expect(promised('Will be removed in v10. Will be removed in v9.').version).toBe('10');
});

test.each([
  ['i18n@4.9.0', [4, 9, 0]],
  ['@2fa/oauth-1.0@9', [9]],
  ['sdk-s3-v9.0.0', [9, 0, 0]],
  ['oauth-2 4.1', [4, 1]],
  ['e2e/v5', [5]],
  ['3.0.0-rc.1', [3, 0, 0]],
  ['2031-04', [2031, 4]],
  ['r12', [12]],
  ['i18n@next', []],
])('the version in %s is %j', (version, numbers) => expect(versionNumbers(version)).toEqual(numbers));

describe('a date that is not read as a promise', () => {
  const options = { deprecation: { allowRemoval: true, keepPromises: true } };
  const warningsFor = (sdl: string) => diffSchemas(sdl, 'type Query { a: Int }', options).warnings ?? [];

  test.each([
    ['Support ends on 2999-06-30.', '2999-06-30'],
    ['Expires 30 June 2999', '30 June 2999'],
    ['Removal on 2020-01-01. Partners have until 2999-06-30T00:00:00Z.', '2999-06-30'],
    ['Works through 2099.', '2099'],
    ['Support ended on 2020-01-01.', undefined],
    ['Gives at most 2048 items. See https://example.com/2999-01-01.', undefined],
  ])('%s', (reason, date) => {
    expect(warningsFor(deprecated(reason))).toEqual(date ? [expect.stringContaining(`names ${date},`)] : []);
  });

  test('gets a warning inside what is removed, and in the list', () => {
    const sdl = 'type Query { a: Int  old(x: Int @deprecated(reason: "Ends 2999-01-01.")): Int @deprecated }';
    expect(warningsFor(sdl)).toEqual([expect.stringMatching(/goes with it.*2999-01-01/)]);
    const context = { documents: [], today: '2030-01-01', options: resolvePolicy(options) };
    const noted = { status: 'removable', note: expect.stringContaining('2999-01-01') };
    expect(listDeprecations(modelOf(sdl), modelOf(sdl), context)).toMatchObject([noted, noted]);
  });
});
