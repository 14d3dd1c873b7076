import { decode } from '../files/decode';
import { JSON_FILE, SDL_FILE } from '../files/kinds';
import type { Parts } from '../model/schema';
import { HttpClient, type Reply } from '../network/http';
import { partsFromIntrospection, replyErrors } from '../parse/from-introspection';
import { InputError } from '../support/errors';
import { graphql } from '../support/lazy';
import type { Warn } from '../support/messages';
import type { ParsedPointer } from './pointers';
import { looksLikeJson, parseJson, partsFromText } from './schema-text';

/** What introspection has gained over the years, newest first, and how a server that lacks it complains. */
const FEATURES = {
  oneOf: /isOneOf/,
  inputValueDeprecation: /includeDeprecated|isDeprecated|deprecationReason/,
  specifiedByUrl: /specifiedBy/,
  directiveIsRepeatable: /isRepeatable/,
  schemaDescription: /description/,
};
type Feature = keyof typeof FEATURES;

const UNKNOWN_FIELD =
  /cannot query|unknown (field|argument)|undefined|not (exist|defined|found)|n't (exist|accept)|validation/i;

function textOf(client: HttpClient, reply: Reply, warn: Warn): string {
  if (reply.status >= 300) throw client.statusError(reply);
  const text = decode(reply.body, client.name, warn);
  if (!/^\s*<(?!<)/.test(text.slice(0, 200))) return text;
  throw client.error(
    `${client.name} answered with an HTML page, such as a login page, instead of a schema. Check the address and the credentials under \`headers\`.`,
  );
}

export async function fetchText({ text: url, options }: ParsedPointer, warn: Warn): Promise<string> {
  const client = new HttpClient(url, options);
  return textOf(client, await client.request(url, { accept: 'text/plain, application/json, */*' }), warn);
}

/** Masked before it is shortened, or half a token would get through. */
function errorsIn(client: HttpClient, reply: Reply): { summary: string; all: string } | undefined {
  try {
    const json = JSON.parse(reply.body.toString()) as { errors?: unknown };
    const summary = replyErrors(json, (message) => client.redact(message));
    return summary === undefined ? undefined : { summary, all: JSON.stringify(json.errors) };
  } catch {
    return undefined;
  }
}

/** Asks for everything, then for less each time that the server does not know a part of the query. */
async function introspect(client: HttpClient, { text: url, options }: ParsedPointer): Promise<Reply> {
  const headers = { 'content-type': 'application/json', accept: 'application/graphql-response+json, application/json' };
  for (let features = Object.keys(FEATURES) as Feature[]; ;) {
    const query = graphql().getIntrospectionQuery(Object.fromEntries(features.map((feature) => [feature, true])));
    const request = { query, operationName: 'IntrospectionQuery' };
    const reply =
      options.method === 'GET' || options.useGETForQueries
        ? await client.request(`${url}${url.includes('?') ? '&' : '?'}${new URLSearchParams(request).toString()}`, {
            accept: headers.accept,
          })
        : await client.request(url, headers, JSON.stringify(request));
    const errors = [200, 400, 422].includes(reply.status) ? errorsIn(client, reply) : undefined;
    if (!errors) return reply;
    const known = features.filter((feature) => !FEATURES[feature].test(errors.all));
    const isOldServer =
      known.length < features.length ||
      (UNKNOWN_FIELD.test(errors.all) && !/introspection.*(disabled|not allowed)/i.test(errors.all));
    if (!isOldServer || features.length === 0) {
      throw client.error(
        `${client.name} answered with errors: ${errors.summary.replace(/\.$/, '')}. Check that introspection is allowed for these credentials.`,
      );
    }
    features = known.length < features.length ? known : features.slice(1);
  }
}

async function load(client: HttpClient, pointer: ParsedPointer, warn: Warn): Promise<Parts> {
  const { name } = client;
  if (SDL_FILE.test(name) || JSON_FILE.test(name) || pointer.options.handleAsSDL)
    return partsFromText(await fetchText(pointer, warn), name);
  const reply = await introspect(client, pointer);
  if ([404, 405, 501].includes(reply.status)) {
    // No endpoint, but it may be a file without a telling extension.
    const text = await fetchText(pointer, warn).catch(() => '');
    if (/\btype\s+\w+|"__schema"/.test(text)) return partsFromText(text, name);
  }
  const text = textOf(client, reply, warn);
  const parts = looksLikeJson(text) ? partsFromIntrospection(parseJson(text, name), name) : partsFromText(text, name);
  if (parts.lacks.includes('input-deprecations')) {
    warn(`${name} does not tell of deprecated arguments and input fields, so changes to those cannot be seen.`);
  }
  return parts;
}

/** A live endpoint by introspection, or a schema file on the web. */
export async function partsFromUrl(pointer: ParsedPointer, warn: Warn): Promise<Parts> {
  const client = new HttpClient(pointer.text, pointer.options);
  try {
    return await load(client, pointer, warn);
  } catch (error) {
    throw error instanceof InputError ? client.error(error.message) : error;
  }
}
