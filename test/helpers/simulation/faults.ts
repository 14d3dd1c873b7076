import { isDeepStrictEqual } from 'node:util';

export const SILENT_BREAK = 'a break passes unapproved';
export const ASKED_TWICE = 'an approved or harmless change is refused';
export const REWRITTEN = 'a published entry is rewritten';
export const WRONG_CHANGES = 'a change is lost or doubled';
export const WRONG_WORDS = 'a note or reason is lost or doubled';
export const NO_REMEDY = 'a run stops with no remedy that works';
export const DAMAGED = 'a file is stale, in conflict or left over';
export const STALE_RELEASE = 'a stale branch releases';

export function demand(holds, kind, detail) {
  if (!holds) throw Object.assign(new Error(`${kind}: ${detail}`), { kind });
}

export function demandEqual(actual, expected, kind, place) {
  const [found, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  demand(isDeepStrictEqual(actual, expected), kind, `${place} has ${found}, not ${wanted}`);
}
