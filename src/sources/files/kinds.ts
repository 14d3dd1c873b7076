export const SDL_FILE = /\.(graphqls?|gqls?|sdl)$/i;

export const JSON_FILE = /\.json$/i;

export const CODE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|g[jt]s)$/i;

export const isOfKnownKind = (path: string): boolean =>
  [SDL_FILE, JSON_FILE, CODE_FILE].some((kind) => kind.test(path));
