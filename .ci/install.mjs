// Lets `npm start` and `npm test` work on a fresh clone: installs if the lockfile is newer than the install, and builds.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled = changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json');

// `npm ci` builds too, through the `prepare` script.
execSync(isInstalled ? 'npm run --silent build' : 'npm ci --include=dev --loglevel=error', { stdio: 'inherit' });
