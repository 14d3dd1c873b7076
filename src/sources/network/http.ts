import { setTimeout as sleep } from 'node:timers/promises';
import { asList, isRecord } from '../../support/collections';
import { codeOf, InputError, messageOf } from '../../support/errors';
import { assertWithinSizeLimit } from '../files/decode';
import { showAddress } from './address';
import { safelyDecoded, Secrets } from './secrets';

const DEFAULT_TIMEOUT = 30_000;
const DEFAULT_RETRIES = 2;
const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 10_000;
const MAX_REDIRECTS = 5;

export interface RequestOptions {
  headers?: Record<string, string>;
  /** Milliseconds for each attempt. Default: 30000. */
  timeout?: number;
  /** Further attempts after a 429, a 5xx or a dropped connection. Default: 2. */
  retries?: number;
  /** In place of `fetch`. */
  customFetch?: unknown;
}

export class RequestTimeout extends InputError {}

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Buffer;
}

/** Receives the body of a 2xx reply as a stream, so that it is never held in memory whole. */
type BodyConsumer = (body: AsyncIterable<Uint8Array>, headers: Headers) => Promise<void>;

interface HttpRequest {
  /** Unlike the client's own, these follow a redirect to another origin. */
  readonly headers?: Record<string, string>;
  readonly body?: string;
  /** Default: `POST` with a body, and else `GET`. */
  readonly method?: string;
  readonly retries?: number;
  readonly consume?: BodyConsumer;
}

const isTemporary = (status: number): boolean => status === 429 || status >= 500;

/** A fault of the server, or a rate limit. GitHub also reports one as a 403, and at times only in its message. */
export function isWorthRetrying({ status, headers, body }: Reply): boolean {
  if (status !== 403) return isTemporary(status);
  return (
    headers.has('retry-after') ||
    headers.get('x-ratelimit-remaining') === '0' ||
    /rate.?limit|abuse detection/i.test(body.toString('utf8', 0, 10_000))
  );
}

/** Milliseconds to wait after this many attempts. */
export function retryDelay(attempts: number, reply: Reply | undefined): number {
  const untilReset = Number(reply?.headers.get('x-ratelimit-reset')) * 1000 - Date.now();
  const asked =
    Number(reply?.headers.get('retry-after')) * 1000 ||
    (reply?.status === 403 && untilReset > 0 && untilReset < LONGEST_PAUSE ? untilReset : 0);
  return Math.min(asked || FIRST_PAUSE * 2 ** (attempts - 1), LONGEST_PAUSE);
}

/** Sends requests to one server, with timeouts and retries. Its errors never show the credentials. */
export class HttpClient {
  readonly name: string;
  private readonly headers: Record<string, string> = {};
  readonly secrets: Secrets;

  constructor(
    pointer: string,
    private readonly options: RequestOptions,
    defaultHeaders: Record<string, string> = {},
  ) {
    this.name = showAddress(pointer);
    const url = URL.canParse(pointer) ? new URL(pointer) : undefined;
    const login = url && (url.username || url.password) ? [url.username, url.password].map(safelyDecoded) : [];
    const basic = login.length > 0 ? { authorization: `Basic ${Buffer.from(login.join(':')).toString('base64')}` } : {};
    for (const given of [defaultHeaders, basic, ...asList<unknown>(options.headers)].filter(isRecord)) {
      for (const [name, value] of Object.entries(given)) this.headers[name.toLowerCase()] = String(value);
    }
    this.secrets = new Secrets(pointer, this.headers);
  }

