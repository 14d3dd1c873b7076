/* eslint-disable @typescript-eslint/no-require-imports -- synchronous code cannot await an import */

// A run without operations sets up none of their analysis.

export const impact = (): typeof import('./impact') => require('./impact') as typeof import('./impact');
export const linking = (): typeof import('./link') => require('./link') as typeof import('./link');
export const fingerprints = (): typeof import('./fingerprints') =>
  require('./fingerprints') as typeof import('./fingerprints');
