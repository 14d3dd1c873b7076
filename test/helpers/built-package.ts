import { createRequire } from 'node:module';
import { ROOT } from './root';

/** The package as a user loads it, from `dist`. */
export const product = createRequire(import.meta.url)(ROOT);
export const { diffSchemas } = product;
