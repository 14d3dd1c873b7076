import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInline, isUrl, type ParsedPointer, showPointers } from '../load/pointers';
import { realPath } from '../load/repository';
import { loadSchema } from '../load/schema-loader';
import { forBaseline, type LoadContext, timed, withWorkspace } from '../load/workspace';
import type { Schema } from '../model/schema';
import { viewOf } from '../model/view';
import type { ChangelogExtensionConfig, PointerOptions } from '../options/types';
import { assess, type Assessment, diff, passes } from '../pipeline/assess';
import { operationsOf } from '../pipeline/operations';
import type { Past } from '../policy/past';
import { renderJson, toReport } from '../render/report';
import { renderText } from '../render/text';
import { currentDay } from '../support/dates';
import { FAILED, PASSED, type Run } from './commands';
import { optionsFromFlags, requestOptions } from './flags';
import { createLogger, createWarner, paletteFor, print } from './terminal';

const FORMATS = ['text', 'markdown', 'json', 'github', 'html'] as const;

/** A comma separates pointers, except in a glob's braces, in a URL, or in the name of a file that exists. */
function splitPointers(argument: string, base: string, options: PointerOptions = {}): ParsedPointer[] {
  const isOne = isInline(argument) || existsSync(resolve(base, argument));
  const separator = isUrl(argument) ? /,(?=https?:\/\/)/ : /,(?![^{]*\})/;
  return (isOne ? [argument] : argument.split(separator).filter((text) => text.trim() !== '')).map((text) => ({
    text: isOne ? text : text.trim(),
    options,
  }));
}

/** The dates and the spent approvals of a changelog's entries up to the one that reaches `before`. */
async function readPast(context: LoadContext, output: string, before: Schema): Promise<Past> {
  const [{ readChangelog }, { pastOf }, { isEntry }, { schemaFingerprint }] = await Promise.all([
    import('../pipeline/stored-files'),
    import('../changelog/survey'),
    import('../changelog/blocks'),
    import('../model/fingerprint'),
  ]);
  const entries = readChangelog(context, resolve(context.base, output)).blocks.filter(isEntry);
  const fingerprint = schemaFingerprint(before);
  const index = entries.findIndex(({ marker }) => marker.to === fingerprint || marker.from === fingerprint);
  return pastOf(entries.slice(entries[index]?.marker.from === fingerprint ? index + 1 : Math.max(index, 0)));
}

async function render(
  format: (typeof FORMATS)[number],
  assessment: Assessment,
  options: ChangelogExtensionConfig,
  base: string,
): Promise<string> {
  switch (format) {
    case 'text':
      return renderText(assessment, await paletteFor(process.stdout));
    case 'json':
      return renderJson(toReport(assessment));
    case 'markdown':
      return (await import('../render/markdown')).renderMarkdown(assessment, { ...options, date: currentDay() });
    case 'html':
      return (await import('../render/html/page')).renderHtml(assessment, options);
    case 'github':
      return (await import('./github')).reportToGitHub(assessment, base, options);
  }
}

export const runDiff: Run = async ([beforePointer = '', afterPointer = ''], flags) => {
  const format = flags.choice('format', FORMATS);
  const options = optionsFromFlags(flags);
  const base = realPath(resolve(options.rootDir ?? '.'));
  const [warn, log] = [createWarner(), createLogger(flags.has('verbose'))];
  return withWorkspace(async (workspace) => {
    const context = { workspace, base, warn, log };
    const load = (from: LoadContext, argument: string, side: 'before' | 'after'): Promise<Schema> =>
      timed(context, `load <${side}>`, async () => {
        const pointers = splitPointers(argument, base, requestOptions(flags, side));
        return viewOf((await loadSchema(from, pointers)).schema, options.audience, showPointers(pointers));
      });
    // The baseline comes second: a cache entry then has to decode only the definitions that differ.
    const after = await load(context, afterPointer, 'after');
    const before = await load(forBaseline(context, !flags.has('no-cache') && options.cache), beforePointer, 'before');
    const documents = await operationsOf(
      context,
      (flags.all('operations') ?? []).flatMap((given) => splitPointers(given, base, requestOptions(flags))),
    );
    const schemaDiff = await timed(context, 'compare', () => diff(before, after));
    const past = options.output === undefined ? undefined : await readPast(context, options.output, schemaDiff.before);
    const assessment = await timed(context, 'judge', () =>
      assess(schemaDiff, { options, documents, today: currentDay(), past }),
    );
    assessment.warnings.forEach(warn);
    await print(await timed(context, 'render', () => render(format, assessment, options, base)));
    return passes(assessment) ? PASSED : FAILED;
  });
};
