import { passes } from '../../gate/assess';
import { runGates } from '../../project/run/gate';
import { withWorkspace } from '../../project/run/workspace';
import type { Schema } from '../../schema/model/schema';
import { resolveRef } from '../../sources/git/resolve-ref';
import { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { parseGitPointer } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { timed } from '../../support/logging';
import { FAILED, PASSED, type RunCommand } from '../command';
import { inputsOfArguments, loadSchemaArgument, settingsFromFlags } from '../config/schema-arguments';
import { requestOptions } from '../flag-options';
import { commentingOnError } from '../review/comment-on-error';
import { chooseFormat } from '../review/formats';
import { splitPointers } from '../split-pointers';
import { createLogger, createWarner, print } from '../terminal';

async function commitOf({ base, repositories }: FileSearch, pointer: string): Promise<GitTree | undefined> {
  const ref = parseGitPointer(pointer)?.ref;
  if (ref === undefined) return undefined;
  const repository = repositories.require(base, pointer);
  return new GitTree(repository, await resolveRef(repository, ref, pointer), ref);
}

export const runDiff: RunCommand = async ([beforePointer = '', afterPointer = ''], flags) => {
  const format = chooseFormat(flags, 'diff');
  const { settings, base } = settingsFromFlags(flags);
  const [warn, log] = [createWarner(), createLogger(flags.has('verbose'))];
  const run = withWorkspace(async (workspace) => {
    const search = workspace.search(base, warn, settings.cache, log);
    const load = (loader: SchemaLoader, argument: string, side: 'before' | 'after'): Promise<Schema> =>
      timed(log, `load <${side}>`, () =>
        loadSchemaArgument(loader, splitPointers(argument, base, requestOptions(flags, side)), settings),
      );
    // The baseline comes second: it then shares the definitions that are the same, and only the rest are parsed.
    const after = await load(workspace.schemaLoader(base, warn), afterPointer, 'after');
    const schema = await load(workspace.baselineLoader(base, warn, log, settings.cache), beforePointer, 'before');
    const baseline = { name: beforePointer, schema, tip: await commitOf(search, beforePointer) };
    const { inputs, timeline } = await inputsOfArguments(search, settings, baseline, after, log);
    const [{ assessment }] = await timed(log, 'compare', () => runGates(inputs, timeline, true));
    await print(await timed(log, 'render', () => format.diff({ assessment, base, settings })));
    if (flags.has('comment'))
      await (await import('../review/publish')).publishComment([{ label: afterPointer, assessment }]);
    return passes(assessment) ? PASSED : FAILED;
  });
  return commentingOnError(flags, run);
};
