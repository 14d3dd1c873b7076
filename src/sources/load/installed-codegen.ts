import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

// Finds and loads modules of the codegen that the user's project has installed, for work that must match codegen's.

/** The build turns `import()` into `require()`, which would load a second copy of a package that is an ES module. */
// eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is fixed
const nativeImport = new Function('url', 'return import(url)') as (url: string) => Promise<unknown>;

export const importFile = (path: string): Promise<unknown> => nativeImport(pathToFileURL(path).href);

export function resolveFrom(folder: string, request: string): string | undefined {
  try {
    return createRequire(join(folder, 'index.js')).resolve(request);
  } catch {
    return undefined;
  }
}

export const manifestIn = (folder: string): { version: string; bin: Record<string, string> } =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as ReturnType<typeof manifestIn>;

/** The folder of `@graphql-codegen/cli`, as the project or this package finds it. */
export function findCodegen(folder: string): string | undefined {
  const request = '@graphql-codegen/cli/package.json';
  const manifest = resolveFrom(folder, request) ?? resolveFrom(__dirname, request);
  return manifest && dirname(manifest);
}

interface Jiti {
  createJiti?: (from: string, options: object) => { import(path: string): Promise<unknown> };
  (from: string, options: object): (path: string) => unknown;
}

/** Runs a TypeScript module as codegen runs its config. Nothing if codegen is not installed. */
export async function importTypeScript(path: string): Promise<unknown> {
  const codegen = findCodegen(dirname(path));
  if (codegen === undefined) return undefined;
  const jiti = createRequire(join(codegen, 'package.json'))('jiti') as Jiti;
  const options = { interopDefault: false };
  return jiti.createJiti ? await jiti.createJiti(path, options).import(path) : jiti(path, options)(path);
}
