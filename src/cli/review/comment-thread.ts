import { setTimeout as sleep } from 'node:timers/promises';
import { COMMENT_MARKER } from '../../report/pull-request-comment';
import { parseJson } from '../../sources/load/schema-text';
import { HttpClient, isWorthRetrying, type Reply, RequestTimeout, retryDelay } from '../../sources/network/http';
import { isRecord } from '../../support/collections';
import { ignoreInputError, InputError } from '../../support/errors';
import type { CommentApi } from './comment-api';

const PAGE_SIZE = 100;
const MAX_PAGES = 200;
const ATTEMPTS_TO_CREATE = 3;
const TRY_LATER = 'Try again later.';

type Json = Record<string, unknown>;

const authorOf = ({ user, author }: Json): Json => [user, author].find(isRecord) ?? {};
const isMarked = ({ body, system }: Json): boolean => system !== true && String(body).startsWith(COMMENT_MARKER);
const normalizeBody = (text: unknown): string => String(text).replaceAll('\r', '').trim();

/** Keeps our one comment on a pull or merge request. */
export class CommentThread {
  private readonly client: HttpClient;

  constructor(private readonly service: CommentApi) {
    const headers = { 'user-agent': 'graphql-codegen-changelog', ...service.headers };
    this.client = new HttpClient(service.comments, { headers });
  }

  /** Updates our comment. If there is none, creates it, but only if `mayCreate` is set. */
  async upsert(body: string, mayCreate: boolean): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const own = await this.ownComments();
      if (own.length > 0) return this.updateAndDedupe(own, body);
      if (!mayCreate) return;
      // A request that failed may have been carried out, so we look again before we repeat it.
      const reply = await this.send('POST', this.service.comments, body, 0).catch((error: unknown) => {
        if (attempt === ATTEMPTS_TO_CREATE) throw error;
      });
      if (reply && (attempt === ATTEMPTS_TO_CREATE || !isWorthRetrying(reply))) {
        this.assertOk(reply);
        // Two jobs that run at once may each have created a comment, so look for duplicates.
        return this.updateAndDedupe((await ignoreInputError(this.ownComments())) ?? [], body);
      }
      await sleep(retryDelay(attempt, reply || undefined));
    }
  }

  private async updateAndDedupe([first, ...duplicates]: readonly Json[], body: string): Promise<void> {
    const { comment, updateMethod } = this.service;
    if (first && normalizeBody(first.body) !== normalizeBody(body))
      this.assertOk(await this.send(updateMethod, comment(String(Number(first.id))), body));
    for (const { id } of duplicates.filter((duplicate) => first && authorOf(duplicate).id === authorOf(first).id))
      await ignoreInputError(this.send('DELETE', comment(String(Number(id)))));
  }

  /** Our comments, oldest first. A person may have pasted our marker, so the author is checked too. */
  private async ownComments(): Promise<Json[]> {
    const marked = (await this.list()).filter(isMarked).sort((a, b) => Number(a.id) - Number(b.id));
    if (marked.length === 0) return [];
    const reply = await this.send('GET', this.service.user);
    // Fail on a temporary error: guessing the author could overwrite a person's comment, or duplicate ours.
    if (isWorthRetrying(reply)) this.assertOk(reply);
    const me = reply.status === 200 ? await this.read(reply) : undefined;
    // The token of a workflow or an app may not ask who it is, and writes as a bot.
    const bots = marked.filter((comment) => authorOf(comment).type !== 'User');
    const isApp = reply.status === 403 && /not accessible by integration/i.test(reply.body.toString());
    // Any other refusal leaves open whether a person's marked comment is ours.
    if (reply.status === 403 && !isApp && bots.length === 0) this.assertOk(reply);
    if (isRecord(me) && me.id !== undefined) return marked.filter((comment) => authorOf(comment).id === me.id);
    return isApp || bots.length > 0 ? bots : marked;
  }

  private async list(): Promise<Json[]> {
    // Keyed by id: a new comment shifts GitLab's pages, and one that is listed twice must not be deleted as a
    // duplicate.
    const comments = new Map<unknown, Json>();
    for (let page = 1; page <= MAX_PAGES; page++) {
      const reply = await this.send('GET', `${this.service.comments}?per_page=${PAGE_SIZE}&page=${page}`);
      const found = await this.read(this.assertOk(reply));
      if (!Array.isArray(found)) throw new InputError(`${this.service.name} did not answer with a list of comments.`);
      for (const comment of found.filter(isRecord)) comments.set(comment.id, comment);
      const hasNext = /rel="next"/.test(reply.headers.get('link') ?? '') || Boolean(reply.headers.get('x-next-page'));
      if (!hasNext && found.length < PAGE_SIZE) return [...comments.values()];
    }
    throw new InputError(`There are more than ${MAX_PAGES} pages of comments, so ours cannot be found.`);
  }

  private read({ body }: Reply): Promise<unknown> {
    return this.client.withMaskedErrors(() => parseJson(body.toString(), `The answer of ${this.service.name}`));
  }

  private async send(method: string, url: string, body?: string, retries?: number): Promise<Reply> {
    const content = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify({ body }) };
    try {
      return await this.client.request(url, { method, retries, ...content });
    } catch (error) {
      // The HTTP client's advice is to raise `timeout`, an option that comments do not have.
      throw error instanceof RequestTimeout ? new InputError(error.problem, TRY_LATER) : error;
    }
  }

  private assertOk(reply: Reply): Reply {
    if (reply.status < 300) return reply;
    if (isWorthRetrying(reply)) throw this.client.statusError(reply, TRY_LATER);
    const remedy = reply.status === 401 ? 'The token is wrong or has expired.' : this.service.permission;
    throw this.client.statusError(reply, remedy);
  }
}
