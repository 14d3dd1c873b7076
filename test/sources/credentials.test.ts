import { describe, expect, test } from 'vitest';
import { refusalOf } from '../helpers/loading';
import { createProject } from '../helpers/project';
import { reply, serve } from '../helpers/server';
import { query } from '../helpers/text';

const SECRET = 'Zq7/vault+Key=9x41wombat';
const encoded = (text: string, encoding: BufferEncoding): string => Buffer.from(text).toString(encoding);
const eachOf = (spell: (code: number) => string, glue = ''): string =>
  [...SECRET].map((letter) => spell(letter.charCodeAt(0))).join(glue);

const SPELLINGS: Record<string, string> = {
  'as it is': SECRET,
  'in capitals': SECRET.toUpperCase(),
  'percent-encoded': encodeURIComponent(SECRET),
  'in base64': encoded(SECRET, 'base64'),
  'in hex': encoded(SECRET, 'hex'),
  'as entities': eachOf((code) => `&#${code};`),
  'as escapes': eachOf((code) => `\\u00${code.toString(16)}`),
  'as a list of bytes': eachOf(String, ' '),
  'letter by letter': [...SECRET].join(' '),
  'in pieces': SECRET.replace(/.{3}/g, '$& '),
  reversed: [...SECRET].reverse().join(''),
  'cut short': `${SECRET.slice(0, 12)}...`,
  'by its end': SECRET.slice(-6),
};

const REPLIES: Record<string, (said: string) => [status: number, body: unknown]> = {
  'a refusal': (said) => [401, `Bad key ${said} given`],
  'a JSON refusal': (said) => [403, { message: `Bad key ${said} given` }],
  'GraphQL errors': (said) => [200, { errors: [{ message: `Bad key ${said} given` }] }],
  'plain text': (said) => [200, `${said} is wrong`],
  'other JSON': (said) => [200, { [said]: said }],
  'broken JSON': (said) => [200, `{"key": ${said}}`],
  'broken SDL': (said) => [200, `type Query { a: Int } ${said}`],
  'SDL with a string': (said) => [200, `type Query { a: "${said}" }`],
  introspection: (said) => [
    200,
    { data: { __schema: { types: [{ kind: 'SCALAR', name: `-${said}` }], directives: [] } } },
  ],
};

const lettersOf = (text: string): string => text.replace(/[^a-z\d]/gi, '').toLowerCase();

/** The runs of six letters or digits that the message has from the spelling. */
function leaked(message: string, spelling: string): string[] {
  const letters = lettersOf(spelling);
  const runs = Array.from({ length: letters.length - 5 }, (_, start) => letters.slice(start, start + 6));
  return runs.filter((run) => lettersOf(message.replace(/127\.0\.0\.1:\d+/g, '')).includes(run));
}

describe.each([
  ['a header', (url: string) => ({ [url]: { headers: { authorization: `Bearer ${SECRET}` } } })],
  ['a password', (url: string) => url.replace('//', `//me:${encodeURIComponent(SECRET)}@`)],
  ['a query', (url: string) => `${url}?key=${encodeURIComponent(SECRET)}`],
])('%s that the server spells back', (_, pointerTo) => {
  test.each(Object.entries(REPLIES))('in %s', async (_, answer) => {
    const { dir } = createProject();
    let said = '';
    const origin = await serve((request, response) => reply(...answer(said))(request, response));
    const leaks: string[] = [];
    for (const [name, spelling] of Object.entries(SPELLINGS)) {
      said = spelling;
      for (const path of ['/graphql', '/schema.graphql']) {
        const message = await refusalOf(dir, pointerTo(origin + path));
        expect(message).toContain(origin + path);
        if (leaked(message, spelling).length > 0) leaks.push(`${name}: ${message}`);
      }
    }
    expect(leaks).toEqual([]);
  });
});

test("a server's plain words are still shown", async () => {
  const origin = await serve(reply(401, { message: 'The session has expired' }));
  const pointer = { [origin]: { headers: { 'x-key': SECRET } } };
  expect(await refusalOf(createProject().dir, pointer)).toContain('The session has expired');
});

test.each([
  'me:hunter2pass@127.0.0.1/graphql',
  'me:hunter2/pass@127.0.0.1/graphql',
  'hunter2pass@127.0.0.1:1/graphql',
  '//me:hunter2pass@127.0.0.1/graphql',
  '127.0.0.1/graphql?key=hunter2pass',
  '127.0.0.1:1/graphql?hunter2pass',
  'https:/me:hunter2pass@127.0.0.1/graphql',
  'htps://me:hunter2pass@127.0.0.1/graphql',
])('%s, which is no URL, is refused without its credential', async (pointer) => {
  const message = await refusalOf(createProject({ 'schema.graphql': query('a') }).dir, 'schema.graphql', pointer);
  expect(message).toMatch(/127\.0\.0\.1.*URL/);
  expect(message).not.toContain('hunter2');
});
