import { describe, expect, test } from 'vitest';
import { createEntry, markerFor } from '../../src/changelog/drafts/entry';
import { notesOf } from '../../src/changelog/text/note-pieces';
import { assess, diff } from '../../src/gate/assess';
import { listDeprecations, listUsedDeprecations } from '../../src/gate/list-deprecations';
import { resolvePolicy } from '../../src/gate/options';
import { renderAbort } from '../../src/report/abort';
import { annotationsOf } from '../../src/report/annotations';
import { MARKDOWN_FORMAT, renderDeprecations, textFormat } from '../../src/report/deprecations';
import { renderAnnotation } from '../../src/report/github';
import { qualityIssue } from '../../src/report/gitlab';
import { renderHtml } from '../../src/report/html/page';
import { renderMarkdownBody } from '../../src/report/markdown';
import { renderComment } from '../../src/report/pull-request-comment';
import { toReport } from '../../src/report/report';
import { NO_COLOURS } from '../../src/report/terminal-text';
import { renderText } from '../../src/report/text';
import { parseDocument } from '../../src/schema/parse/parse-document';
import { modelOf } from '../helpers/traffic';

const BEFORE = `type Query { boat(by: Search): Boat  dock: Dock }  input Search { text: ID  code: ID }
  type Boat { hull: String @deprecated(reason: "Use keel.")  name: String  rig: Rig }
  enum Rig { SLOOP }  type Dock { depth: Int  crane: Int }`;
const AFTER = `type Query { boat(by: Search): Boat  dock: Dock }  input Search { text: ID  code: ID @deprecated }
  type Boat { keel: String  name: String @deprecated(reason: "Use <b>title</b>.")  rig: Rig  year: Int }
  enum Rig { SLOOP KETCH }  type Dock { depth: Int @deprecated }`;
const PAGE =
  'query Page($by: Search) {\n  boat(by: $by) {\n    ...Parts\n    rig\n  }\n}\nfragment Parts on Boat {\n  hull\n  name\n}';

const documentsOf = (body: string, file = 'app.graphql') => [
  { document: parseDocument({ file, body }), source: { file, body } },
];
const contextOf = (text: string, options = {}) => ({
  options: resolvePolicy({ role: 'client', ...options }),
  documents: documentsOf(text),
  today: '2030-01-01',
});
const assessed = (text = PAGE, options = {}, more = {}) =>
  assess(diff(modelOf(BEFORE), modelOf(AFTER)), { ...contextOf(text, options), ...more });
const HEADING = { date: '2030-01-01' };

describe("a client's entry", () => {
  test('tells what its operations meet, folds what is near, and counts the rest', () => {
    expect(renderMarkdownBody(assessed())).toMatchInlineSnapshot(`
      "This project meets 1 breaking change, 1 dangerous change, 2 deprecations and 1 addition. 2 more do not concern it.

      ### Breaking

      - Field \`Boat.hull\` was removed, likely renamed to \`keel\`. It was deprecated: Use keel. It breaks \`Page\`.

      ### Dangerous

      - New enum value \`Rig.KETCH\`. \`Page\` can get it in an answer.

      ### Deprecated

      - \`Boat.name\`: Use &lt;b&gt;title&lt;/b&gt;. Used by \`Page\`.

      <details markdown="1">
      <summary>1 change that only a variable could carry</summary>

      - \`Search.code\`. A variable in \`Page\` could carry it.

      </details>

      ### Added

      <details markdown="1">
      <summary>1 addition to the types and fields that this project selects</summary>

      - \`Boat\`: \`year\`.

      </details>
      "
    `);
  });

  test('is one line if nothing concerns it', () => {
    const before = modelOf(BEFORE.replace('depth: Int', 'depth: Int tide: Int'));
    const assessment = assess(diff(before, modelOf(BEFORE.replace('rig: Rig', 'rig: Rig year: Int'))), contextOf(PAGE));
    expect(renderMarkdownBody(assessment)).toBe('Nothing concerns this project, out of 2 changes.\n');
    expect(notesOf(createEntry(markerFor(assessment, HEADING, undefined), assessment, HEADING))).toBe('');
    expect(renderComment([{ label: '', assessment }], 60_000)).toContain('no change concerns this project');
  });

  test('keeps the cause of an edit to an operation', () => {
    const mended = assessed(PAGE.replace('hull', 'keel'), {}, { previousDocuments: documentsOf(PAGE) });
    expect(mended.changes.some(({ fails }) => fails)).toBe(false);
    expect(renderMarkdownBody(mended)).toMatch(/`Boat.hull` was removed, likely renamed to `keel`.*`Page`/);
    expect(renderMarkdownBody(assessed(PAGE.replace('hull', '')))).not.toContain('hull');
  });

  test('has no text that a rewrite would take for a note, and changes with the names but not with the lines', () => {
    const hashOf = (text: string) => markerFor(assessed(text), HEADING, undefined).hash;
    expect(notesOf(createEntry(markerFor(assessed(), HEADING, undefined), assessed(), HEADING))).toBe('');
    expect(hashOf(`\n\n${PAGE}`)).toBe(hashOf(PAGE));
    expect(hashOf(PAGE.replace('  name\n', ''))).not.toBe(hashOf(PAGE));
  });
});

