import { expect, test } from 'vitest';
import { renderUpcoming } from '../../src/report/upcoming';
import { query } from '../helpers/text';
import { modelOf } from '../helpers/traffic';

const FIELDS = {
  free: 'free: Int @deprecated(reason: "Removal on 2030-01-01.")',
  busy: 'busy: Int @deprecated(reason: "Use `a`.")',
  known: 'known: Int @deprecated',
  later: 'later: Int @deprecated(reason: "Use `a`.", deletionDate: "2031-01-01")',
  vague: 'vague: Int @deprecated(reason: "Removal on 01/02/2031.")',
  major: 'major: Int @deprecated(reason: "Will be removed in v3.")',
};

test('the upcoming page is grouped by what was promised', () => {
  const page = renderUpcoming(modelOf(query('a', ...Object.values(FIELDS))));
  expect(page.match(/^## .*|Query\.\w+/gm)).toEqual([
    ...['## On 2030-01-01', 'Query.free', '## On 2031-01-01', 'Query.later', '## In version 3', 'Query.major'],
    ...['## No day is set', 'Query.busy', 'Query.known', 'Query.vague'],
  ]);
});
