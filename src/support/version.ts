import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { once } from './collections';

export const packageVersion = once(
  () => (JSON.parse(readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8')) as { version: string }).version,
);
