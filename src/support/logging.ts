export type Warn = (message: string) => void;

/** Prints the messages of `--verbose`. It is `undefined` when that is off. */
export type Log = ((message: string) => void) | undefined;

export async function timed<T>(log: Log, step: string, work: () => T | Promise<T>): Promise<T> {
  if (!log) return work();
  const start = performance.now();
  const result = await work();
  log(`${step}: ${Math.round(performance.now() - start)} ms`);
  return result;
}

export function dedupeWarnings(say: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) say(message);
    said.add(message);
  };
}
