import { memberAt, type SchemaElement } from '../../schema/model/coordinate';
import { capitalize, isInputRole, kindWithArticle, nounOf } from '../../schema/model/nouns';
import { DEFAULT_DEPRECATION_REASON } from '../../schema/model/schema';
import { printValue } from '../../schema/model/value';
import { type Phrase, quote, say, words } from '../../support/phrase';
import { shorten } from '../../support/strings';
import type { LocatedDifference } from './difference';
import type { Example, Message, Rule } from './rule';

// The catalogue of rules: one record for each kind of change, with its traits, explanation, example and message.
// A removal needs no example of its own: it undoes that of the rule which adds the same target.

const query = (fields: string, rest = ''): string => `type Query { ${fields} }${rest && `\n${rest}`}`;
const editFields = (before: string, after: string, rest = ''): Example => [query(before, rest), query(after, rest)];
const editRest = (fields: string, before: string, after: string): Example => [
  query(fields, before),
  query(fields, after),
];
const editFilter = (before: string, after: string): Example =>
  editRest('total(where: Filter): Int', `input Filter { ${before} }`, `input Filter { ${after} }`);

const KEY_FIELDS = '{ id: ID, slug: String }';
const DEPRECATED_FOR = (reason: string): string => `total: Int @deprecated(reason: "${reason}")`;
const BOOK_AND_FILM = 'type Book { id: ID }\ntype Film { id: ID }';
const NODE_AND_BOOK = 'interface Node { id: ID }\ntype Book implements Node { id: ID }';
const BOOK_ENTITY = (fields: string): string => `type Book @key(fields: "id") { id: ID!${fields} }`;
const SPECIFIED = (url: string): string => `scalar Date @specifiedBy(url: "https://example.com/${url}")`;

const added: Message = (subject, { now }) => (now ? say`${subject} was added as ${now}.` : say`${subject} was added.`);
const addedAsRequired: Message = (subject, { now }) => say`${subject} was added as ${now}, and is required.`;
const removed: Message = (subject) => say`${subject} was removed.`;
const retyped: Message = (subject, { was, now }) => say`${subject} changed type from ${was} to ${now}.`;
const directiveEdited: Message = (subject, { was, now }) => {
  if (!now) return say`${subject} no longer has ${was}.`;
  return was ? say`${subject} now has ${now} in place of ${was}.` : say`${subject} now has ${now}.`;
};
const literal = (text: string | undefined): string => JSON.stringify(text);

const INPUT_RETYPED =
  'Safe if it only loses a `!`. Otherwise a value or a variable of the old type is refused, even where a literal still coerces.';
const UNREACHED = 'Where no operation reaches it, only generated code breaks.';

