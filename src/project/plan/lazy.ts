/* eslint-disable @typescript-eslint/no-require-imports -- synchronous code cannot await an import */

export const reports = (): typeof import('./reports') => require('./reports') as typeof import('./reports');