  /** Runs `work`, which parses a reply, and masks credentials wherever its errors quote that reply. */
  async withMaskedErrors<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof InputError ? new InputError(this.secrets.maskQuotedText(error.message)) : error;
    }
  }

  statusError({ status, body }: Reply, remedy?: string): InputError {
    const text = errorMessageIn(body.toString('utf8', 0, 10_000));
    const said = text === '' ? '' : `: ${this.secrets.quote(text).replace(/\.$/, '')}`;
    const unset = Object.keys(this.headers).find((name) => /(^|\s)undefined$/.test(this.headers[name] ?? ''));
    const credentials = unset
      ? `The header ${unset} holds the word undefined: set the environment variable that it is made from.`
      : 'Check the credentials under `headers`.';
    const otherwise = isTemporary(status) ? 'Try again later.' : 'Check the address.';
    const usual = status === 401 || status === 403 ? credentials : otherwise;
    return new InputError(`${this.name} answered with HTTP ${status}${said}. ${remedy ?? usual}`);
  }

  /** Gives the last reply whatever its status. A 429, a 5xx and a lost connection are tried again first. */
  async request(url: string, request: HttpRequest): Promise<Reply> {
    const { timeout = DEFAULT_TIMEOUT } = this.options;
    const retries = request.retries ?? this.options.retries ?? DEFAULT_RETRIES;
    if (!(Number.isInteger(timeout) && timeout > 0 && timeout < 2 ** 31 && Number.isInteger(retries) && retries >= 0)) {
      throw new InputError(`For ${this.name}, \`timeout\` must be a number of milliseconds and \`retries\` a count.`);
    }
    if (!URL.canParse(url)) throw new InputError(`${this.name} is not a valid URL. Correct it.`);
    for (let attempt = 0; ; attempt++) {
      let reply: Reply | undefined;
      const signal = AbortSignal.timeout(timeout);
      try {
        reply = await this.attempt(new URL(url), request, signal);
        if (attempt >= retries || !isWorthRetrying(reply)) return reply;
      } catch (error) {
        if (error instanceof InputError) throw error;
        if (signal.aborted)
          throw new RequestTimeout(
            `${this.name} timed out after ${timeout} ms.`,
            'Check the server, or raise `timeout`.',
          );
        const cause = error instanceof Error && error.cause ? error.cause : error;
        const first: unknown = cause instanceof AggregateError ? cause.errors[0] : cause;
        const code = codeOf(first);
        const reason = typeof code === 'string' ? code : this.secrets.quote(messageOf(first));
        if (attempt >= retries)
          throw new InputError(
            `${this.name} cannot be reached (${reason}). Check the address, and that the server runs.`,
          );
      }
      await sleep(retryDelay(attempt + 1, reply));
    }
  }

  private async attempt(start: URL, request: HttpRequest, signal: AbortSignal): Promise<Reply> {
    const { method, headers = {}, consume } = request;
    const send = typeof this.options.customFetch === 'function' ? (this.options.customFetch as typeof fetch) : fetch;
    let [url, body] = [start, request.body];
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      url.username = url.password = '';
      const response = await send(url.href, {
        method: method ?? (body === undefined ? 'GET' : 'POST'),
        // Credentials go only to the origin that they were given for.
        headers: url.origin === start.origin ? { ...headers, ...this.headers } : headers,
        body,
        signal,
        redirect: 'manual',
      });
      const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
      if (consume && response.ok && response.body) {
        await consume(response.body as AsyncIterable<Uint8Array>, response.headers);
        if (!response.bodyUsed) await response.body.cancel();
        return { status: response.status, headers: response.headers, body: Buffer.alloc(0) };
      }
      if (!location) return { status: response.status, headers: response.headers, body: await this.readBody(response) };
      await response.body?.cancel();
      url = new URL(location, url);
      if (response.status === 302 || response.status === 303) body = undefined;
    }
    throw new InputError(`${this.name} redirects more than ${MAX_REDIRECTS} times. Give the address that it ends at.`);
  }

  private async readBody(response: Response): Promise<Buffer> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      assertWithinSizeLimit((size += chunk.length), this.name);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}

/** The message in the body of an error reply. Empty for an HTML page, which says nothing worth showing. */
function errorMessageIn(body: string): string {
  const [, message] = /"(?:message|error)"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(body) ?? [];
  return message?.replaceAll('\\"', "'") ?? (/^\s*</.test(body) ? '' : body.trim());
}
