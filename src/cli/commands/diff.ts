import type { Traffic } from '../../diff/usage/traffic';
import { describeIdle } from '../../gate/approvals';
import { assess, type Assessment, diff, passes } from '../../gate/assess';
import type { ChangelogExtensionConfig } from '../../project/options/types';
import { warnOfEditedOperations } from '../../project/run/edited-operations';
import { trafficSource, withTraffic } from '../../project/run/usage';
import { withWorkspace } from '../../project/run/workspace';
import { renderJson, toReport } from '../../report/report';
import { renderText } from '../../report/text';
import type { Schema } from '../../schema/model/schema';
import { resolveRef } from '../../sources/git/resolve-ref';
import { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import { parseGitPointer } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { currentDay } from '../../support/dates';
import { timed } from '../../support/messages';
import { FAILED, PASSED, type Run } from '../command';
import { fromFlags, loadArgument, operationPointers, readPast } from '../config/loose-schema';
import { requestOptions } from '../flags';
import { commentingOnError } from '../review/comment-on-error';
import { createLogger, createWarner, paletteFor, print } from '../terminal';

const FORMATS = ['text', 'markdown', 'json', 'github', 'gitlab', 'html'] as const;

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
      return (await import('../../report/markdown')).renderMarkdown(assessment, { ...options, date: currentDay() });
    case 'html':
      return (await import('../../report/html/page')).renderHtml(assessment, options);
    case 'github':
      return (await import('../review/publish')).reportToGitHub(assessment, base, options);
    case 'gitlab':
      return renderJson(
        (await import('../review/publish')).reportToGitLab(assessment, base, '', options.output ?? 'CHANGELOG.md'),
      );
  }
}

async function commitOf({ base, repositories }: FileSearch, pointer: string): Promise<GitTree | undefined> {
  const ref = parseGitPointer(pointer)?.ref;
  if (ref === undefined) return undefined;
  const repository = repositories.require(base, pointer);
  return new GitTree(repository, await resolveRef(repository, ref, pointer), ref);
}

export const runDiff: Run = async ([beforePointer = '', afterPointer = ''], flags) => {
  const format = flags.choice('format', FORMATS);
  const { options, base } = fromFlags(flags);
  const [warn, log] = [createWarner(), createLogger(flags.has('verbose'))];
  const run = withWorkspace(async (workspace) => {
    const loader = workspace.schemaLoader(base, warn);
    const { search } = loader;
    const load = (from: SchemaLoader, argument: string, side: 'before' | 'after'): Promise<Schema> =>
      timed(log, `load <${side}>`, () => loadArgument(from, argument, requestOptions(flags, side), options.audience));
    // The baseline comes second: a cache entry then has to decode only the definitions that differ.
    const after = await load(loader, afterPointer, 'after');
    const before = await load(
      workspace.baselineLoader(base, warn, log, !flags.has('no-cache') && options.cache),
      beforePointer,
      'before',
    );
    const commit = await commitOf(search, beforePointer);
    const operations = operationPointers(flags, base);
    const documents = await operationsOf(search, operations, log);
    const schemaDiff = await timed(log, 'compare', () => diff(before, after));
    const today = currentDay();
    const circumstances = {
      options,
      documents,
      today,
      past: await readPast(search, options.output, schemaDiff.before, commit),
    };
    const judge = (traffic?: Traffic): Assessment => assess(schemaDiff, { ...circumstances, traffic });
    const source = trafficSource(search, options.usage, documents, today);
    const assessment = await timed(log, 'judge', () => withTraffic(judge(), judge, options, source, true, warn));
    [...assessment.warnings, ...assessment.notices].forEach(warn);
    if (assessment.idleApprovals.length > 0) warn(describeIdle(assessment.idleApprovals));
    if (commit) await warnOfEditedOperations(search, operations, commit, assessment, circumstances);
    await print(await timed(log, 'render', () => render(format, assessment, options, base)));
    if (flags.has('comment')) await (await import('../review/publish')).comment([{ label: afterPointer, assessment }]);
    return passes(assessment) ? PASSED : FAILED;
  });
  return commentingOnError(flags, run);
};