describe('a client is sent to its own line, and never told to undo or approve', () => {
  const outputs = {
    'the abort': () => renderAbort(assessed(), 'the snapshot', 'API.md').full,
    'the terminal': () => renderText(assessed(), NO_COLOURS),
    'the comment': () => renderComment([{ label: '', assessment: assessed(), approveFlags: [] }], 60_000),
    "GitHub's annotations": () =>
      annotationsOf(assessed(), []).map(renderAnnotation).join('').replaceAll(',line=', ':'),
    "GitLab's report": () =>
      annotationsOf(assessed(), [])
        .map((each) => qualityIssue(each, '', 'API.md'))
        .map(({ location, description }) => `${location.path}:${location.lines.begin} ${description}`)
        .join('\n'),
  };
  test.each(Object.keys(outputs))('in %s', (name) => {
    const text = outputs[name]();
    for (const part of ['app.graphql:8', 'Use keel.', 'likely renamed to `keel`']) expect(text).toContain(part);
    expect(text).not.toMatch(/undo|approve|--allow|Dock/i);
  });
});

test("a client's HTML page names operations, holds no line and shows a schema's text as text", () => {
  const html = renderHtml(assessed(), {});
  expect(html).toContain('It breaks <code>Page</code>.');
  expect(html).not.toMatch(/Dock|app\.graphql|schema:\d|<b>title/);
});

test('the JSON stays complete, and marks what concerns the client', () => {
  const usedBy = Object.fromEntries(
    toReport(assessed()).changes.map(({ coordinate, usedBy }) => [coordinate, usedBy?.[0].how]),
  );
  expect(usedBy).toEqual({
    'Boat.hull': 'broken',
    'Boat.keel': undefined,
    'Boat.name': 'written',
    'Boat.year': undefined,
    'Dock.crane': undefined,
    'Dock.depth': undefined,
    'Rig.KETCH': 'answer',
    'Search.code': 'variable',
  });
});

test.each([
  ['no operation', [], /needs operations/],
  ['only operations of another API', documentsOf('{ invoices { total } }'), /none of its operations fits/],
])('with %s, a client gets an error even if nothing has changed', (_, documents, message) => {
  const context = { ...contextOf(PAGE), documents };
  expect(() => assess(diff(modelOf(BEFORE), modelOf(BEFORE)), context)).toThrow(message);
  expect(() => listUsedDeprecations(modelOf(BEFORE), context)).toThrow(message);
});

test('an owner hears who uses a new deprecation, in the run and the comment but not in the entry', () => {
  const assessment = assessed(PAGE, { role: 'owner' });
  expect(renderText(assessment, NO_COLOURS)).toMatch(/Boat.name.*\n +Used by `Page`/);
  expect(renderComment([{ label: '', assessment }], 60_000)).toContain(
    '- `Boat.name` is now deprecated. Used by `Page`.\n\n- `Search.code` is now deprecated. A variable in `Page` could carry it.',
  );
  expect(renderMarkdownBody(assessment)).not.toContain('Used by');
});

