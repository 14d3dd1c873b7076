#!/usr/bin/env node
import { main } from './cli/main';

// A failed write reaches the callback of that write; without a listener it would also end the process.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

// No `process.exit`: it would cut off output that a pipe has not taken yet.
void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
