import { describe, expect, test } from 'vitest';
import { listDeprecations, listUsedDeprecations } from '../../src/gate/list-deprecations';
import { assessed, contextOf, failingIn, schemaOf, trafficOf } from '../helpers/assessments';

// Today is 2030-03-31.
const deprecated = (reason) => (reason ? `@deprecated(reason: "${reason}")` : '@deprecated');
const since = (days, version) => {
  const deprecations = new Map(Object.entries(days));
  return { deprecations, deprecationsAsDated: deprecations, version };
};

/** What the gate says to the removal of `Query.b`. */
function removal(reason, policy, given = {}) {
  const deprecation = { allowRemoval: true, ...policy };
  const { changes, notices } = assessed(['a', `b: Int ${deprecated(reason)}`], ['a'], { deprecation, ...given });
  return { ...changes[0], notices };
}
const PASSES = { fails: false, objection: undefined, notices: [] };

describe('minDays', () => {
  const after = (day, minDays = 30) => removal('', { minDays }, { past: since({ 'Query.b': day }) });

  test('is over on its last day, and not the day before', () => {
    expect(after('2030-03-01')).toMatchObject({
      ...PASSES,
      deprecatedOn: '2030-03-01',
      accepted: { by: 'deprecation', reason: 'It was deprecated on 2030-03-01.' },
    });
    expect(after('2030-03-02')).toMatchObject({
      fails: true,
      blocker: 'waiting',
      objection:
        'It was deprecated on 2030-03-02 and `minDays` asks for 30 days, so it may be removed from 2030-04-01.',
    });
  });

  test('needs the day of the deprecation, unless it is 0', () => {
    expect(removal('', { minDays: 1 })).toMatchObject({
      blocker: 'unknown',
      objection: expect.stringContaining('asks for 1 day and the date is not known'),
    });
    expect(removal('', { minDays: 0 })).toMatchObject({ ...PASSES, accepted: { reason: 'It was deprecated.' } });
    expect(removal('', { minDays: 1 }, { failOn: 'used', operations: ['{ a }'] }).fails).toBe(false);
  });

  test('a day is told only for what is gone and was still deprecated', () => {
    const past = since({ 'Query.b': '2030-01-01' });
    const daysOf = (before, now) =>
      assessed(['a', before], ['a', ...now], { past }).changes.map(({ deprecatedOn }) => deprecatedOn);
    expect([daysOf('b', []), daysOf('b: Int @deprecated', ['b: ID @deprecated'])]).toEqual([[undefined], [undefined]]);
    const subgraph = (mark) => `type Query { a: B b: Int @deprecated ${mark} } type B @key(fields: "id") { id: ID! }`;
    expect(
      assessed(subgraph(''), subgraph('@inaccessible'), { past, deprecation: { allowRemoval: true } }).changes,
    ).toMatchObject([{ deprecatedOn: '2030-01-01', fails: false }]);
  });
});

