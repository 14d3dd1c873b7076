import { expect, test } from 'vitest';
import { approvalKey } from '../../src/gate/approvals';
import { approvalsAmong } from '../../src/project/store/pending';
import { parseNoteOrApproval } from '../../src/project/store/pending-format';

// Markers store these keys, so they must never change.
test.each([
  ['0f'.repeat(96), '877163'],
  [`${'0f'.repeat(96)}-2`, 'cf41bc'],
  ['ticket-2', '877163'],
])('only the serial at the end of a generated id gives an approval another key (%#)', (id, key) => {
  const file = `---\nkind: approval\nformat: 1\nchange: field-removed:Query.a\nid: ${id}\n---\n\nUnused.\n`;
  expect(approvalsAmong([parseNoteOrApproval(file, 'a.md')]).map(approvalKey)).toEqual([
    `field-removed:Query.a~${key}`,
  ]);
});
