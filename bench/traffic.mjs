import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAll } from './inputs.mjs';

const [REQUESTS, OPERATIONS, BATCH] = [2_000_000, 500, 1000];
const HEAP = '--max-old-space-size=256';
const path = (file) => fileURLToPath(new URL(file, import.meta.url));
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

const schema = (extra) =>
  `type Query { ${times(OPERATIONS, (index) => `shelf${index}(id: ID!, first: Int): [Book]`).join(' ')} }
   type Book { id: ID! title: String author: Author ${extra} } type Author { id: ID! name: String }`;

function request(serial, id = '$id') {
  const index = (serial * 7) % OPERATIONS;
  const head = `query Shelf${index}${id === '$id' ? '($id: ID!)' : ''}`;
  return {
    query: `${head} { shelf${index}(id: ${id}, first: 20) { id title ${index === 0 ? 'isbn ' : ''}author { id name } } }`,
    operationName: `Shelf${index}`,
    client: ['web', 'ios', 'android'][serial % 3],
    clientVersion: `4.${serial % 11}`,
    time: Date.now() - Math.floor((1 - serial / REQUESTS) * 30 * 86_400_000),
  };
}

const asLines = (requests) =>
  requests.map((each) => `${JSON.stringify({ ...each, time: new Date(each.time) })}\n`).join('');

function asHiveReport(requests) {
  const map = {};
  const operations = requests.map(({ query, operationName, client, clientVersion, time }) => {
    const root = `Query.${operationName.toLowerCase()}`;
    const selected = ['Book.id', 'Book.title', 'Book.author', 'Author.id', 'Author.name', 'ID', 'Int'];
    const fields = [root, `${root}.id`, `${root}.first`, ...selected, ...(query.includes('isbn') ? ['Book.isbn'] : [])];
    map[operationName] = { operation: query, operationName, fields };
    return {
      operationMapKey: operationName,
      timestamp: time,
      execution: { ok: true, duration: 1_500_000, errorsTotal: 0 },
      metadata: { client: { name: client, version: clientVersion } },
    };
  });
  return `${JSON.stringify({ size: operations.length, map, operations })}\n`;
}

const LOGS = {
  plain: ['Two million request lines', asLines, (serial) => request(serial), 2],
  hive: ['The same as Hive reports', asHiveReport, (serial) => request(serial), 2],
  literals: ['The same with another literal in each line', asLines, (serial) => request(serial, `"user-${serial}"`)],
};

/** The whole gate, on a removal that one operation in 500 meets. */
export function traffic(_, folder) {
  writeAll(folder, { 'before.graphql': schema('isbn: String'), 'after.graphql': schema('') });
  const [commands, rows] = [{}, []];
  for (const [name, [work, print, make, limit]] of Object.entries(LOGS)) {
    const log = `${name}.jsonl`;
    for (let done = 0; done < REQUESTS; done += BATCH)
      appendFileSync(join(folder, log), print(times(BATCH, (index) => make(done + index))));
    const gate = ['diff', 'before.graphql', 'after.graphql', '--no-cache', '--fail-on', 'used', '--usage', log];
    commands[name] = { args: [HEAP, path('../dist/bin.js'), ...gate], expect: /Sent by: \w+ 4\.\d+ \(12\d requests/ };
    commands[`${name}Parsed`] = { args: [HEAP, path('peers/parse-lines.cjs'), log], expect: /000 lines/ };
    rows.push([work, 'Only parsing the lines', name, `${name}Parsed`, limit]);
  }
  return { runs: 3, commands, rows };
}
