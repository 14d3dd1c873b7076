import { afterAll, describe, expect, test } from 'vitest';
import { seeds } from '../helpers/random';
import { newFigures, simulate } from '../helpers/simulation';

// `SEEDS=50` plays 300 histories for each setting, and `-t 'change history 17$'` then picks one of them.
describe.each(['release', 'change'])('writeOn: %s', (writeOn) => {
  const figures = newFigures();
  afterAll(() => void (process.env.SEEDS && process.stdout.write(`${writeOn}: ${JSON.stringify(figures)}\n`)));

  test.each(seeds(6))('history %i', async (seed) => {
    const fault = await simulate(seed, writeOn, figures);
    if (fault) expect.fail(fault);
  });
});