export const RULES = {
  'type-added': {
    traits: { action: 'adds', target: 'type' },
    level: 'safe',
    explanation: 'A new type. Its members are listed too, each with this change as its cause.',
    example: editRest('total: Int', '', 'scalar Date'),
    message: added,
  },
  'type-removed': {
    traits: { action: 'removes', target: 'type' },
    level: 'breaking',
    explanation: `A fragment or variable that names the type is refused. ${UNREACHED}`,
    message: removed,
  },
  'type-kind-changed': {
    traits: { action: 'edits', target: 'kind' },
    level: 'breaking',
    explanation:
      'The type keeps its name but is another kind of type. An object type that becomes an interface is only dangerous: requests stay valid, but `__typename` has new values.',
    example: editRest('count(state: State): Int', 'scalar State', 'enum State { OPEN }'),
    message: (_, { coordinate, was, now }) =>
      say`${coordinate} changed from ${words(kindWithArticle(was))} to ${words(kindWithArticle(now))}.`,
  },
  'root-added': {
    traits: { action: 'adds', target: 'root' },
    level: 'safe',
    explanation: 'The schema accepts a new kind of operation.',
    example: editRest('total: Int', '', 'type Mutation { reset: Boolean }'),
    message: (_, { path, now }) => say`The ${words(path.member?.name ?? '')} root ${now} was added.`,
  },
  'root-removed': {
    traits: { action: 'removes', target: 'root' },
    level: 'breaking',
    explanation: 'Every operation of this kind is refused.',
    message: (_, { path, was }) => say`The ${words(path.member?.name ?? '')} root ${was} was removed.`,
  },
  'root-changed': {
    traits: { action: 'retypes', target: 'root' },
    level: 'breaking',
    explanation: 'Another type is the root, so a fragment on the old one is refused.',
    example: [query('total: Int'), 'schema { query: Root }\ntype Root { total: Int }'],
    message: (_, { path, was, now }) => say`The ${words(path.member?.name ?? '')} root changed from ${was} to ${now}.`,
  },
  'field-added': {
    traits: { action: 'adds', target: 'field' },
    level: 'safe',
    explanation: 'No old operation selects the new field.',
    example: editFields('total: Int', 'total: Int, average: Float'),
    message: added,
  },
  'field-removed': {
    traits: { action: 'removes', target: 'field' },
    level: 'breaking',
    explanation: `An operation that selects the field is refused. ${UNREACHED}`,
    message: removed,
  },
  'field-type-changed': {
    traits: { action: 'retypes', target: 'field' },
    level: 'breaking',
    explanation:
      'A response may fall outside the old type. Gaining a `!` is safe, unless a query can merge the field with a same-named one that now differs in shape: then it is dangerous. If every answer still fits the old type, as from `String` to an enum, only generated code breaks.',
    example: editFields('total: Int!', 'total: Int'),
    message: retyped,
  },
  'argument-added': {
    traits: { action: 'adds', target: 'argument' },
    level: 'safe',
    explanation: 'An optional argument of a field or directive, or any argument of a new one.',
    example: editFields('total: Int', 'total(year: Int): Int'),
    message: added,
  },
  'required-argument-added': {
    traits: { action: 'requires', target: 'argument' },
    level: 'breaking',
    explanation: 'No old operation passes the argument, so each use of the field or directive is refused.',
    example: editFields('total: Int', 'total(year: Int!): Int'),
    message: addedAsRequired,
  },
  'argument-removed': {
    traits: { action: 'removes', target: 'argument' },
    level: 'breaking',
    explanation: `An operation that passes the argument is refused. ${UNREACHED}`,
    message: removed,
  },
  'argument-type-changed': {
    traits: { action: 'retypes', target: 'argument' },
    level: 'breaking',
    explanation: INPUT_RETYPED,
    example: editFields('title(id: String!): String', 'title(id: ID!): String'),
    message: retyped,
  },
  'input-field-added': {
    traits: { action: 'adds', target: 'input field' },
    level: 'safe',
    explanation: 'An optional field of an input type, or any field of a new one.',
    example: editFilter('year: Int', 'year: Int, month: Int'),
    message: added,
  },
  'required-input-field-added': {
    traits: { action: 'requires', target: 'input field' },
    level: 'breaking',
    explanation: `No old value of the input type has the field, so each is refused. ${UNREACHED}`,
    example: editFilter('year: Int', 'year: Int, month: Int!'),
    message: addedAsRequired,
  },
  'input-field-removed': {
    traits: { action: 'removes', target: 'input field' },
    level: 'breaking',
    explanation: `A value that sets the field is refused. ${UNREACHED}`,
    message: removed,
  },
  'input-field-type-changed': {
    traits: { action: 'retypes', target: 'input field' },
    level: 'breaking',
    explanation: INPUT_RETYPED,
    example: editFilter('year: Int', 'year: Int!'),
    message: retyped,
  },
  'default-added': {
    traits: { action: 'adds', target: 'default' },
    level: 'dangerous',
    explanation:
      'A request that leaves the value out now gets the default; `null` is a default too. Safe if the value was required.',
    example: editFields('total(year: Int): Int', 'total(year: Int = 2000): Int'),
    message: (subject, { now }) => say`${subject} now defaults to ${now}.`,
  },
  'default-removed': {
    traits: { action: 'removes', target: 'default' },
    level: 'dangerous',
    explanation:
      'A request that leaves the value out no longer gets the default. Breaking if the value is now required.',
    message: (subject, { was, path }) => {
      const isRequired = memberAt(path)?.type.endsWith('!');
      return say`${subject} no longer defaults to ${was}${words(isRequired ? ', and is required' : '')}.`;
    },
  },
  'default-changed': {
    traits: { action: 'edits', target: 'default' },
    level: 'dangerous',
    explanation: 'A request that leaves the value out gets another one. Equal spellings of a value are no change.',
    example: editFields('total(year: Int = 2000): Int', 'total(year: Int = 2020): Int'),
    message: (subject, { was, now }) => say`${subject} changed its default from ${was} to ${now}.`,
  },
  'enum-value-added': {
    traits: { action: 'adds', target: 'enum value' },
    level: 'dangerous',
    explanation: 'A client may receive a value that it does not know. Safe if no field returned the enum.',
    example: editRest('state(not: State): State', 'enum State { OPEN }', 'enum State { OPEN, CLOSED }'),
    message: added,
  },
  'enum-value-removed': {
    traits: { action: 'removes', target: 'enum value' },
    level: 'breaking',
    explanation:
      'A request that sends the value is refused. If the enum is never an input, only generated code breaks.',
    message: removed,
  },
  'union-member-added': {
    traits: { action: 'adds', target: 'union member' },
    level: 'dangerous',
    explanation: 'A client may receive a type that it does not know. Safe if no field returned the union.',
    example: editRest('hit: Hit', `union Hit = Book\n${BOOK_AND_FILM}`, `union Hit = Book | Film\n${BOOK_AND_FILM}`),
    message: (subject, { item }) => say`${subject} now includes ${item}.`,
  },
  'union-member-removed': {
    traits: { action: 'removes', target: 'union member' },
    level: 'breaking',
    explanation: `A fragment on the member is refused inside the union. ${UNREACHED}`,
    message: (subject, { item }) => say`${subject} no longer includes ${item}.`,
  },
  'implementation-added': {
    traits: { action: 'adds', target: 'implementation' },
    level: 'dangerous',
    explanation: 'A client may receive a type that it does not know. Safe if no field returned the interface.',
    example: editRest(
      'node: Node',
      `${NODE_AND_BOOK}\ntype Film { id: ID }`,
      `${NODE_AND_BOOK}\ntype Film implements Node { id: ID }`,
    ),
    message: (subject, { item }) => say`${subject} now implements ${item}.`,
  },
  'implementation-removed': {
    traits: { action: 'removes', target: 'implementation' },
    level: 'breaking',
    explanation: `A fragment on the type is refused inside the interface, and the other way round. ${UNREACHED}`,
    message: (subject, { item }) => say`${subject} no longer implements ${item}.`,
  },
  'directive-added': {
    traits: { action: 'adds', target: 'directive' },
    level: 'safe',
    explanation: 'A new directive definition.',
    example: editRest('title: String', '', 'directive @upper on FIELD'),
    message: added,
  },
  'directive-removed': {
    traits: { action: 'removes', target: 'directive' },
    level: 'breaking',
    explanation: 'An operation that uses the directive is refused. Safe if it had only type-system locations.',
    message: removed,
  },
  'directive-location-added': {
    traits: { action: 'adds', target: 'directive location' },
    level: 'safe',
    explanation: 'The directive may stand in one more place.',
    example: editRest('title: String', 'directive @trace on FIELD', 'directive @trace on FIELD | QUERY'),
    message: (subject, { item }) => say`${subject} may now be used on ${item}.`,
  },
  'directive-location-removed': {
    traits: { action: 'removes', target: 'directive location' },
    level: 'breaking',
    explanation: 'An operation that uses the directive there is refused. Safe for a type-system location.',
    message: (subject, { item }) => say`${subject} may no longer be used on ${item}.`,
  },
  'repeatable-added': {
    traits: { action: 'adds', target: 'repeatable' },
    level: 'safe',
    explanation: 'The directive may stand several times in one place.',
    example: editRest('title: String', 'directive @trace on FIELD', 'directive @trace repeatable on FIELD'),
    message: (subject) => say`${subject} is now repeatable.`,
  },
  'repeatable-removed': {
    traits: { action: 'removes', target: 'repeatable' },
    level: 'breaking',
    explanation: 'An operation that repeats the directive is refused. Safe if it had only type-system locations.',
    message: (subject) => say`${subject} is no longer repeatable.`,
  },
  'applied-directive-added': {
    traits: { action: 'adds', target: 'applied directive' },
    level: 'dangerous',
    explanation: 'An existing element gains a directive. Requests stay valid, but the server may act differently.',
    example: editFields('total: Int', 'total: Int @auth'),
    message: directiveEdited,
  },
  'applied-directive-removed': {
    traits: { action: 'removes', target: 'applied directive' },
    level: 'dangerous',
    explanation: 'An element loses a directive. Requests stay valid, but the server may act differently.',
    message: directiveEdited,
  },
  'applied-directive-changed': {
    traits: { action: 'edits', target: 'applied directive' },
    level: 'dangerous',
    explanation:
      'A directive on an element has other arguments. Requests stay valid, but the server may act differently.',
    example: editFields('total: Int @auth(role: "clerk")', 'total: Int @auth(role: "owner")'),
    message: directiveEdited,
  },
  'cache-age-lengthened': {
    traits: { action: 'edits', target: 'cache hint' },
    level: 'dangerous',
    explanation:
      "A `@cacheControl` hint lets a field be cached for longer. Hints are resolved as Apollo Server does: the field's own, else its type's, else the inherited one.",
    example: editFields('total: Int @cacheControl(maxAge: 60)', 'total: Int @cacheControl(maxAge: 3600)'),
    message: (subject, { was, now }) =>
      say`${subject} may now be cached for longer (${'maxAge'} ${was} to ${now} seconds), so clients can get stale data for longer.`,
  },
  'cache-scope-widened': {
    traits: { action: 'edits', target: 'cache hint' },
    level: 'dangerous',
    explanation: 'A field whose `@cacheControl` scope was `PRIVATE` may now be kept in a shared cache.',
    example: editFields('me: ID @cacheControl(maxAge: 60, scope: PRIVATE)', 'me: ID @cacheControl(maxAge: 60)'),
    message: (subject) =>
      say`${subject} changed its cache scope from private to public, so a shared cache may serve one user's data to another.`,
  },
  'cache-hint-changed': {
    traits: { action: 'edits', target: 'cache hint' },
    level: 'safe',
    explanation: 'A `@cacheControl` hint changed, and nothing is cached for longer or more widely than before.',
    example: editFields('total: Int @cacheControl(maxAge: 60)', 'total: Int @cacheControl(maxAge: 5)'),
    message: directiveEdited,
  },
  'semantic-non-null-removed': {
    traits: { action: 'removes', target: 'semantic non-null' },
    level: 'breaking',
    explanation: `A field or its items lose \`@semanticNonNull\` and gain no \`!\`, so a client that types them as never null can get null. ${UNREACHED}`,
    example: editFields('total: Int @semanticNonNull', 'total: Int'),
    message: (subject, { was, now }) =>
      now
        ? say`${subject} now has ${now} in place of ${was}, so it may hold null without an error.`
        : say`${subject} no longer has ${was}, so it may hold null without an error.`,
  },
  'semantic-non-null-changed': {
    traits: { action: 'edits', target: 'semantic non-null' },
    level: 'safe',
    explanation: 'A field gains `@semanticNonNull`, has it on more levels, or has a `!` in its place.',
    example: editFields('total: Int', 'total: Int @semanticNonNull'),
    message: directiveEdited,
  },
  'key-added': {
    traits: { action: 'adds', target: 'key' },
    level: 'dangerous',
    explanation: 'A type of a federation subgraph gains a `@key`, so the router may fetch it in a new way.',
    example: editRest('book: Book', 'type Book { id: ID! }', BOOK_ENTITY('')),
    message: directiveEdited,
  },
  'key-removed': {
    traits: { action: 'removes', target: 'key' },
    level: 'breaking',
    explanation:
      'A type of a federation subgraph loses a `@key`, or stops resolving it. The router can no longer fetch it by those fields.',
    message: directiveEdited,
  },
  'stub-added': {
    traits: { action: 'adds', target: 'stub' },
    level: 'safe',
    explanation:
      'A federation subgraph declares something only to get it from another subgraph: an `@external` field, a type that it does not serve, or an argument with `@fromContext`. Clients gain nothing.',
    example: [BOOK_ENTITY(''), BOOK_ENTITY(' weight: Int @external')],
    message: (subject) => say`${subject} is now borrowed from another subgraph.`,
  },
  'stub-removed': {
    traits: { action: 'removes', target: 'stub' },
    level: 'safe',
    explanation: 'A federation subgraph drops something that it only got from another subgraph. Clients lose nothing.',
    message: (subject) => say`${subject} is no longer borrowed from another subgraph.`,
  },
  'stub-changed': {
    traits: { action: 'edits', target: 'stub' },
    level: 'dangerous',
    explanation:
      'An `@external` field or an argument with `@fromContext` has another type. The subgraph that serves the value decides what clients get, and the two must agree.',
    example: [BOOK_ENTITY(' weight: Int @external'), BOOK_ENTITY(' weight: Float @external')],
    message: (subject, { was, now }) => say`${subject} is now borrowed as ${now} in place of ${was}.`,
  },
  'inaccessible-added': {
    traits: { action: 'adds', target: 'inaccessible' },
    level: 'breaking',
    explanation:
      'An element of a federation subgraph becomes `@inaccessible`. The router refuses it just as if it were removed.',
    example: editFields('book: Book, total: Int', 'book: Book, total: Int @inaccessible', BOOK_ENTITY('')),
    message: (subject) => say`${subject} is now ${'@inaccessible'}.`,
  },
  'inaccessible-removed': {
    traits: { action: 'removes', target: 'inaccessible' },
    level: 'dangerous',
    explanation:
      'An element of a federation subgraph is no longer `@inaccessible`, so clients see it, and may receive it.',
    message: (subject) => say`${subject} is no longer ${'@inaccessible'}.`,
  },
  'deprecation-added': {
    traits: { action: 'adds', target: 'deprecation' },
    level: 'safe',
    explanation: 'The element still works, and clients should move off it.',
    example: editFields('total: Int', DEPRECATED_FOR('Use sum.')),
    message: (subject, { now }) =>
      now && now !== DEFAULT_DEPRECATION_REASON
        ? say`${subject} is deprecated: ${quote(now)}`
        : say`${subject} is deprecated.`,
  },
  'deprecation-removed': {
    traits: { action: 'removes', target: 'deprecation' },
    level: 'safe',
    explanation: 'The element is supported again.',
    message: (subject) => say`${subject} is no longer deprecated.`,
  },
  'deprecation-reason-changed': {
    traits: { action: 'edits', target: 'deprecation reason' },
    level: 'safe',
    explanation: 'The element stays deprecated, for another reason.',
    example: editFields(DEPRECATED_FOR('Use sum.'), DEPRECATED_FOR('Use count.')),
    message: (subject, { was, now }) =>
      say`${subject} changed its deprecation reason from ${quote(literal(was))} to ${quote(literal(now))}.`,
  },
  'removal-advanced': {
    traits: { action: 'edits', target: 'removal date' },
    level: 'dangerous',
    explanation:
      'A deprecation promises an earlier day or version than before, so clients have less time than they were told.',
    example: editFields(DEPRECATED_FOR('Removal on 2031-01-01.'), DEPRECATED_FOR('Removal on 2030-01-01.')),
    message: (subject, { was, now }) => say`${subject} is to be removed sooner: ${now} in place of ${was}.`,
  },
  'removal-date-changed': {
    traits: { action: 'edits', target: 'removal date' },
    level: 'safe',
    explanation: 'The `deletionDate` of a deprecation is new, later or gone.',
    example: editFields('total: Int @deprecated', 'total: Int @deprecated(deletionDate: "2030-01-01")'),
    message: (subject, { now }) =>
      now ? say`${subject} now has the deletion date ${now}.` : say`${subject} no longer has a deletion date.`,
  },
  'description-added': {
    traits: { action: 'adds', target: 'description' },
    level: 'safe',
    explanation: 'An existing element gains a description.',
    example: editFields('total: Int', '"How many there are." total: Int'),
    message: (subject, { now }) => say`${subject} gained the description ${quote(literal(now))}.`,
  },
  'description-removed': {
    traits: { action: 'removes', target: 'description' },
    level: 'safe',
    explanation: 'An element loses its description.',
    message: (subject, { was }) => say`${subject} lost the description ${quote(literal(was))}.`,
  },
  'description-changed': {
    traits: { action: 'edits', target: 'description' },
    level: 'safe',
    explanation: 'A description has other words. Re-wrapping it is no change.',
    example: editFields('"How many there are." total: Int', '"How many are left." total: Int'),
    message: (subject, { was, now }) =>
      say`${subject} changed its description from ${quote(literal(was))} to ${quote(literal(now))}.`,
  },
  'one-of-added': {
    traits: { action: 'adds', target: 'oneOf' },
    level: 'breaking',
    explanation: `A value that sets several fields, or none, is refused. ${UNREACHED}`,
    example: editRest('find(by: Key): Int', `input Key ${KEY_FIELDS}`, `input Key @oneOf ${KEY_FIELDS}`),
    message: (subject) => say`${subject} is now ${'@oneOf'}: it takes exactly one field.`,
  },
  'one-of-removed': {
    traits: { action: 'removes', target: 'oneOf' },
    level: 'safe',
    explanation: 'The input type accepts all that it did, and more.',
    message: (subject) => say`${subject} is no longer ${'@oneOf'}.`,
  },
  'specified-by-added': {
    traits: { action: 'adds', target: 'specifiedBy' },
    level: 'safe',
    explanation: 'A scalar names the specification that it follows.',
    example: editRest('today: Date', 'scalar Date', SPECIFIED('iso')),
    message: (subject, { now }) => say`${subject} is now specified by ${literal(now)}.`,
  },
  'specified-by-removed': {
    traits: { action: 'removes', target: 'specifiedBy' },
    level: 'dangerous',
    explanation: 'A scalar no longer promises to follow its specification.',
    message: (subject, { was }) => say`${subject} is no longer specified by ${literal(was)}.`,
  },
  'specified-by-changed': {
    traits: { action: 'edits', target: 'specifiedBy' },
    level: 'dangerous',
    explanation: 'A scalar follows another specification, so its values may look different.',
    example: editRest('today: Date', SPECIFIED('iso'), SPECIFIED('unix')),
    message: (subject, { was, now }) =>
      say`${subject} changed its specification from ${literal(was)} to ${literal(now)}.`,
  },
} satisfies Record<string, Rule>;

