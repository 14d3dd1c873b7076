import { expect, test } from 'vitest';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair } from '../helpers/generate-schema';
import { build, objections } from '../helpers/oracle';
import { graphql } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';
import { hiveReports, judge, lines, readLog, request } from '../helpers/traffic';

const withoutText = (reports) =>
  reports.map((report) => ({
    ...report,
    map: Object.fromEntries(Object.entries(report.map).map(([key, entry]) => [key, { ...entry, operation: '' }])),
  }));

test('no format lets a break pass that the text of a generated operation meets', async () => {
  let met = 0;
  for (const seed of seeds(120)) {
    const random = seeded(seed);
    const [before, after] = generatePair(random);
    const schema = build(before);
    const queries = Array.from({ length: 4 }, () => generateOperation(random, schema, 'Sent'));
    for (const query of queries.filter((text) => objections(schema, text).length === 0)) {
      const used = (circumstances) =>
        judge(before, after, circumstances)
          .filter(({ isUsed, level }) => isUsed && level === 'breaking')
          .map(({ id }) => id);
      const breaks = judge(before, after).filter(({ level }) => level === 'breaking');
      const known = used({ documents: [{ document: graphql.parse(query) }] });
      const expected = known.filter((id) => breaks.some((change) => change.id === id));
      if (expected.length === 0) continue;
      met++;
      const reports = await hiveReports(before, [{ query }]);
      const logs = { plain: [request(query)], hive: reports, fields: withoutText(reports) };
      for (const [format, records] of Object.entries(logs)) {
        const found = used({ traffic: (await readLog(lines(...records))).traffic });
        const missed = expected.filter((id) => !found.includes(id));
        expect.soft(missed, `seed ${seed}, ${format}: ${query}`).toEqual([]);
      }
    }
  }
  expect(met).toBeGreaterThan(30);
});
