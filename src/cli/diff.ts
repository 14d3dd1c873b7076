import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { assess, type Assessment, diff, passes } from '../assess/assess';
import { viewOf } from '../audience/view';
import { realPath } from '../files/paths';
import { resolveRef } from '../git/resolve-ref';
import { GitTree } from '../git/tree';
import type { FileSearch } from '../load/find-files';
import { operationsOf } from '../load/operations';
import { isInline, type ParsedPointer, parseGitPointer, type PointerOptions, showPointers } from '../load/pointers';
import type { SchemaLoader } from '../load/schema-loader';
import type { Schema } from '../model/schema';
import { isUrl } from '../network/address';
import type { ChangelogExtensionConfig } from '../options/types';
import { describeIdle } from '../policy/approvals';
import type { Past } from '../policy/past';
import { renderJson, toReport } from '../render/report';
import { renderText } from '../render/text';
import { warnOfEditedOperations } from '../run/edited-operations';
import { withWorkspace } from '../run/workspace';
import { currentDay } from '../support/dates';
import { timed } from '../support/messages';
import { FAILED, PASSED, type Run } from './command';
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
async function readPast(search: FileSearch, output: string, before: Schema): Promise<Past> {
  const [{ readChangelog }, { pastOf, timelineOf }, { isEntry }] = await Promise.all([
    import('../store/changelog-file'),
    import('../changelog/past'),
    import('../changelog/blocks'),
  ]);
  const { blocks } = await readChangelog(search, resolve(search.base, output));
  return pastOf(timelineOf(blocks.filter(isEntry), before).behind);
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
    const loader = workspace.schemaLoader(base, warn);
    const load = (from: SchemaLoader, argument: string, side: 'before' | 'after'): Promise<Schema> =>
      timed(log, `load <${side}>`, async () => {
        const pointers = splitPointers(argument, base, requestOptions(flags, side));
        return viewOf((await from.load(pointers)).schema, options.audience, showPointers(pointers));
      });
    // The baseline comes second: a cache entry then has to decode only the definitions that differ.
    const after = await load(loader, afterPointer, 'after');
    const before = await load(
      workspace.baselineLoader(base, warn, log, !flags.has('no-cache') && options.cache),
      beforePointer,
      'before',
    );
    const operations = (flags.all('operations') ?? []).flatMap((given) =>
      splitPointers(given, base, requestOptions(flags)),
    );
    const documents = await operationsOf(loader.search, operations, log);
    const schemaDiff = await timed(log, 'compare', () => diff(before, after));
    const past =
      options.output === undefined ? undefined : await readPast(loader.search, options.output, schemaDiff.before);
    const circumstances = { options, documents, today: currentDay(), past };
    const assessment = await timed(log, 'judge', () => assess(schemaDiff, circumstances));
    assessment.warnings.forEach(warn);
    if (assessment.idleApprovals.length > 0) warn(describeIdle(assessment.idleApprovals));
    const ref = options.failOn === 'used' ? parseGitPointer(beforePointer)?.ref : undefined;
    if (ref) {
      const repository = workspace.repositories.require(base, beforePointer);
      const commit = new GitTree(repository, await resolveRef(repository, ref, beforePointer), ref);
      await warnOfEditedOperations(loader.search, operations, commit, assessment, circumstances);
    }
    await print(await timed(log, 'render', () => render(format, assessment, options, base)));
    return passes(assessment) ? PASSED : FAILED;
  });
};
