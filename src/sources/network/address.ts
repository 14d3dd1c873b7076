export const hasScheme = (text: string): boolean => /^[a-z][\w+.-]+:\/\//i.test(text);

export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);

/** Whether the text looks like a URL that lacks its `https://`: it has a login, a query or a port, as no path does. */
export function isUrlWithoutScheme(text: string): boolean {
  return (
    !/^!?git(hub)?:/.test(text) &&
    !hasScheme(text) &&
    /\?[^/=]*=|^(\/\/)?[^\s/:]{2,}:\S*@|^[^\s/:]{2,}:\d+(\/|$)|^https?:/i.test(text)
  );
}

const LOOKS_LIKE_KEY = /(?<=[^/]\/)(?=[\w-]*\d)(?=[\w-]*[a-z])[\w-]{24,}(?=\/|$)/gi;

/** A URL as messages show it: without its login, query, fragment and any path segment that looks like a key. */
export function showAddress(text: string): string {
  if (!hasScheme(text) && !isUrlWithoutScheme(text)) return text;
  // A password with a slash or a hash in it makes no valid URL, and ends only at the last `@`.
  const login =
    hasScheme(text) && URL.canParse(text) ? /(?<=\/\/)[^/?#]*@/ : /(?<=^(?:[\w+.-]+:\/\/)?)(?![\w+.-]+:\/\/).*@/s;
  return text
    .replace(login, '')
    .replace(/[?#].*/s, '')
    .replace(LOOKS_LIKE_KEY, '***');
}