export type RuleId = keyof typeof RULES;

export const RULE_IDS = Object.keys(RULES) as RuleId[];

export function subjectOf({ path, coordinate }: LocatedDifference): Phrase {
  if (path.definition.kind === 'schema') return words('The schema');
  return say`${words(capitalize(nounOf(path)))} ${coordinate}`;
}

type RuledDifference = LocatedDifference & { readonly rule: RuleId };

const LONGEST_DEFAULT = 60;

/** The change with the default after each type that it shows, since a bare `Boolean!` reads as required. */
export function withDefaults<T extends RuledDifference>(change: T): T {
  if (!isInputRole(RULES[change.rule].traits.target)) return change;
  const show = (type: string | undefined, path: SchemaElement | undefined): string | undefined => {
    const value = memberAt(path)?.defaultValue;
    return type && value !== undefined ? `${type} = ${shorten(printValue(value), LONGEST_DEFAULT)}` : type;
  };
  return { ...change, was: show(change.was, change.before), now: show(change.now, change.after) };
}

/** The `message` of the JSON report, in which a type stands without its default. */
export const messageOf = (change: RuledDifference): Phrase => RULES[change.rule].message(subjectOf(change), change);

/** The sentence that tells a reader of the change. */
export const describeChange = (change: RuledDifference): Phrase => messageOf(withDefaults(change));
