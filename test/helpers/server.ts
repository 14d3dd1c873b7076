import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { onTestFinished } from 'vitest';

const { createSchema, createYoga } = createRequire(import.meta.url)('graphql-yoga');

/** Serves on loopback until the test ends, and returns the origin. */
export async function serve(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export const yoga = (typeDefs, options = {}) =>
  createYoga({ schema: createSchema({ typeDefs }), logging: false, ...options });

export const reply =
  (status, body, headers = {}) =>
  (_, response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
