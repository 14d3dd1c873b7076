import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const STAMP = join(ROOT, 'node_modules/.cache/last-build');
const FILES = ['src/**', 'dist/**', '.ci/bundle.mjs', 'tsconfig.json', 'package.json', 'package-lock.json'];

/** Of what the build reads and what it writes. File times would miss a deleted file and an edit of `dist`. */
function digest() {
  const hash = createHash('sha256');
  for (const file of globSync(FILES, { cwd: ROOT }).sort())
    hash.update(`\0${file}\0`).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}

function buildIfStale() {
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === digest()) return;
  execSync('npm run --silent build', { cwd: ROOT, stdio: ['ignore', 2, 2] });
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, digest());
}

/** Vitest calls this before any test that needs `dist`. */
export function setup(project) {
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
