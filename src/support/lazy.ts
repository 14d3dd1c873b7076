/* eslint-disable @typescript-eslint/no-require-imports -- synchronous code cannot await an import */

// Libraries that load on first use. Each takes longer to import than a small diff takes to run.

export const graphql = (): typeof import('graphql') => require('graphql') as typeof import('graphql');

export const graphqlParser = (): typeof import('graphql/language/parser') =>
  require('graphql/language/parser') as typeof import('graphql/language/parser');

export const valibot = (): typeof import('valibot') => require('valibot') as typeof import('valibot');

export const levenshtein = (): typeof import('fastest-levenshtein') =>
  require('fastest-levenshtein') as typeof import('fastest-levenshtein');

export const yaml = (): typeof import('yaml') => require('yaml') as typeof import('yaml');

export const interpolation = (): typeof import('string-env-interpolation') =>
  require('string-env-interpolation') as typeof import('string-env-interpolation');

export const wordDiff = (): Pick<typeof import('diff'), 'diffArrays'> =>
  require('diff/lib/diff/array.js') as Pick<typeof import('diff'), 'diffArrays'>;
