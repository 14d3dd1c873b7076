// Lets the npm scripts work on a fresh clone: installs if the lockfile is newer than the install.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('node_modules is missing or older than package-lock.json, so `npm ci` runs first.');
  execSync('npm ci --include=dev --loglevel=error', { stdio: 'inherit' });
}
