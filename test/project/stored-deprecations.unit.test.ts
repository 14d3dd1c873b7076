import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderUpcoming, upcomingStamp } from '../../src/report/upcoming';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { ROOT } from '../helpers/root';
import { modelOf, readLog } from '../helpers/traffic';

const stored = (file: string) => readFileSync(`${ROOT}/fixtures/${file}`, 'utf8');
const DATED = stored('format-2/dated-snapshot.graphql');

test('a stored summary opens', async () => {
  const { traffic } = await readLog(stored('format-2/usage-summary.json'));
  expect(traffic.basis).toBe('9,200 requests from 2030-03-29 to 2030-03-31');
});

test('a stored snapshot keeps its dates, and a stored upcoming page is known', () => {
  expect(printSnapshot(modelOf(DATED))).toContain('deletionDate: "2031-01-01"');
  expect(renderUpcoming(modelOf(DATED))).toContain('## On 2031-01-01');
  expect(upcomingStamp(stored('format-2/upcoming.md'))).toMatch(/^\w+$/);
});
