import { createRequire } from 'node:module';
import { resolveFrom } from '../../sources/load/installed-codegen';

interface Prettier {
  resolveConfig(path: string, options: object): Promise<object | null>;
  format(text: string, options: object): Promise<string> | string;
}

/**
 * The text as the project's own Prettier would have it. It stays as it is without Prettier, or if the file's `earlier`
 * text was not formatted, since lines that are not ours would change.
 */
export async function formatted(folder: string, path: string, text: string, earlier?: string): Promise<string> {
  const installed = resolveFrom(folder, 'prettier');
  if (installed === undefined) return text;
  try {
    const prettier = createRequire(installed)(installed) as Prettier;
    const options = { ...(await prettier.resolveConfig(path, { editorconfig: true })), filepath: path };
    if (earlier !== undefined && (await prettier.format(earlier, options)) !== earlier) return text;
    return await prettier.format(text, options);
  } catch {
    // A formatter that cannot run, as for a plugin that is not installed, checks nothing either.
    return text;
  }
}
