import { expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { query } from '../helpers/text';

const audience = { excludeTags: ['staff'] };
const PAYROLL = 'payroll: Int @tag(name: "staff")';

test('such an operation counts for the gate, and stands in no report', () => {
  const operations = ['query Menu { menu }', 'query Wages { tips payroll }'];
  const options = { audience, operations, failOn: 'used' };
  const report = diffSchemas(query('menu', 'tips', PAYROLL), query('menu', PAYROLL), options);
  expect(report.changes).toMatchObject([{ coordinate: 'Query.tips', fails: true }]);
  expect(report.warnings).toEqual([expect.stringContaining('cannot send 1 operation')]);
  expect(JSON.stringify(report)).not.toMatch(/Wages|payroll/);
});

const STAFF = '@tag(name: "staff")';
const library = (isOld) => `
  type Query { book(by: Filter, raw: Filter ${STAFF}): Book author: Author pick: Book ${STAFF} desk: Desk ${STAFF} any: Item ${STAFF}
    search(by: Filter): Int ${STAFF} }
  type Desk ${STAFF} { top: Book writer: Author } interface Item ${STAFF} { id: ID ${isOld ? 'code: ID' : ''} }
  type Book implements Item { id: ID ${isOld ? 'code: ID' : ''} } type Author { code: ID }
  input Filter { id: ID ${isOld ? 'year: Int' : ''} }`;

test.each([
  ['{ pick { code } }', ['Book.code']],
  ['{ desk { top { code } } }', ['Book.code']],
  ['{ any { code } }', ['Book.code']],
  ['{ goneSince { code } }', ['Book.code']],
  ['{ desk { writer { code } } }', []],
  ['{ search(by: { year: 1 }) }', ['Filter.year']],
  ['{ book(raw: { year: 1 }) { id } }', ['Filter.year']],
])('what is reached through hidden elements counts as used: %s', (operation, used) => {
  const options = { audience, operations: ['query Known { book { id } }', `query Staff ${operation}`], failOn: 'used' };
  const { changes } = diffSchemas(library(true), library(false), options);
  expect(changes.filter(({ fails }) => fails).map(({ coordinate }) => coordinate)).toEqual(used);
});
