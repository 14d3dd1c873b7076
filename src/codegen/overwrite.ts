import { join } from 'node:path';
import { manifestIn } from '../sources/load/installed-codegen';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { type CodegenCli, outputEntry } from './codegen-api';
import type { CodegenHost } from './host';
import type { CodegenOutput } from './output-options';

const skipsExistingFiles = (overwrite: unknown): boolean =>
  overwrite === false || (isRecord(overwrite) && overwrite.updateExistingFiles === false);

/** Before 7.4, codegen looks a file's `overwrite` up by its path, and so misses it for the files of a preset. */
function missesPresetFiles({ script }: CodegenCli): boolean {
  const [major = 0, minor = 0] = manifestIn(join(script, '../..')).version.split('.').map(Number);
  return major < 7 || (major === 7 && minor < 4);
}

/** Under `overwrite: false` codegen skips our files without a word, and a snapshot that stays behind hides breaks. */
export function assertOverwrites(cli: CodegenCli, { config }: CodegenHost, { output, kind }: CodegenOutput): void {
  const own = outputEntry(config?.generates?.[output]).overwrite;
  const isOwnIgnored = kind === 'preset' && skipsExistingFiles(config?.overwrite) && missesPresetFiles(cli);
  if (!isOwnIgnored && !skipsExistingFiles(own ?? config?.overwrite)) return;
  throw new InputError(
    `\`overwrite\` is off for ${output}, so codegen would never update it, and changes would go unseen.`,
    isOwnIgnored
      ? 'Move `overwrite: false` from the root of the config to the outputs that need it.'
      : 'Set `overwrite: true` on that output.',
  );
}
