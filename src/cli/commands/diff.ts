import { passes } from '../../gate/assess';
import { runGates } from '../../project/run/gate';
import { withWorkspace } from '../../project/run/workspace';
import { timed } from '../../support/logging';
import { FAILED, PASSED, type RunCommand } from '../command';
import { inputsOfArguments, loadSchemaArgument, settingsFromFlags } from '../config/schema-arguments';
import { requestOptions } from '../flag-options';
import { commentingOnError } from '../review/comment-on-error';
import { chooseFormat } from '../review/formats';
import { splitPointers } from '../split-pointers';
import { createLogger, createWarner, print } from '../terminal';

export const runDiff: RunCommand = async ([beforePointer = '', afterPointer = ''], flags) => {
  const format = chooseFormat(flags, 'diff');
  const { settings, base } = settingsFromFlags(flags);
  const [warn, log] = [createWarner(), createLogger(flags.has('verbose'))];
  const run = withWorkspace(async (workspace) => {
    const search = workspace.search(base, warn, settings.cache, log);
    const loader = workspace.baselineLoader(base, warn, log, settings.cache);
    const [pointers, afterPointers] = [
      splitPointers(beforePointer, base, requestOptions(flags, 'before')),
      splitPointers(afterPointer, base, requestOptions(flags, 'after')),
    ];
    // The baseline comes second: it then shares the definitions that are the same, and only the rest are parsed.
    const after = await timed(log, 'load <after>', () =>
      loadSchemaArgument(workspace.schemaLoader(base, warn), afterPointers, settings),
    );
    const schema = await timed(log, 'load <before>', () => loadSchemaArgument(loader, pointers, settings));
    const inputs = await inputsOfArguments(
      { search, loader, log },
      settings,
      { name: beforePointer, pointers, schema },
      after,
    );
    const [{ assessment }] = await timed(log, 'compare', () => runGates(inputs, true));
    await print(await timed(log, 'render', () => format.diff({ assessment, base, settings })));
    if (flags.has('comment'))
      await (await import('../review/publish')).publishComment([{ label: afterPointer, assessment }]);
    return passes(assessment) ? PASSED : FAILED;
  });
  return commentingOnError(flags, run);
};
