import { isAbsolute, resolve } from 'node:path';
import { splitLines } from '../changelog/text/lines';
import { looksLikeMarker } from '../changelog/text/marker';
import { readStored } from '../project/store/stored-files';
import { importFile, resolveFrom } from '../sources/load/installed-codegen';
import { asList, isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { isBranded } from './brand';
import { outputEntry } from './codegen-api';
import type { OutputKind } from './output-options';

// For our own CLI: finds the changelog outputs of a codegen config.

/** The names that codegen completes to that of our package. */
export const OUR_NAMES = ['changelog', 'codegen-changelog', 'graphql-codegen-changelog'];

function exportsOurs(exported: unknown, depth = 0): boolean {
  if (isBranded(exported)) return true;
  const keys = ['default', 'preset', 'plugin', 'buildGeneratesSection'];
  return depth < 4 && isRecord(exported) && keys.some((key) => exportsOurs(exported[key], depth + 1));
}

/**
 * Whether a preset or plugin of the config is ours: as an object, by name, or as a module that re-exports it. Codegen's
 * own packages are not imported to find out.
 */
async function isOurs(given: unknown, base: string): Promise<boolean> {
  if (typeof given !== 'string') return exportsOurs(given);
  if (OUR_NAMES.includes(given)) return true;
  if (given.startsWith('@graphql-codegen/')) return false;
  const path = resolveFrom(base, given) ?? resolveFrom(base, resolve(base, given));
  // Without a path, the name is one that codegen completes, or one of Node's own modules.
  if (path === undefined || !isAbsolute(path)) return false;
  if (/^[\w-]+$/.test(given) && resolveFrom(base, `@graphql-codegen/${given}`)) return false;
  return importFile(path).then(exportsOurs, () => false);
}

async function kindOfOutput(written: unknown, base: string): Promise<OutputKind | undefined> {
  const { preset, plugins } = outputEntry(written);
  if (preset) return (await isOurs(preset, base)) ? 'preset' : undefined;
  const names = asList(plugins).map((plugin) => (isRecord(plugin) ? Object.keys(plugin)[0] : plugin));
  return (await Promise.all(names.map((name) => isOurs(name, base)))).includes(true) ? 'plugin' : undefined;
}

/** Whether a file has one of our markers. */
export const isChangelogFile = (base: string, path: string): boolean =>
  splitLines(readStored(base, resolve(base, path)) ?? '').some(looksLikeMarker);

/** The entries of `generates` that are ours. */
export async function findOutputs(generates: unknown, base: string): Promise<Map<string, OutputKind>> {
  const found = new Map<string, OutputKind>();
  for (const [output, written] of Object.entries(isRecord(generates) ? generates : {})) {
    const kind = await kindOfOutput(written, base);
    if (kind) found.set(output, kind);
    else if (/\.mdx?$/.test(output) && isChangelogFile(base, output)) {
      throw new InputError(
        `${output} is one of our changelogs, but its preset or plugin wraps ours, so its options cannot be known. Use ours directly, or gate with \`graphql-codegen --check\`.`,
      );
    }
  }
  return found;
}
