import { expect, test, vi } from 'vitest';
import manifest from '../../package.json';
import {
  reachableFrom,
  compareText,
  groupBy,
  allInOrder,
  memoized,
  once,
  getOrCreate,
} from '../../src/support/collections';
import { addDays, isDay } from '../../src/support/dates';
import { hash } from '../../src/support/hash';
import { listPhrases, plainText } from '../../src/support/phrase';
import { packageVersion } from '../../src/support/version';
import {
  pluralize,
  didYouMean,
  listFirstFew,
  escapeForTerminal,
  shellQuote,
  shorten,
  shortenProse,
} from '../../src/support/strings';

test('text is ordered by code unit, in any locale', () => {
  expect(['b', 'ä', 'B', 'a'].sort(compareText)).toEqual(['B', 'a', 'b', 'ä']);
});

test('a result is made once, even if it is undefined', () => {
  const [store, key] = [new Map(), {}];
  for (const keep of [once, memoized, (make) => () => getOrCreate(store, key, make)]) {
    const make = vi.fn();
    const kept = keep(make);
    kept(key);
    kept(key);
    expect(make).toHaveBeenCalledTimes(1);
  }
});

test('groups keep their order, and a closure ends in a ring', () => {
  expect(Object.fromEntries(groupBy([3, 2, 1], (n) => n % 2))).toEqual({ 0: [2], 1: [3, 1] });
  expect([...reachableFrom([0], (n) => [(n + 2) % 6])]).toEqual([0, 2, 4]);
});

test('of several errors the first in the list is told, not the quickest', async () => {
  const late = new Promise((_, reject) => setImmediate(reject, new Error('first')));
  await expect(allInOrder([late, Promise.reject(new Error('second'))])).rejects.toThrow('first');
});

test('days follow the calendar', () => {
  expect([addDays('2028-02-28', 2), addDays('2030-01-01', -1)]).toEqual(['2028-03-01', '2029-12-31']);
  expect(['2028-02-29', '2030-02-29', '2030-13-01', '2030-1-1'].filter(isDay)).toEqual(['2028-02-29']);
});

test('a hash is the start of SHA-256, as in stored markers', () => {
  expect(hash('abc', 12)).toBe('ba7816bf8f01');
});

test('counts, lists and suggestions read as English', () => {
  expect([pluralize(1, 'field'), pluralize(0, 'field')]).toEqual(['1 field', '0 fields']);
  expect(listFirstFew(['a', 'b', 'c', 'd'], 2)).toBe('a, b and 2 more');
  expect(plainText(listPhrases(['a', 'b', 'c']))).toBe('`a`, `b` and `c`');
  expect(didYouMean('failon', ['allow', 'failOn'])).toBe('Did you mean "failOn"?');
});

test('text stays text in a terminal and a shell', () => {
  expect(escapeForTerminal('\u001b[31m ##[error]\n::stop')).toBe('\\u001b[31m \\u0023#[error]\n\\u003a:stop');
  const portable = ['Say why', 'a(x:)', 'a,b', '@live', 'src/*.ts', 'sub\\a.yml', "it's"];
  expect(portable.map(shellQuote)).toEqual(portable.map((text) => `"${text}"`));
  expect(['a/b.md', "it's $HOME"].map(shellQuote)).toEqual(['a/b.md', "'it'\\''s $HOME'"]);
});

test('a cut splits neither a character nor a name', () => {
  expect(shorten('ab😀cd', 4)).toBe('ab…');
  expect(shortenProse('Please call the `new field` instead', 24)).toBe('Please call the …');
});

test('the package knows its version', () => {
  expect(packageVersion()).toBe(manifest.version);
});
