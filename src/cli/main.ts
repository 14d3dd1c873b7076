import { describeError, InputError } from '../support/errors';
import { didYouMean, pluralize } from '../support/strings';
import { packageVersion } from '../support/version';
import { ERROR, PASSED } from './command';
import { argumentCounts, commandHelp, COMMANDS, generalHelp } from './command-table';
import { parseFlags } from './flags';
import { print, printError } from './terminal';

async function printed(text: string): Promise<number> {
  await print(text);
  return PASSED;
}

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  if (name === undefined) throw new InputError(`A command is missing.\n\n${generalHelp().trimEnd()}`);
  if (name === '--version' || name === '-v' || args.join() === '--version') return printed(`${packageVersion()}\n`);
  if (['--help', '-h', 'help'].includes(name)) return args[0] ? dispatch([args[0], '--help']) : printed(generalHelp());
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) throw new InputError(`"${name}" is not a command. ${didYouMean(name, Object.keys(COMMANDS))}`);

  const { flags, positionals } = parseFlags(args, command.flags, name);
  if (flags.has('help')) return printed(commandHelp(command));
  const [least, most] = argumentCounts(command);
  if (positionals.length < least || positionals.length > most) {
    const hint =
      positionals.length > most && most > 0
        ? ' Put a glob in quotes, and a text too, so that the shell leaves it alone.'
        : '';
    throw new InputError(
      `Usage: graphql-changelog ${command.usage}. It got ${pluralize(positionals.length, 'argument')}.${hint}`,
    );
  }
  const run = await command.load();
  try {
    return await run(positionals, flags);
  } catch (error) {
    // A run that ends in an error must not leave an earlier comment saying that the gate passes.
    if (flags.has('comment'))
      await (await import('./review/publish')).publishComment([{ label: '', error: describeError(error) }]);
    throw error;
  }
}

/** Returns the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    printError(`error: ${describeError(error)}`);
    return ERROR;
  }
}
