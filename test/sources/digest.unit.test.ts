import { expect, test } from 'vitest';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { schemaOfSnapshot } from '../../src/project/store/snapshot';
import { toReport } from '../../src/report/report';
import { visibleSchema } from '../../src/schema/audience/visible-schema';
import { schemaFingerprint } from '../../src/schema/model/fingerprint';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { snapshotHash } from '../../src/schema/model/summary';
import { lazySchema } from '../../src/schema/model/lazy-schema';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { generatePair } from '../helpers/generate-schema';
import { seeded, seeds } from '../helpers/random';

test('equal bytes are judged without a model', () => {
  const reportOf = (before, after) =>
    toReport(assess(diff(before, after), { options: resolvePolicy(), documents: [], today: '' }));
  for (const seed of seeds(50)) {
    const schema = schemaFromInput(generatePair(seeded(seed))[0], 'schema');
    const digest = { fingerprint: schemaFingerprint(schema), snapshotHash: snapshotHash(schema) };
    const unread = visibleSchema(lazySchema({ digest, sources: [] }, () => expect.unreachable('It was read.')));
    const snapshot = printSnapshot(schema);
    expect(reportOf(schemaOfSnapshot(snapshot, 'snapshot', unread), unread), `seed ${seed}`).toEqual(
      reportOf(schemaFromInput(snapshot, 'snapshot'), schema),
    );
  }
});
