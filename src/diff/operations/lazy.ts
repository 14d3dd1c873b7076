/* eslint-disable @typescript-eslint/no-require-imports -- synchronous code cannot await an import */

// These modules load on first use, so a run without operations does not pay for them.

export const impact = (): typeof import('./impact') => require('./impact') as typeof import('./impact');
export const linking = (): typeof import('./link') => require('./link') as typeof import('./link');
export const fingerprints = (): typeof import('./fingerprints') =>
  require('./fingerprints') as typeof import('./fingerprints');
export const useIndex = (): typeof import('./use-index') => require('./use-index') as typeof import('./use-index');
export const changeUses = (): typeof import('./change-uses') =>
  require('./change-uses') as typeof import('./change-uses');
