import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { outputEntry } from './codegen-api';
import { type CodegenHost, isCodegenCliBefore } from './host';
import type { CodegenOutput } from './output-options';

const skipsExistingFiles = (overwrite: unknown): boolean =>
  overwrite === false || (isRecord(overwrite) && overwrite.updateExistingFiles === false);

/** Under `overwrite: false` codegen skips our files without a word, and a snapshot that stays behind hides breaks. */
export function assertOverwrites({ config }: CodegenHost, { output, kind }: CodegenOutput): void {
  const own = outputEntry(config?.generates?.[output]).overwrite;
  // An older codegen looks a file's `overwrite` up by its path, and so misses it for the files of a preset.
  const isOwnIgnored = kind === 'preset' && skipsExistingFiles(config?.overwrite) && isCodegenCliBefore(7, 4);
  if (!isOwnIgnored && !skipsExistingFiles(own ?? config?.overwrite)) return;
  throw new InputError(
    `\`overwrite\` is off for ${output}, so codegen would never update it, and changes would go unseen.`,
    isOwnIgnored
      ? 'Move `overwrite: false` from the root of the config to the outputs that need it.'
      : 'Set `overwrite: true` on that output.',
  );
}
