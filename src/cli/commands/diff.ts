import { passes } from '../../gate/assess';
import { runGates } from '../../project/run/gate';
import { withWorkspace } from '../../project/run/workspace';
import { timed } from '../../support/logging';
import { FAILED, PASSED, type RunCommand } from '../command';
import { inputsOfArguments } from '../config/schema-arguments';
import { chooseFormat } from '../review/formats';
import { createLogger, print } from '../terminal';

export const runDiff: RunCommand = ([before = '', after = ''], flags) =>
  withWorkspace(async (workspace) => {
    const format = chooseFormat(flags, 'diff');
    const log = createLogger(flags.has('verbose'));
    const inputs = await inputsOfArguments(workspace, flags, { before, after }, log);
    const { base, settings } = inputs.revisions.project;
    const [{ assessment }] = await timed(log, 'compare', () => runGates(inputs, true));
    await print(await timed(log, 'render', () => format.diff({ label: '', assessment, base, settings })));
    if (flags.has('comment')) await (await import('../review/publish')).publishComment([{ label: after, assessment }]);
    return passes(assessment) ? PASSED : FAILED;
  });
