/** Undefined if the text is no JSON. */
export function tryParseJson(text = ''): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
