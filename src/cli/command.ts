import type { Flags } from './flags';

export const PASSED = 0;

export const FAILED = 1;

export const ERROR = 2;

export type RunCommand = (positionals: readonly string[], flags: Flags) => Promise<number>;
