export const SDL_FILE = /\.(graphqls?|gqls?|sdl)$/i;

export const JSON_FILE = /\.json$/i;

export const CODE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|g[jt]s)$/i;
