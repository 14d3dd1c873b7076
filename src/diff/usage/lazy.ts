/* eslint-disable @typescript-eslint/no-require-imports -- synchronous code cannot await an import */

export const clients = (): typeof import('./clients') => require('./clients') as typeof import('./clients');
