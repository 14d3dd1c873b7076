import type { ParsedSource } from '../../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../../schema/model/snapshot';
import type { DefinitionStore } from '../../schema/parse/definition-store';
import { sourceFromInput } from '../../schema/parse/from-input';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { assertNoConflictMarkers } from '../../schema/parse/parse-document';
import { InputError, messageOf } from '../../support/errors';

export const looksLikeJson = (text: string): boolean => /^\s*\{\s*"(?!"")/.test(text.slice(0, 200));

export function assertNotBlank(text: string, name: string): void {
  if (!/\S/.test(text)) throw new InputError(`${name} is empty.`, 'Restore its content, or take it out of the list.');
}

export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    assertNoConflictMarkers({ file: name, body: text });
    const remedy = /[}\]]\s*$/.test(text.slice(-200))
      ? 'Correct it, or produce it again.'
      : 'It seems cut short: produce it again.';
    // The parser quotes a piece of the text, which may be a piece of a token.
    const cause = messageOf(error)
      .replace(/, (\.{3})?".*/s, '')
      .replace(/\s+/g, ' ');
    throw new InputError(`${name} is not valid JSON (${cause}).`, remedy);
  }
}

/** Parses SDL or JSON. The content tells which, since a shell redirect can write either under any file name. */
export function sourceFromText(
  text: string,
  name: string,
  store?: DefinitionStore,
  isJson = looksLikeJson(text),
): ParsedSource {
  assertNotBlank(text, name);
  if (isJson) return sourceFromInput(parseJson(text, name), name);
  const version = text.startsWith(SNAPSHOT_COMMENT) ? /v(\d+)/.exec(text)?.[1] : undefined;
  if (Number(version) > 1)
    throw new InputError(
      `${name} is a snapshot of format ${version}.`,
      'Upgrade graphql-codegen-changelog to read it.',
    );
  return sourceFromSdl({ file: name, body: text }, store);
}
