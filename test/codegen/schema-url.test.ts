import { expect, test } from 'vitest';
import { diffSchemas } from '../helpers/built-package';
import { fullIntrospection, graphql, ids } from '../helpers/product';
import { createProject, SNAPSHOT } from '../helpers/project';
import { reply, serve } from '../helpers/server';
import { query } from '../helpers/text';

const WHOLE = { data: fullIntrospection(query('a', 'b')) };

async function projectAt(handler, options = {}) {
  const project = createProject();
  project.configure('preset', {}, { schema: [{ [`${await serve(handler)}/graphql?key=s3cr3t-k3y`]: options }] });
  return project;
}

test.each([
  ['a refusal', reply(401, 'The token has run out'), 'HTTP 401: The token has run out.'],
  ['a partial answer', reply(200, { ...WHOLE, errors: [{ message: 'Books are down.' }] }), 'errors: Books are down.'],
  ['an answer that is cut short', reply(200, JSON.stringify(WHOLE).slice(0, 200)), 'JSON'],
  ['a login page', reply(200, '<html>Sign in</html>'), 'an HTML page'],
  ['silence', () => undefined, 'timed out after 1500 ms'],
])("our commands stop at %s from the schema's URL, and say so", async (_, handler, said) => {
  const project = await projectAt(handler);
  const { code, output } = await project.cli(['write', '--timeout', '1500']);
  expect([code, output, project.exists(SNAPSHOT)]).toEqual([2, expect.stringContaining(said), false]);
  expect(output).not.toContain('s3cr3t');
});

test("our commands try the schema's URL again after a fault of the server", async () => {
  let requests = 0;
  const project = await projectAt((request, response) => reply(++requests < 3 ? 503 : 200, WHOLE)(request, response));
  expect([(await project.cli(['write'])).code, requests]).toEqual([0, 3]);
});

/** As a server that sends an empty reason for these fields, though they are not deprecated. */
function withEmptyReasons(sdl: string, isAffected = (name: string) => name !== '') {
  const emptied = (_: string, value) =>
    value?.isDeprecated === false && isAffected(value.name) ? { ...value, deprecationReason: '' } : value;
  return JSON.parse(JSON.stringify(fullIntrospection(sdl), emptied));
}

test.each(['a URL', 'a file'])('an empty reason from %s lets only what is deprecated go', async (source) => {
  const project = createProject();
  const origin = await serve((_, response) => response.end(`{ "data": ${project.read('api.json')} }`));
  const publish = (...fields: string[]) =>
    project.write({ 'api.json': withEmptyReasons(query('a', ...fields), (name) => name === 'kept') });
  project.configure(
    'preset',
    { deprecation: { allowRemoval: true } },
    { schema: source === 'a URL' ? origin : 'api.json' },
  );
  publish('kept', 'old: Int @deprecated(reason: "")');
  expect((await project.codegen()).code).toBe(0);
  expect((await project.cli(['check', '--fail-on-stale'])).code).toBe(0);
  publish();
  for (const { code, output } of [await project.codegen(), await project.cli(['check'])]) {
    expect([code, output]).toEqual([1, expect.stringContaining('field-removed:Query.kept')]);
    expect(output).not.toContain('field-removed:Query.old');
  }
});

test('a schema that was built from such an answer has no deprecations but the real ones', () => {
  const sdl = `${query('a(x: Hue): Int', 'b: Int @deprecated(reason: "Use a.")')} enum Hue { RED }`;
  expect(ids(diffSchemas(sdl, graphql.buildClientSchema(withEmptyReasons(sdl))))).toEqual([]);
});
