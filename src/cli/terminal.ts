import { NO_COLOURS, type Palette } from '../report/terminal-text';
import { codeOf } from '../support/errors';
import { dedupeWarnings, type Log, type Warn } from '../support/logging';
import { escapeForTerminal } from '../support/strings';

export async function paletteFor(stream: NodeJS.WriteStream): Promise<Palette> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb';
  return isWanted && !NO_COLOR ? (await import('picocolors')).createColors(true) : NO_COLOURS;
}

/** Writes to stdout, and resolves once the text is flushed. A pipe that was closed early, as by `head`, is no error. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => (error && codeOf(error) !== 'EPIPE' ? reject(error) : resolve()));
  });
}

const CLEAR_LINE = '\r\u001b[K';
const isInteractive = (): boolean => process.stderr.isTTY && process.env.TERM !== 'dumb';

/** Shows a progress line, which the next one overwrites. Does nothing unless stderr is a terminal. */
export function showProgress(text: string): void {
  if (isInteractive())
    process.stderr.write(CLEAR_LINE + escapeForTerminal(text).slice(0, (process.stderr.columns || 80) - 1));
}

export function printError(text: string): void {
  showProgress('');
  process.stderr.write(`${escapeForTerminal(text)}\n`);
}

export function createWarner(prefix = ''): Warn {
  return dedupeWarnings((message) => printError(`warning: ${prefix}${message}`));
}

export function createLogger(isVerbose: boolean, prefix = ''): Log {
  return isVerbose ? (message) => printError(prefix + message) : undefined;
}
