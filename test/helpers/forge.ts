import { serve } from './server';

export const TOKEN = 'tok_Zq81hXw07LmPv42RtY';
export const US = { id: 41, login: 'github-actions[bot]', type: 'Bot' };
export const PERSON = { id: 7, login: 'ada', type: 'User' };

/** What the two services' documentation says of comments on number 5. */
const APIS = {
  GitHub: {
    list: '/api/repos/acme/shop/issues/5/comments',
    one: /^\/api\/repos\/acme\/shop\/issues\/comments\/(\d+)$/,
    update: 'PATCH',
    pageSize: 30,
    longest: 65_536,
    isSigned: (headers) => headers.authorization === `Bearer ${TOKEN}` && Boolean(headers['user-agent']),
    show: ({ id, body, by }) => ({ id, body, user: by }),
    env: (api) => ({
      GITHUB_ACTIONS: 'true',
      GITHUB_API_URL: api,
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_REF: 'refs/pull/5/merge',
      GITHUB_TOKEN: TOKEN,
      GH_TOKEN: '',
    }),
  },
  GitLab: {
    list: '/api/projects/12/merge_requests/5/notes',
    one: /^\/api\/projects\/12\/merge_requests\/5\/notes\/(\d+)$/,
    update: 'PUT',
    pageSize: 20,
    longest: 1_000_000,
    isSigned: (headers) => headers['private-token'] === TOKEN,
    show: ({ id, body, by, system = false }) => ({ id, body, system, author: { id: by.id, username: by.login } }),
    env: (api) => ({
      GITLAB_CI: 'true',
      CI_API_V4_URL: api,
      CI_MERGE_REQUEST_PROJECT_ID: '12',
      CI_MERGE_REQUEST_IID: '5',
      GITLAB_TOKEN: TOKEN,
    }),
  },
};

/**
 * A pull or merge request on loopback. `intercept` sees each request first. It may return `[status, body, headers]` to
 * answer in the service's place, or `'hang'`, and may call `carryOut` to let the request take effect all the same.
 */
export async function createForge(name: keyof typeof APIS) {
  const api = APIS[name];
  let lastId = 100;
  const forge = {
    env: {},
    comments: [],
    requests: [],
    /** A workflow's token may not ask who it is. */
    user: name === 'GitLab' ? US : undefined,
    intercept: undefined,
    add(body, by = PERSON, rest = {}) {
      forge.comments.push({ id: ++lastId, body, by, ...rest });
      return forge.comments.at(-1);
    },
    bodies: () => forge.comments.map(({ body }) => body),
    writes: () => forge.requests.filter((method) => method !== 'GET'),
  };

  function list(url) {
    const size = Math.min(Number(url.searchParams.get('per_page') ?? api.pageSize), 100);
    const page = Number(url.searchParams.get('page') ?? 1);
    const isNewestFirst = name === 'GitLab' && url.searchParams.get('sort') !== 'asc';
    const all = isNewestFirst ? forge.comments.toReversed() : forge.comments;
    const next = { link: `<${url.origin}${url.pathname}?per_page=${size}&page=${page + 1}>; rel="next"` };
    return [200, all.slice((page - 1) * size, page * size).map(api.show), page * size < all.length ? next : {}];
  }

  function answer({ method, headers }, url, text) {
    if (!api.isSigned(headers)) return [401, { message: 'Bad credentials' }];
    if (url.pathname === '/api/user')
      return forge.user ? [200, forge.user] : [403, { message: 'Resource not accessible by integration' }];
    const { body } = headers['content-type'] === 'application/json' ? JSON.parse(text) : {};
    if (/^P/.test(method) && !(body && body.length <= api.longest)) return [422, { message: 'Validation Failed' }];
    if (url.pathname === api.list)
      return method === 'POST' ? [201, api.show(forge.add(body, forge.user ?? US))] : list(url);
    const comment = forge.comments.find(({ id }) => String(id) === api.one.exec(url.pathname)?.[1]);
    if (comment && method === api.update) return [200, api.show(Object.assign(comment, { body }))];
    if (!comment || method !== 'DELETE') return [404, { message: 'Not Found' }];
    forge.comments.splice(forge.comments.indexOf(comment), 1);
    return [204];
  }

  const origin = await serve(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const url = new URL(request.url, origin);
    const carryOut = () => answer(request, url, text);
    forge.requests.push(request.method);
    const reply = forge.intercept?.({ method: request.method, url, carryOut }) ?? carryOut();
    if (reply !== 'hang') response.writeHead(reply[0], reply[2]).end(JSON.stringify(reply[1]));
  });
  forge.env = api.env(`${origin}/api`);
  return forge;
}
