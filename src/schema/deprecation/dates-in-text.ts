import { unique } from '../../support/collections';
import { isDay } from '../../support/dates';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH = `(?:${MONTHS.join('|')})[a-z]{0,6}\\.?`;
const DAY = '\\d{1,2}(?:st|nd|rd|th)?';

/** A date as people write it, or a month, a quarter or a year in its place. */
export const WRITTEN_DATE = [
  '\\d{4}[-/.]\\d{1,2}[-/.]\\d{1,2}',
  '\\d{1,2}[-/.]\\d{1,2}[-/.]\\d{4}',
  '\\d{1,2}/\\d{1,2}/\\d{2}',
  `${DAY} (?:of )?${MONTH},? \\d{4}`,
  `${MONTH} ${DAY},? \\d{4}`,
  `(?:${MONTH}|Q[1-4]),? \\d{4}`,
  '\\d{4}-\\d\\d',
  '20\\d\\d',
].join('|');

const dayOf = (year: number, month: number, day: number): string =>
  `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;

function wholeMonths(year: number, first: number, last: number): string[] {
  return [dayOf(year, first, 1), dayOf(year, last, new Date(Date.UTC(year, last, 0)).getUTCDate())];
}

function candidates(text: string): string[] {
  const [a = 0, b, c] = (text.match(/\d+/g) ?? []).map(Number);
  const month = MONTHS.indexOf(/(?<![a-z\d])(?!of )[a-z]{3}/i.exec(text)?.[0].toLowerCase() ?? '') + 1;
  if (b === undefined) return wholeMonths(a, month || 1, month || 12);
  if (/^q/i.test(text)) return wholeMonths(b, a * 3 - 2, a * 3);
  if (month > 0) return [dayOf(b, month, a)];
  if (c === undefined) return wholeMonths(a, b, b);
  if (a > 999) return [dayOf(a, b, c)];
  const year = c < 100 ? 2000 + c : c;
  return [dayOf(year, b, a), dayOf(year, a, b), ...(c < 100 ? [dayOf(2000 + a, b, c)] : [])];
}

/**
 * The days that a written date can mean, earliest first. `01/02/2030` gives two, and a month, a quarter or a year gives
 * its first and last day. The date is unambiguous only if there is exactly one.
 */
export function possibleDays(text: string): string[] {
  return unique(candidates(text).filter(isDay)).sort();
}
