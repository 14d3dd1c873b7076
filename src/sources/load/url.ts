import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ParsedSource } from '../../schema/model/schema';
import { replyErrors, sourceFromIntrospection } from '../../schema/parse/from-introspection';
import { isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { graphql } from '../../support/lazy';
import { tryParseJson } from '../../support/json';
import type { Warn } from '../../support/logging';
import { decode } from '../files/decode';
import { JSON_FILE, SDL_FILE } from '../files/kinds';
import { HttpClient, type Reply } from '../network/http';
import { deprecationQueries } from './deprecation-query';
import type { ParsedPointer } from './pointers';
import { looksLikeJson, parseJson, sourceFromText } from './schema-text';

/** The options that the introspection query has gained, newest first, each with the error of a server that lacks it. */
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

const CHECK_ACCESS = 'Check the address and the credentials under `headers`.';

function replyText(client: HttpClient, reply: Reply, warn: Warn): string {
  if (reply.status >= 300) throw client.statusError(reply);
  const text = decode(reply.body, client.name, warn);
  if (/^\s*<(?!<)/.test(text.slice(0, 200)))
    throw new InputError(
      `${client.name} answered with an HTML page, such as a login page, instead of a schema. ${CHECK_ACCESS}`,
    );
  // Report a reply's `errors` here, with credentials masked. The schema parser would quote them unmasked.
  const errors = text.includes('"errors"') ? errorsIn(client, tryParseJson(text)) : undefined;
  if (errors !== undefined) throw new InputError(`${client.name} answered with errors: ${errors}. ${CHECK_ACCESS}`);
  return text;
}

function sourceFromAnswer({ name, secrets }: HttpClient, text: string): ParsedSource {
  if (looksLikeJson(text)) return sourceFromIntrospection(parseJson(text, name), name);
  if (/\b(type|schema)\b[^{]*\{/.test(text.slice(0, 100_000))) return sourceFromText(text, name);
  throw new InputError(`${name} answered with no schema, but: ${secrets.quote(text) || 'nothing'}. ${CHECK_ACCESS}`);
}

/** Gives the text at a URL to `read`, whose errors then show no credential. */
export async function readUrl<T>(pointer: ParsedPointer, warn: Warn, read: (text: string) => T): Promise<T> {
  const client = new HttpClient(pointer.text, pointer.options);
  return client.withMaskedErrors(async () => read(await fetchText(client, pointer, warn)));
}

async function fetchText(client: HttpClient, { text: url }: ParsedPointer, warn: Warn): Promise<string> {
  const headers = { accept: 'text/plain, application/json, */*' };
  return replyText(client, await client.request(url, { headers }), warn);
}

const errorsIn = ({ secrets }: HttpClient, json: unknown): string | undefined =>
  replyErrors(json, (message) => secrets.quote(message))?.replace(/\.$/, '');

/** Sends the full introspection query, and retries with fewer features while the server rejects a part of it. */
async function introspect(client: HttpClient, { text: url, options }: ParsedPointer): Promise<Reply> {
  const accept = 'application/graphql-response+json, application/json';
  const usesGet = options.method === 'GET' || options.useGETForQueries;
  async function send(query: string): Promise<{ reply: Reply; json: unknown; errors: string | undefined }> {
    const request = { query, operationName: 'IntrospectionQuery' };
    const inAddress = `${url}${url.includes('?') ? '&' : '?'}${new URLSearchParams(request).toString()}`;
    const posted = { headers: { 'content-type': 'application/json', accept }, body: JSON.stringify(request) };
    const reply = await (usesGet ? client.request(inAddress, { headers: { accept } }) : client.request(url, posted));
    const text = [200, 400, 422].includes(reply.status) ? decode(reply.body, client.name, () => undefined) : '';
    const json = tryParseJson(text);
    return { reply, json, errors: errorsIn(client, json) };
  }

  for (let features = Object.keys(FEATURES) as Feature[]; ;) {
    const query = graphql().getIntrospectionQuery(Object.fromEntries(features.map((feature) => [feature, true])));
    const { reply, json, errors } = await send(query);
    if (errors === undefined) {
      const more = deprecationQueries(query, json);
      const hasSome = more && JSON.stringify((await send(more.probe)).json ?? '').includes('"isDeprecated":true');
      const second = hasSome ? await send(more.full) : undefined;
      // A gateway may describe introspection fields that it then refuses.
      return second && second.errors === undefined ? second.reply : reply;
    }
    const said = JSON.stringify((json as { errors: unknown }).errors);
    const known = features.filter((feature) => !FEATURES[feature].test(said));
    const isOldServer =
      known.length < features.length ||
      (UNKNOWN_FIELD.test(said) && !/introspection.*(disabled|not allowed)/i.test(said));
    if (!isOldServer || features.length === 0) {
      throw new InputError(
        `${client.name} answered with errors: ${errors}. Check that introspection is allowed for these credentials.`,
      );
    }
    features = known.length < features.length ? known : features.slice(1);
  }
}

async function load(client: HttpClient, pointer: ParsedPointer, warn: Warn): Promise<ParsedSource> {
  const { name } = client;
  if (SDL_FILE.test(name) || JSON_FILE.test(name) || pointer.options.handleAsSDL)
    return sourceFromText(await fetchText(client, pointer, warn), name);
  const reply = await introspect(client, pointer);
  if ([404, 405, 501].includes(reply.status)) {
    // The URL is no GraphQL endpoint, but it may be a schema file without a known extension.
    const text = await fetchText(client, pointer, warn).catch(() => '');
    if (/\btype\s+\w+|"__schema"/.test(text)) return sourceFromText(text, name);
  }
  const parts = sourceFromAnswer(client, replyText(client, reply, warn));
  if (parts.missingFeatures.includes('input-deprecations')) {
    warn(`${name} does not tell of deprecated arguments and input fields, so changes to those cannot be seen.`);
  }
  return parts;
}

/** `customFetch` may name a module, as in `./proxy.js#fetch`. */
function fetchFunction(given: unknown, cwd: string): unknown {
  if (typeof given !== 'string') return given;
  const [module = '', name] = given.split('#');
  try {
    const exported = createRequire(join(cwd, 'index.js'))(module) as Record<string, unknown>;
    return exported[name ?? 'default'] ?? exported;
  } catch (error) {
    throw new InputError(`\`customFetch\` names ${module}, which cannot be loaded: ${messageOf(error).split('\n')[0]}`);
  }
}

/** Codegen reads only `deprecationReason`, which some servers leave empty, and not null, where nothing is deprecated. */
function withoutEmptyReasons(text: string): string {
  if (!/"deprecationReason"\s*:\s*""/.test(text) || !looksLikeJson(text)) return text;
  const mended = (_: string, value: unknown): unknown =>
    isRecord(value) && value.isDeprecated === false && value.deprecationReason === ''
      ? { ...value, deprecationReason: null }
      : value;
  return JSON.stringify(JSON.parse(text, mended));
}

/** Sends a request of codegen's URL loader for this pointer. Returns the answer only if it is a whole schema. */
export async function fetchSchema(
  { text: address, options }: ParsedPointer,
  cwd: string,
  url: string,
  { method, body, headers: given }: RequestInit,
): Promise<string> {
  // The loader has merged the pointer's headers with its own. Only its own may follow a redirect to another origin.
  const headers = Object.fromEntries(new Headers(given));
  const own = Object.entries(headers).filter(([name]) => name === 'accept' || name === 'content-type');
  const request = { headers: Object.fromEntries(own), ...(body ? { body: body as string } : { method }) };
  const client = new HttpClient(address, { ...options, headers, customFetch: fetchFunction(options.customFetch, cwd) });
  return client.withMaskedErrors(async () => {
    const text = replyText(client, await client.request(url, request), () => undefined);
    // Parsing finds an answer that is cut short or is no schema, and words that without quoting a credential.
    if (method === 'GET') sourceFromText(text, client.name);
    else sourceFromAnswer(client, text);
    return withoutEmptyReasons(text);
  });
}

/**
 * A live endpoint by introspection, or a schema file on the web. The stock loader asks for too little, waits for ever,
 * takes an error page for SDL, and quotes credentials.
 */
export async function sourcesFromUrl(pointer: ParsedPointer, cwd: string, warn: Warn): Promise<ParsedSource[]> {
  const { text, options } = pointer;
  const client = new HttpClient(text, { ...options, customFetch: fetchFunction(options.customFetch, cwd) });
  const address = typeof options.endpoint === 'string' && !SDL_FILE.test(client.name) ? options.endpoint : text;
  const source = await client.withMaskedErrors(() => load(client, { text: address, options }, warn));
  return source.parts.length > 0 ? [source] : [];
}
