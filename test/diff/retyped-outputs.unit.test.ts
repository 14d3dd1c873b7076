import { expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { build, witnessFlaw } from '../helpers/oracle';

const TYPES = `enum Two { A B } enum One { A } scalar Blob
  scalar Day @specifiedBy(url: "https://example.com/day") scalar Date @specifiedBy(url: "https://example.com/day")
  type Card implements Teaser & Bare & Loose & Plain & Shared { id: ID! title(cut: Int): String }
  interface Teaser { id: ID! title(cut: Int): String } interface Bare { id: ID! }
  interface Loose { id: ID title(cut: Int): String } interface Plain { id: ID! title: String }
  interface Shared { id: ID! title(cut: Int): String } type Page implements Shared { id: ID! title(cut: Int): String }`;

/** What each change breaks, once graphql-js has confirmed the witnesses. */
function breaksOf(before, after) {
  const { changes } = diffSchemas(before, after);
  for (const change of changes.filter(({ witness }) => witness))
    expect(witnessFlaw(build(before), build(after), change), change.witness.operation).toBeUndefined();
  return changes.flatMap(({ breaks }) => breaks ?? []);
}

test.each([
  ['String', 'Two!', 'generated-code'],
  ['[ID]', '[String!]', 'generated-code'],
  ['Float', 'Int', 'generated-code'],
  ['Two', 'One', 'generated-code'],
  ['Day', 'Date', 'generated-code'],
  ['Card', 'Teaser', 'generated-code'],
  ['Teaser', 'Card', 'generated-code'],
  ['String!', 'Two', 'response'],
  ['String', '[Two]', 'response'],
  ['Int', 'Float', 'response'],
  ['Int', 'ID', 'response'],
  ['One', 'Two', 'response'],
  ['Two', 'String', 'response'],
  ['String', 'Blob', 'response'],
  ['Blob', 'String', 'response'],
  ['Card', 'Shared', 'response'],
  ['Shared', 'Card', 'request'],
  ['Card', 'Bare', 'request'],
  ['Card', 'Loose', 'request'],
  ['Card', 'Plain', 'request'],
])('%s to %s breaks: %s', (was, now, breaks) => {
  expect(breaksOf(...[was, now].map((type) => `type Query { a: ${type} } ${TYPES}`))).toEqual([breaks]);
});

test('a fitting type breaks a request that merges the field with one of the old type', () => {
  const schema = (a, b) => `type Query { u: U } union U = A | B type A { f: ${a} } type B { f: ${b} } enum E { X }`;
  expect(breaksOf(schema('String', 'String'), schema('E', 'String'))).toEqual(['request']);
  expect(breaksOf(schema('String', 'String'), schema('E', 'E'))).toEqual(['generated-code', 'generated-code']);
});

test('a renamed enum that is only returned breaks only generated code', () => {
  const schema = (name) => `type Query { a: ${name} } enum ${name} { X }`;
  expect(new Set(breaksOf(schema('Old'), schema('New')))).toEqual(new Set(['generated-code']));
});

test('each witness of a renamed union is refused', () => {
  const schema = (name) => `type Query { a: ${name} } union ${name} = A | B type A { id: ID } type B { id: ID }`;
  expect(breaksOf(schema('Old'), schema('New'))).toEqual(Array(4).fill('request'));
});