describe('deprecations', () => {
  const schema = modelOf(`type Query { find(by: Search, sort: Sort = OLD): Int
      late: Int @deprecated(reason: "Removal on 2031-01-01.")  soon: Int @deprecated(reason: "Removal on 2030-02-01.")
      idle: Int @deprecated }
    input Search { text: ID  code: ID @deprecated  tag: ID @deprecated }  enum Sort { OLD @deprecated  NEW }`);
  const text =
    'query A {\n  late\n  soon\n  find(\n    by: {\n      code: 1\n    }\n  )\n}\nquery B($by: Search) { find(by: $by, sort: NEW) }';

  test('lists for a client only what it meets, the soonest first, with each place', () => {
    const listing = { deprecations: listUsedDeprecations(schema, contextOf(text)), isForClient: true };
    expect(renderDeprecations(listing, textFormat(NO_COLOURS))).toMatchInlineSnapshot(`
      "Written out in your operations (3)
        \`Query.soon\`: Removal on 2030-02-01.
            \`app.graphql:3\` in \`A\`
        \`Query.late\`: Removal on 2031-01-01.
            \`app.graphql:2\` in \`A\`
        \`Search.code\`
            \`app.graphql:6\` in \`A\`
            A variable in \`B\` could carry it.

      Not written out, but an operation can meet it (2)
        \`Search.tag\`
            A variable in \`B\` could carry it.
        \`Sort.OLD\`
            It applies to \`A\` through a default.

      This project meets 5 deprecations.
      "
    `);
    expect(renderDeprecations(listing, MARKDOWN_FORMAT)).toContain('- `Search.code`\n  - `app.graphql:6` in `A`\n');
  });

  test('tells an owner a certain use from a possible one', () => {
    const context = contextOf(text, { role: 'owner', deprecation: { allowRemoval: true, whenUnused: true } });
    const listing = { deprecations: listDeprecations(schema, schema, context), basis: '' };
    expect(renderDeprecations(listing, textFormat(NO_COLOURS))).toMatchInlineSnapshot(`
      "Can go today (2)
        Query.idle, Sort.OLD

      Still in use (3)
        Query.late
            Used by operation A. Promised for 2031-01-01.
        Query.soon
            Used by operation A. Promised for 2030-02-01.
        Search.code
            Used by operation A. A variable in B could carry it.

      May be in use (1)
        Search.tag
            A variable in B could carry it.

      6 deprecations. 
      "
    `);
  });
});

const entryFor = (before: string, after: string, text: string) =>
  renderMarkdownBody(assess(diff(modelOf(before), modelOf(after)), contextOf(text)));

test.each([
  [
    'a field that may now be null, and a deprecation',
    'type Query { b: Book } type Book { price: Int!  x: Int  idle: Int! }',
    'type Query { b: Volume } type Volume { price: Int  x: Int @deprecated(reason: "Soon.")  idle: Int }',
    '{ b { price x } }',
    /`Volume.price` changed type from `Int!` to `Int`.*`Volume.x`.*Soon/,
  ],
  [
    'a default, two types down from a new root',
    'schema { query: Root } type Root { b: B } type B { p(n: Int = 1): Int }',
    'type Query { b: C } type C { p(n: Int = 2): Int }',
    '{ b { p } }',
    /`C.p\(n:\)` changed its default from `1` to `2`/,
  ],
  [
    'an enum value',
    'type Query { e: E } enum E { X Y }',
    'type Query { e: F } enum F { X Z }',
    '{ e }',
    /`F.Y`.*`F.Z`/,
  ],
  [
    'a member of a union',
    'type Query { s: U } union U = A type A { id: ID }',
    'type Query { s: V } union V = A | Err type A { id: ID } type Err { id: ID }',
    '{ s { ... on A { id } } }',
    /Against the old type:.*`Err`/,
  ],
  [
    'an implementer',
    'type Query { s: A } type A { id: ID }',
    'type Query { s: I } interface I { id: ID } type A implements I { id: ID } type Err implements I { id: ID }',
    '{ s { id } }',
    /Against the old type:.*`Err`/,
  ],
])('a change of type does not hide %s', (_, before, after, text, expected) => {
  const entry = entryFor(before, after, text);
  expect(entry).toMatch(expected);
  expect(entry).not.toContain('Volume.idle');
});

test('what was removed from an answer is not said to come in one', () => {
  expect(entryFor('type Query { e: E } enum E { X Y }', 'type Query { e: E } enum E { X }', 'query Q { e }')).toContain(
    '`Q` will no longer get it in an answer.',
  );
});

describe("what Relay's compiler adds can break too", () => {
  const sdl =
    'type Query { b: B  node(id: ID!): Node } interface Node { id: ID } type B implements Node { id: ID  t(n: Int, e: E): ID } enum E { X Y }';
  const relay = `query Q { b { ...F @arguments(n: 1, e: Y) } }
    fragment F on B @refetchable(queryName: "R") @argumentDefinitions(n: { type: "Int" }, e: { type: "E" }) { t(n: $n, e: $e) }`;
  const judged = (after: string, text = relay) => assess(diff(modelOf(sdl), modelOf(after)), contextOf(text));
  test.each([
    ['a retyped argument', 'n: Int', 'n: String'],
    ['a removed enum value', 'X Y', 'X'],
    ['the field that refetches', 'node(id: ID!): Node', ''],
  ])('%s', (_, from, to) => {
    const { changes, warnings } = judged(sdl.replace(from, to));
    expect([changes.some(({ fails }) => fails), warnings]).toEqual([true, []]);
  });

  test('and an edit mends it', () => {
    const { changes } = judged(
      sdl.replace('n: Int', 'n: String'),
      relay.replace('n: 1', 'n: "1"').replace('"Int"', '"String"'),
    );
    expect(changes.map(({ fails }) => fails)).toEqual([false]);
  });
});
