export const hasScheme = (text: string): boolean => /^[a-z][\w+.-]+:\/\//i.test(text);

export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);

/** A URL may hold a password or a token, so messages show only its place. */
export function showAddress(text: string): string {
  if (!hasScheme(text)) return text;
  // A password with a slash or a hash in it makes no valid URL, and ends only at the last `@`.
  const login = URL.canParse(text) ? /\/\/[^/?#]*@/ : /\/\/.*@/s;
  return text.replace(login, '//').replace(/[?#].*/s, '');
}
