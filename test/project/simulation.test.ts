import { afterAll, describe, expect, test } from 'vitest';
import { seeds } from '../helpers/random';
import { newFigures, simulate } from '../helpers/simulation';

/** `HISTORIES=17,40-59` names the seeds. Otherwise there are six for each of `SEEDS`. */
const chosen = process.env.HISTORIES?.split(',').flatMap((range) => {
  const [first, last = first] = range.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
});

describe.each(['release', 'change'])('writeOn: %s', (writeOn) => {
  const figures = newFigures();
  afterAll(() => {
    if (chosen ?? process.env.SEEDS) process.stdout.write(`${writeOn}: ${JSON.stringify(figures)}\n`);
  });

  test.each(chosen ?? seeds(6))('history %i', async (seed) => {
    const fault = await simulate(seed, writeOn, figures);
    if (fault) expect.fail(fault);
  });
});
