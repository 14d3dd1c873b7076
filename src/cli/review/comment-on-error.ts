import { describeError } from '../../support/errors';
import type { Flags } from '../flags';

/** A run that ends in an error must not leave an earlier comment saying that the gate passes. */
export async function commentingOnError(flags: Flags, run: Promise<number>): Promise<number> {
  try {
    return await run;
  } catch (error) {
    if (flags.has('comment'))
      await (await import('./publish')).publishComment([{ label: '', error: describeError(error) }]);
    throw error;
  }
}