describe('a promise', () => {
  const KEEP = { keepPromises: true };
  const UNTIL = 'Its deprecation promised that it stays until';

  test.each([
    ['Removal on 2030-04-01.', {}, 'waiting', `${UNTIL} 2030-04-01.`],
    [
      'Removal on 03/04/2030.',
      {},
      'unknown',
      'The date in its deprecation, 03/04/2030, is ambiguous. Write it as YYYY-MM-DD and publish that first.',
    ],
    [
      'Will be removed in version 2.0.',
      {},
      'unknown',
      `${UNTIL} version 2.0, and no version is known to compare with. Set \`version\`.`,
    ],
    [
      'Will be removed in version 2.0.',
      { version: 'next' },
      'unknown',
      `${UNTIL} version 2.0, and no version is known to compare with. Set \`version\`.`,
    ],
    [
      'Will be removed in version 2.0.',
      { past: since({}, '1.9') },
      'waiting',
      `${UNTIL} version 2.0, and this is 1.9. If it is meant for that one, set \`version\`.`,
    ],
  ])('"%s" with %j stops a removal, or without `keepPromises` warns', (reason, given, blocker, objection) => {
    expect(removal(reason, KEEP, given)).toMatchObject({ fails: true, blocker, objection, notices: [] });
    expect(removal(reason, KEEP, { ...given, failOn: 'used', operations: ['{ a }'] }).fails).toBe(true);
    expect(removal(reason, {}, given)).toMatchObject({
      fails: false,
      notices: [`Query.b may be removed too early. ${objection} With \`keepPromises\` this would fail.`],
    });
  });

  test.each([
    ['Removal on 2030-03-31.', {}],
    ['Removal on 03/04/2030.', { today: '2030-04-03' }],
    ['Will be removed in version 2.0.', { version: '2.0.0', past: since({}, '1.0') }],
    ['Use `a`.', {}],
  ])('"%s" with %j is kept', (reason, given) => {
    expect(removal(reason, KEEP, given)).toMatchObject(PASSES);
  });

  test('binds only under `keepPromises`, and an approval silences its warning', () => {
    const unused = { failOn: 'used', operations: ['{ a }'] };
    expect(removal('Removal on 2031-01-01.', { minDays: 1 }, unused).fails).toBe(false);
    expect(removal('', { ...KEEP, minDays: 1 }, unused).fails).toBe(false);
    expect(
      removal('Removal on 2031-01-01.', {}, { allow: [{ change: 'field-removed:Query.b', reason: 'Now.' }] }).notices,
    ).toEqual([]);
  });

  test('another date that is still to come gets a warning', () => {
    const reason = 'Migrate, as of 2031-01-01.';
    const notices = [
      'Query.b may be removed too early. Its deprecation names 2031-01-01, which is still to come. If that is a promise, write "Removal on YYYY-MM-DD".',
    ];
    expect([
      removal(reason, KEEP).notices,
      removal(reason, KEEP, { operations: ['{ b }'] }).notices,
      removal(reason, {}).notices,
    ]).toEqual([notices, notices, []]);
  });

  test('also holds for what goes with the element', () => {
    const run = (before, policy) =>
      assessed(before, 'type Query { a: Int }', {
        deprecation: { allowRemoval: true, ...policy },
        failOn: 'used',
        operations: ['{ a }'],
      });
    const [early, later, vague] = ['Removal on 2031-01-01.', 'Removal on 2032-01-01.', 'As of 2031-01-01.'].map(
      deprecated,
    );
    const withArguments = (mark) =>
      `type Query { a: Int b(x: Int ${mark}, y: Int ${mark === early ? later : ''}): Int @deprecated }`;
    expect(run(withArguments(early), KEEP).changes[0]).toMatchObject({
      fails: true,
      blocker: 'waiting',
      objection: `Query.b(x:) goes with it. ${UNTIL} 2031-01-01.`,
    });
    expect(run(withArguments(vague), KEEP).notices).toEqual([
      expect.stringMatching(/^Query\.b may be removed too early\. Query\.b\(x:\) goes with it\. Its deprecation names/),
    ]);

    const withType = (mark, other = '') =>
      `type Query { a: Int t: T @deprecated u: T @deprecated } type T ${other} { x: Int ${mark} }`;
    expect(failingIn(run(withType(early), KEEP))).toEqual(['T', 'T.x']);
    expect(run(withType(early), {}).notices).toEqual([
      expect.stringMatching(/^T may be removed too early\. T\.x goes with it\. .* would fail\.$/),
    ]);
    expect(
      [run(withType(vague), KEEP), run(withType('', vague), KEEP), run(withType('', vague), {})].map(
        ({ notices }) => notices.length,
      ),
    ).toEqual([1, 1, 0]);
    expect(run(withType(''), KEEP).changes.find(({ coordinate }) => coordinate === 'T').accepted).toEqual({
      by: 'deprecation',
      reason: 'Only deprecated elements led to it.',
    });
  });
});

describe('whenUnused', () => {
  const UNUSED = { whenUnused: true };

  test('stops what is in use, and what nothing can tell of', () => {
    expect(removal('', UNUSED, { operations: ['{ b }'] })).toMatchObject({
      fails: true,
      blocker: 'in-use',
      objection: 'It was deprecated, but is still in use, and `whenUnused` is set.',
    });
    expect(removal('', UNUSED)).toMatchObject({
      fails: true,
      blocker: 'unknown',
      objection: '`whenUnused` cannot tell who uses it. Set `usage` or `operations`.',
    });
    for (const given of [{ operations: ['{ a }'] }, { usage: {} }])
      expect(removal('', UNUSED, given)).toMatchObject(PASSES);
  });

  test('is advised where it is not set, and joins the other objections where it is', () => {
    expect(removal('', {}, { operations: ['{ b }'] }).notices).toEqual([
      'Query.b is still in use, and its removal passes as deprecated. With `whenUnused` this would fail.',
    ]);
    expect(removal('', { ...UNUSED, minDays: 1 }, { operations: ['{ b }'] })).toMatchObject({
      blocker: 'in-use',
      objection: expect.stringMatching(/is set\. It was deprecated, but `minDays`/),
    });
  });
});

test('a root goes only if each of its fields was deprecated, and nothing goes without `allowRemoval`', () => {
  const failing = (fields, deprecation) =>
    failingIn(assessed(`type Query { a: Int } type Mutation { ${fields} }`, 'type Query { a: Int }', { deprecation }));
  expect(failing('m: Int @deprecated n: Int', { allowRemoval: true })).not.toEqual([]);
  expect(removal('', { allowRemoval: false }).fails).toBe(true);
});

