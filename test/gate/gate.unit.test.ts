import { describe, expect, test } from 'vitest';
import { hitsOf } from '../../src/gate/affected-clients';
import { approvalKey, changeOfKey, describeUnmatchedApprovals, isPlaceholder } from '../../src/gate/approvals';
import { changesToTell, diff, passes } from '../../src/gate/assess';
import { assessMerge, mapParents } from '../../src/gate/assess-merge';
import { breaksPassingAsUnused, bumpOf } from '../../src/gate/gate';
import { ignoresChanges, resolvePolicy } from '../../src/gate/options';
import { assessed, contextOf, failingIn, schemaOf, trafficOf } from '../helpers/assessments';

const coordinates = (changes) => changes.map(({ coordinate }) => coordinate);
const REMOVED = 'field-removed:Query.b';

describe('an approval', () => {
  const GIVEN = { change: REMOVED, reason: 'Not\n used.' };
  const gated = (...allow) => assessed(['a', 'b'], ['a'], { allow });

  test('accepts its change once, and is reported if it matches none', () => {
    const other = { change: 'field-removed:Query.z', reason: 'Old.' };
    expect(gated(GIVEN, { ...GIVEN, reason: 'Twice.' }, other)).toMatchObject({
      changes: [{ accepted: { by: 'approval', reason: 'Not used.' }, fails: false, objection: undefined }],
      usedApprovals: [approvalKey(GIVEN)],
      unmatchedApprovals: [other.change],
    });
    const both = ['b', 'a'].map((name) => ({ change: `field-removed:Query.${name}`, reason: 'Gone.' }));
    expect(assessed(['a', 'b', 'c'], ['c'], { allow: both }).usedApprovals).toEqual(both.map(approvalKey).reverse());
  });

  test.each([
    [
      { status: 'used', usedOn: '2029-01-01' },
      'Its approval was already used by the entry of 2029-01-01. To approve it again, give a new reason.',
    ],
    [
      { status: 'used', usedOn: '2029-01-01', serial: 1 },
      'Its approval was already used by the entry of 2029-01-01. Approve it again.',
    ],
    [
      { status: 'waiting' },
      'Its approval was already used by an earlier change, since the baseline holds that file. Approve it again.',
    ],
    [
      { until: '2030-03-30' },
      'Its approval expired after 2030-03-30. Move `until` to a later day, or undo the change.',
    ],
  ])('that is %j accepts nothing, but a new one beside it does', (state, objection) => {
    expect(gated({ ...GIVEN, ...state })).toMatchObject({ changes: [{ fails: true, objection }], usedApprovals: [] });
    expect(gated({ ...GIVEN, ...state }, GIVEN).changes).toMatchObject([{ fails: false, objection: undefined }]);
  });

  test('has a key that leads back to its change', () => {
    const change = 'applied-directive-removed:Query.a:@tag(name:"~x y")';
    expect(changeOfKey(approvalKey({ change, reason: 'Why.' }))).toBe(change);
  });

  test('has a reason of its own', () => {
    expect(['"Say why this is acceptable."', ' REASON ', 'A reason', ''].map(isPlaceholder)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test('that is not needed is named', () => {
    expect([['a'], ['a', 'b']].map(describeUnmatchedApprovals)).toEqual([
      'The approval of a matches no change and can be deleted from `allow`.',
      'The approvals of a and b match no change and can be deleted from `allow`.',
    ]);
  });
});

describe('failOn', () => {
  const BEFORE = 'type Query { gone: Int idle: Int e: E retyped: Int } enum E { X }';
  const AFTER = 'type Query { e: E retyped: String fresh: Int } enum E { X Y }';
  const operations = ['query Broken { gone }', 'query Affected { e retyped }'];

  test.each([
    ['breaking', ['Query.gone', 'Query.idle', 'Query.retyped'], []],
    ['dangerous', ['E.Y', 'Query.gone', 'Query.idle', 'Query.retyped'], []],
    ['used', ['Query.gone', 'Query.retyped'], ['Query.idle']],
    ['broken', ['Query.gone'], ['Query.idle', 'Query.retyped']],
    ['never', [], []],
  ])('%s', (failOn, failing, unused) => {
    const assessment = assessed(BEFORE, AFTER, { failOn, operations });
    expect([failingIn(assessment).sort(), passes(assessment)]).toEqual([failing, failOn === 'never']);
    expect(coordinates(breaksPassingAsUnused(assessment.changes, resolvePolicy({ failOn })))).toEqual(unused);
  });

  test('a change knows the operations that it breaks or affects, and a safe one has none', () => {
    const { changes } = assessed(BEFORE, AFTER, { operations });
    const names = (hits) => hits.map(({ operation }) => operation.name);
    const groupsOf = (some) => hitsOf(some).map(({ isBroken, hits }) => `${names(hits)} ${isBroken}`);
    expect([groupsOf(changes), groupsOf([])]).toEqual([['Broken true', 'Affected false'], []]);
    expect(changes.find(({ level }) => level === 'safe')).toMatchObject({
      hits: [],
      clients: [],
      isUsed: false,
      fails: false,
    });
    expect(changes.filter(({ isUsed }) => isUsed)).toHaveLength(3);
  });

  test('a removal passes as unused only where its use would have stopped it', () => {
    const unused = (options, extra = {}) =>
      breaksPassingAsUnused(
        assessed(['a', 'b: Int @deprecated'], ['a'], { ...options, ...extra, operations: ['{ a }'] }).changes,
        resolvePolicy(options),
      ).length;
    const deprecation = { allowRemoval: true, whenUnused: true };
    const allow = [{ change: REMOVED, reason: 'Gone.' }];
    expect([
      unused({ deprecation }),
      unused({ deprecation, failOn: 'never' }),
      unused({ deprecation }, { allow }),
    ]).toEqual([1, 0, 0]);
    expect([
      unused({ deprecation: { allowRemoval: true }, failOn: 'used' }),
      unused({ failOn: 'used' }, { allow }),
    ]).toEqual([0, 0]);
    expect(breaksPassingAsUnused(assessed(['a', 'b'], ['a'], { failOn: 'never' }).changes, resolvePolicy())).toEqual(
      [],
    );
  });

  test('an operation outside the audience is named only by a failure', () => {
    const seen = (fields) => ({ ...schemaOf(fields), isForAudience: true });
    const run = (failOn) =>
      assessMerge(
        [{ schema: seen(['a', 'b']), siblings: [] }],
        seen(['a']),
        contextOf({ failOn, operations: ['{ a }', 'query Staff { b hidden }'] }),
      );
    expect(run('used').changes).toMatchObject([{ fails: true, hits: [], objection: 'It is used by Staff.' }]);
    expect(run('never').changes).toMatchObject([{ objection: undefined }]);
  });
});

describe('traffic', () => {
  const gated = (requests, usage = {}, after = ['a'], given = {}) =>
    assessed(['a', 'b'], after, { failOn: 'used', usage, traffic: trafficOf(requests), ...given });

  test('makes a change used from `minRequests` on', () => {
    expect([4, 5].map((count) => failingIn(gated({ '{ b }': count }, { minRequests: 5 })))).toEqual([[], ['Query.b']]);
    expect(gated({ '{ a }': 9 }, { minRequests: 0 })).toMatchObject({
      changes: [{ fails: false, clients: [] }],
      trafficBasis: 'a month',
    });
    expect(gated({ '{ b }': 1 }).changes).toMatchObject([{ fails: true, clients: [{ name: 'web', requests: 1 }] }]);
  });

  test('names the clients of a new deprecation, and of no other safe change', () => {
    expect(
      gated({ '{ a b }': 3 }, {}, ['a: Int!', 'b: Int @deprecated']).changes.map(({ clients }) => clients.length),
    ).toEqual([0, 1]);
  });

  test('cannot show that nobody subscribes, if it holds no subscription', () => {
    const [before, after] = ['x: Int @deprecated y: Int', 'y: Int'].map(
      (fields) => `type Query { a: Int } type Subscription { ${fields} }`,
    );
    const run = (given) =>
      assessed(before, after, { failOn: 'used', usage: {}, traffic: trafficOf({ '{ a }': 1 }), ...given }).changes[0];
    const doubted = run();
    expect(doubted).toMatchObject({
      fails: true,
      blocker: 'unknown',
      objection: expect.stringMatching(/subscription/i),
    });
    expect(run({ deprecation: { allowRemoval: true, whenUnused: true } })).toMatchObject({
      fails: true,
      objection: doubted.objection,
    });
    const allow = [{ change: doubted.id, reason: 'Gone.' }];
    for (const given of [
      { failOn: 'breaking' },
      { allow },
      { rules: { 'field-removed': 'dangerous' } },
      { operations: ['subscription { x }'] },
    ])
      expect(run(given)).toMatchObject({ objection: undefined, blocker: undefined });
    expect(run({ allow: [{ ...allow[0], status: 'waiting' }] }).objection).toMatch(/Approve it again\. \S/);
  });
});

describe('known operations', () => {
  const errorOf = (before, after, given) => {
    try {
      return void assessed(before, after, given);
    } catch ({ message }) {
      return message;
    }
  };

  test.each([
    [{ role: 'client' }, '`role: client`', 'Point `documents` or `operations` at the files that hold your queries.'],
    [
      { failOn: 'broken', usage: {} },
      '`failOn: broken`',
      'Point `operations` or `documents` at your clients, or use `failOn: breaking`.',
    ],
    [
      { failOn: 'used' },
      '`failOn: used`',
      'Point `operations` or `documents` at your clients, or `usage` at their traffic, or use `failOn: breaking`.',
    ],
  ])('are needed under %j', (given, option, remedy) => {
    expect(errorOf(['a'], ['a'], given)).toBe(
      `${option} needs operations, and none were found, so nothing could ever fail. ${remedy}`,
    );
  });

  test('must fit the schema where a verdict rests on them', () => {
    const operations = ['query Lost { z }'];
    expect(errorOf(['a'], ['a'], { role: 'client', operations })).toMatch(
      /^`role: client` cannot tell what concerns this project.* Check that `schema` .*Lost/,
    );
    expect(errorOf(['a', 'b'], ['a', 'c'], { failOn: 'used', operations })).toMatch(
      /^`failOn: used` cannot judge the breaks.* Mend them first\. .*Lost/,
    );
    expect([
      errorOf(['a'], ['a', 'b'], { failOn: 'used', operations }),
      errorOf(['a', 'b'], ['a'], { operations }),
    ]).toEqual([undefined, undefined]);
  });

  test('an audience that sees nothing is an error', () => {
    const nothing = { ...schemaOf(['a']), definitions: new Map() };
    const merge = (before, after) => () => assessMerge([{ schema: before, siblings: [] }], after, contextOf());
    expect(merge(nothing, nothing)).toThrow('The audience sees nothing of the schema');
    expect(merge(nothing, schemaOf(['a']))).not.toThrow();
  });

  test('a client hears of all that they use, or used at its baseline, and an owner only of new deprecations', () => {
    const used = (given) => {
      const { uses, changes } = assessed(['a', 'b', 'c', 'd'], ['a: Int @deprecated', 'b: Int!', 'e'], {
        operations: ['query Now { a b d }'],
        ...given,
      });
      return coordinates(changes.filter(({ id }) => uses.users.has(id) || uses.broken.has(id)))
        .join(' ')
        .replaceAll('Query.', '');
    };
    expect([used(), used({ failOn: 'broken' }), used({ role: 'client' })]).toEqual(['a', 'a d', 'a b d']);
    const edited = assessed(['a', 'b'], ['a'], {
      role: 'client',
      operations: ['query Q { a }', 'query Same { a }'],
      previous: ['query Q { a b }', 'query Same { a }'],
    });
    expect([
      [...edited.uses.users.keys()],
      [...edited.uses.previous].map(({ name }) => name),
      failingIn(edited),
    ]).toEqual([[REMOVED], ['Q'], []]);
  });

  test('are affected by what the rules raise, and not by what they lower or ignore', () => {
    const impacts = (after, rules) =>
      assessed(['a', 'b'], after, { rules, operations: ['query Q { a b }'] }).impacts.map(
        ({ isBroken, changeGroups }) => [isBroken, coordinates(changeGroups.flat())],
      );
    const [narrowed, retyped] = [
      ['a: Int!', 'b'],
      ['a: String', 'b'],
    ];
    expect(
      ['breaking', 'dangerous', 'safe'].map((level) => impacts(narrowed, { 'field-type-changed': level })),
    ).toEqual([[[false, ['Query.a']]], [[false, ['Query.a']]], []]);
    expect([
      impacts(retyped, { 'field-type-changed': 'safe' }),
      impacts(retyped, { 'field-type-changed': 'ignore' }),
    ]).toEqual([[], []]);
    expect(impacts(['a: String'], { 'field-removed': 'safe', 'field-type-changed': 'safe' })).toEqual([
      [true, ['Query.b']],
    ]);
    expect(impacts(['a'], { 'field-removed': 'ignore' })).toEqual([[true, []]]);
  });
});

describe('levels', () => {
  const levels = (before, after, options) =>
    assessed(before, after, options).changes.map(({ coordinate, level }) => `${coordinate} ${level}`);
  const [WITH, WITHOUT] = ['type Query { a: Int t: T } type T { x: Int }', 'type Query { a: Int }'];

  test('under `compatibility: wire`, what breaks only generated code is safe', () => {
    const before = 'type Query { a: Int b: Int } scalar Unused';
    expect(levels(before, WITHOUT, { compatibility: 'wire' })).toEqual(['Query.b breaking', 'Unused safe']);
    expect(levels(before, WITHOUT, { rules: { 'field-added': 'safe' } })).toEqual([
      'Query.b breaking',
      'Unused breaking',
    ]);
  });

  test('a changed level drops the claim of what breaks, and a safe one its witness', () => {
    const removal = (level) => assessed(['a', 'b'], ['a'], { rules: { 'field-removed': level } }).changes[0];
    expect(
      ['breaking', 'dangerous', 'safe'].map(removal).map(({ breaks, witness }) => [breaks, Boolean(witness)]),
    ).toEqual([
      ['request', true],
      [undefined, true],
      [undefined, false],
    ]);
  });

  test('what follows from a change is lowered or ignored with it, but never raised', () => {
    const only = (rules, before = WITH, after = 'type Query { a: Int t: Int }') =>
      levels(before, after, { rules }).slice(1);
    expect(only({ 'type-removed': 'dangerous' })).toEqual(['T dangerous', 'T.x dangerous']);
    expect(only({ 'type-removed': 'ignore' })).toEqual([]);
    expect(only({ 'type-removed': 'safe', 'field-removed': 'dangerous' })).toEqual(['T safe', 'T.x dangerous']);
    expect(levels(WITHOUT, WITH, { rules: { 'type-added': 'breaking' } })).toEqual([
      'Query.t safe',
      'T breaking',
      'T.x safe',
    ]);
    expect(levels(WITHOUT, WITH, { rules: { 'field-added': 'ignore' } })).toEqual(['T safe']);
  });

  test('a pattern covers one name, or a directive, and no cause is left dangling', () => {
    const before = 'type Query { a: Int axb: Int ab(x: Int): Int } directive @beta on FIELD';
    const left = (...ignoreCoordinates) => coordinates(assessed(before, WITHOUT, { ignoreCoordinates }).changes).sort();
    expect(left(' Query.a**b(x:) ', '*')).toEqual([]);
    expect(left(' Query.ab(x:) ', 'Query.a.b', 'uery.axb', '*beta')).toEqual(['Query.ab', 'Query.axb']);
    const { changes } = assessed(WITH, WITHOUT, { rules: { 'type-removed': 'ignore', 'field-removed': 'breaking' } });
    expect(changes.map(({ coordinate, cause }) => [coordinate, cause])).toEqual([
      ['Query.t', undefined],
      ['T.x', undefined],
    ]);
  });

  test('only ignored changes are left untold, whatever the gate would ask for', () => {
    const policy = resolvePolicy({ role: 'client', ignoreCoordinates: ['Query.b'] });
    expect(coordinates(changesToTell(diff(schemaOf(['a', 'b', 'c']), schemaOf(['a'])), policy))).toEqual(['Query.c']);
    const policies = [
      {},
      { rules: { 'field-added': 'safe' } },
      { rules: { 'field-added': 'ignore' } },
      { ignoreCoordinates: ['X'] },
    ];
    expect(policies.map((options) => ignoresChanges(resolvePolicy(options)))).toEqual([false, false, true, true]);
  });

  test.each([
    [['a: Int @deprecated'], 'none'],
    [['"Words." a: Int @deprecated(reason: "Other.")'], 'patch'],
    [['"Words." a: Int @deprecated', 'b'], 'minor'],
    [['a'], 'minor'],
    [['b'], 'major'],
  ])('%j asks for the bump %s', (after, bump) => {
    expect(bumpOf(assessed(['a: Int @deprecated'], after).changes)).toBe(bump);
  });

  test('words that a rule raises are more than a patch', () => {
    expect(bumpOf(assessed(['a'], ['"Words." a: Int'], { rules: { 'description-added': 'dangerous' } }).changes)).toBe(
      'minor',
    );
  });
});

describe('a merge', () => {
  const parent = (fields, other, ancestors) => ({
    schema: schemaOf(fields),
    siblings: [{ schema: schemaOf(other), ancestors }],
  });
  const parentsOf = (base, ours, theirs) => {
    const ancestors = base ? [{ schema: schemaOf(base), siblings: [] }] : [];
    return [parent(ours, theirs, ancestors), parent(theirs, ours, ancestors)];
  };
  // We removed `a` and added `x`. They removed `b` and added `y`.
  const PARENTS = parentsOf([...'abc'], [...'bcx'], [...'acy']);
  const merged = (fields, given, claimed, parents = PARENTS) =>
    assessMerge(parents, schemaOf([...fields]), contextOf(given), claimed);

  test('is not blamed for what a parent did, but for what it takes from either', () => {
    expect(merged('cxy').changes).toEqual([]);
    expect(['cy', 'cx', 'xy'].map((fields) => failingIn(merged(fields)))).toEqual([
      ['Query.x'],
      ['Query.y'],
      ['Query.c'],
    ]);
    expect(merged('c').changes.map((change) => change.parent)).toEqual([undefined, PARENTS[1].schema]);
  });

  test('owns a change that its branch has approved', () => {
    expect(failingIn(merged('cxy', {}, new Set([REMOVED])))).toEqual(['Query.b']);
  });

  test('without a schema at the merge base, counts what one parent lacks as added by the other', () => {
    const parents = parentsOf(undefined, [...'ab'], [...'ac']);
    expect([merged('abc', {}, undefined, parents).changes, failingIn(merged('ac', {}, undefined, parents))]).toEqual([
      [],
      ['Query.b'],
    ]);
  });

  test('fails for a change that passes against only one parent', () => {
    const deprecation = { allowRemoval: true };
    const [plain, marked] = [
      ['a', 'b', 'c'],
      ['a', 'b: Int @deprecated', 'c: Int @deprecated'],
    ];
    for (const parents of [parentsOf(plain, marked, plain), parentsOf(plain, plain, marked)])
      expect(merged('a', { deprecation }, undefined, parents).changes.map(({ fails }) => fails)).toEqual([true, true]);
    expect(merged('a', { deprecation }, undefined, parentsOf(marked, marked, marked)).changes).toMatchObject([
      { fails: false },
      { fails: false },
    ]);
    expect(merged('a', {}, undefined, parentsOf(plain, plain, plain)).changes.map((change) => change.parent)).toEqual([
      undefined,
      undefined,
    ]);
  });

  test('joins what is known against each parent', () => {
    const allow = [...'yxz'].map((name) => ({ change: `field-removed:Query.${name}`, reason: 'Gone.' }));
    const operations = [
      'query Ours { x }',
      'query Theirs { y }',
      'query Both { c }',
      'query Neither { z }',
      'query Mended { id }',
    ];
    const result = merged(['id'], {
      allow,
      operations,
      role: 'client',
      previous: ['query Old { x }', 'query Older { y }'],
    });
    expect(result.usedApprovals).toEqual([allow[1], allow[0]].map(approvalKey));
    expect(result.unmatchedApprovals).toEqual([allow[2].change]);
    expect(result.impacts.map(({ operation }) => operation.name).sort()).toEqual(['Both', 'Ours', 'Theirs']);
    expect(result.warnings).toEqual([expect.stringContaining('Neither')]);
    for (const part of ['users', 'broken'])
      expect([...result.uses[part].keys()]).toEqual(expect.arrayContaining([allow[0].change, allow[1].change]));
    expect([...result.uses.previous].map(({ name }) => name)).toEqual(expect.arrayContaining(['Old', 'Older']));
    const early = (name) => ['a', `${name}: Int @deprecated(reason: "Removal on 2031-01-01.")`];
    expect(
      merged('a', { deprecation: { allowRemoval: true } }, undefined, parentsOf(['a'], early('x'), early('y'))).notices,
    ).toHaveLength(2);
  });

  test('has each of its schemas filtered for an audience', () => {
    const [{ schema, siblings }] = mapParents(PARENTS, () => 'seen');
    expect([schema, siblings]).toEqual(['seen', [{ schema: 'seen', ancestors: [{ schema: 'seen', siblings: [] }] }]]);
  });
});