describe('the list of deprecations', () => {
  const FIELDS = {
    busy: `busy(x: Int @deprecated): Int ${deprecated('Use `a`.')}`,
    due: `due: Int ${deprecated('Removal on 2030-03-30.')}`,
    today: `today: Int ${deprecated('Removal on 2030-03-31.')}`,
    later: `later: Int ${deprecated('Removal on 2031-01-01.')}`,
    major: `major: Int ${deprecated('Will be removed in v3.')}`,
    minor: `minor: Int ${deprecated('Will be removed in v2.5.')}`,
    old: `old: Int ${deprecated('Will be removed in v2.')}`,
    vague: `vague: Int ${deprecated('Removal on 01/02/2030.')}`,
    hinted: `hinted: Int ${deprecated('As of 2031-01-01.')}`,
  };
  const SCHEMA = schemaOf(['a', ...Object.values(FIELDS)]);
  const byName = (list) => Object.fromEntries(list.map((each) => [each.coordinate.replace('Query.', ''), each]));
  const listed = (given, baseline = SCHEMA, current = SCHEMA) =>
    byName(listDeprecations(baseline, current, contextOf(given)));
  const deprecation = { allowRemoval: true, keepPromises: true, whenUnused: true };

  test('says what the gate would say to each removal', () => {
    const list = listed({
      deprecation,
      operations: ['query Z { busy }', 'query B { busy(x: 1) }'],
      past: since({ 'Query.due': '2030-01-01' }, '2.5'),
    });
    expect(
      Object.values(list).map(
        ({ coordinate, status, overdue }) => `${coordinate} ${status}${overdue ? ' overdue' : ''}`,
      ),
    ).toEqual(
      [
        'busy in-use',
        'busy(x:) in-use',
        'due removable overdue',
        'hinted removable',
        'later waiting',
        'major waiting',
        'minor removable',
        'old removable overdue',
        'today removable',
        'vague removable',
      ].map((text) => `Query.${text}`),
    );
    expect(list).toMatchObject({
      busy: {
        reason: 'Use `a`.',
        operations: ['B', 'Z'],
        uses: [{ operation: 'B', locations: expect.any(Array) }, { operation: 'Z' }],
        note: undefined,
        clients: undefined,
      },
      'busy(x:)': { reason: undefined, operations: ['B'], uses: [{ operation: 'B' }] },
      due: {
        since: '2030-01-01',
        removalDay: '2030-03-30',
        operations: undefined,
        uses: undefined,
        note: undefined,
        hasAmbiguousDate: false,
      },
      later: { note: 'Its deprecation promised that it stays until 2031-01-01.' },
      major: { removalVersion: '3' },
      vague: { hasAmbiguousDate: true, note: 'Its date, 01/02/2030, is ambiguous. Write it as YYYY-MM-DD.' },
      hinted: { hasAmbiguousDate: true, note: expect.stringMatching(/^Its deprecation names 2031-01-01/) },
    });
    expect(listed({ deprecation: { allowRemoval: true } })).toMatchObject({
      later: { status: 'removable', note: undefined },
      old: { overdue: false },
    });
    expect(listed({ deprecation, version: '4', usage: {} }).major).toMatchObject({
      status: 'removable',
      overdue: true,
    });
  });

  test('says what is missing where no policy lets it go', () => {
    const approval = 'It needs an approval, or `deprecation.allowRemoval`.';
    expect(listed()).toMatchObject({
      due: { status: 'unknown', note: approval },
      vague: { note: `${approval} Its date, 01/02/2030, is ambiguous. Write it as YYYY-MM-DD.` },
    });
    expect(listed({ operations: ['{ busy }'] })).toMatchObject({
      due: { status: 'waiting' },
      busy: { status: 'in-use', note: undefined },
    });
    expect(listed({ usage: {}, traffic: trafficOf({ '{ busy }': 2 }) })).toMatchObject({
      due: { status: 'waiting' },
      busy: { status: 'in-use', clients: [{ requests: 2 }] },
    });
    const now = schemaOf(['a', 'b: Int @deprecated', 'c: Int @deprecated']);
    expect(listed({ deprecation }, schemaOf(['a', 'b']), now)).toMatchObject({
      b: { note: 'Its deprecation is not published yet.' },
      c: { status: 'removable' },
    });
  });

  test('has types and their members apart', () => {
    const schema = schemaOf(
      `type Query { a: Int t: T k: K } type T @deprecated { x: Int ${deprecated('Removal on 2031-01-01.')} y: Int } type K { z: Int @deprecated w: Int }`,
    );
    const list = listed(
      { deprecation: { allowRemoval: true, whenUnused: true }, operations: ['query Q { t { y } }'] },
      schema,
      schema,
    );
    expect(Object.values(list).map(({ coordinate, status }) => `${coordinate} ${status}`)).toEqual([
      'K.z removable',
      'T in-use',
      'T.x removable',
    ]);
  });

  test('for a client has what it uses, the nearest removal first', () => {
    const context = contextOf({
      role: 'client',
      operations: ['query B { busy }', 'query A { busy major minor later due vague }', 'query A2 { busy }'],
    });
    const list = listUsedDeprecations(SCHEMA, context);
    expect(list.map(({ coordinate, earliestDay }) => [coordinate.slice('Query.'.length), earliestDay])).toEqual([
      ['vague', '2030-01-02'],
      ['due', '2030-03-30'],
      ['later', '2031-01-01'],
      ['minor', undefined],
      ['major', undefined],
      ['busy', undefined],
    ]);
    expect(list.at(-1)).toMatchObject({ status: 'in-use', operations: ['A', 'A2', 'B'] });
    expect(() => listUsedDeprecations(SCHEMA, contextOf({ role: 'client' }))).toThrow('needs operations');
  });
});
