import { listDeprecations, listUsedDeprecations } from '../../gate/list-deprecations';
import { assessContextOf } from '../../project/run/gate';
import { type GateInputs, readInputs } from '../../project/run/inputs';
import { readTrafficOrWarn } from '../../project/run/usage';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { isWrittenOut } from '../../report/client/deprecations';
import { type DeprecationListing, MARKDOWN_FORMAT, renderDeprecations, textFormat } from '../../report/deprecations';
import { renderJson } from '../../report/report';
import { deprecatedElements } from '../../schema/deprecation/deprecated-elements';
import { addDays, currentDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { listFirstFew, listWords, pluralize } from '../../support/strings';
import { FAILED, PASSED, type RunCommand } from '../command';
import { chooseChangelogs } from '../config/changelogs';
import { inputsOfArguments } from '../config/schema-arguments';
import type { Flags } from '../flags';
import { createWarner, paletteFor, print, printError } from '../terminal';

async function list(inputs: GateInputs): Promise<DeprecationListing> {
  const { revisions, traffic: source } = inputs;
  const { current, access } = revisions;
  const [main] = inputs.comparisons;
  const context = await assessContextOf(inputs, main, true);
  const { options, documents } = context;
  if (options.role === 'client') {
    const deprecations = listUsedDeprecations(current, context);
    return { deprecations, basis: 'This is what the known operations meet.', isForClient: true };
  }
  const decides = options.failOn === 'used' || (options.deprecation?.allowRemoval && options.deprecation.whenUnused);
  const traffic =
    source && deprecatedElements(current).length > 0
      ? await (decides ? source() : readTrafficOrWarn(source, access.warn))
      : undefined;
  const known = [traffic?.basis, documents.length > 0 && 'the known operations'].filter(
    (text) => typeof text === 'string',
  );
  const basis =
    known.length > 0
      ? `What is unused rests on ${listWords(known)}.`
      : 'No operations and no traffic tell who uses them.';
  return { deprecations: listDeprecations(main.baseline.schema ?? current, current, { ...context, traffic }), basis };
}

async function listForConfig(flags: Flags, workspace: Workspace): Promise<DeprecationListing[]> {
  const { chosen } = await chooseChangelogs(flags, workspace);
  // Skip an audience's changelog if its project also has a full one, which lists the same deprecations and more.
  const whole = chosen.filter(
    ({ project, group }) =>
      !project.settings.audience || !chosen.some((other) => other.group === group && !other.project.settings.audience),
  );
  const listings: DeprecationListing[] = [];
  for (const each of whole)
    listings.push({ ...(await list(await readInputs(each))), label: whole.length > 1 ? each.label : undefined });
  return listings;
}

/** For `--fail-within`: fails if something that a client writes out may go that soon. */
function exitCodeFor(listings: readonly DeprecationListing[], days: number): number {
  const lastDay = addDays(currentDay(), Math.min(days, 36_500));
  const due = listings
    .flatMap(({ deprecations }) => deprecations)
    .filter((each) => isWrittenOut(each) && each.earliestDay !== undefined && each.earliestDay <= lastDay);
  if (due.length === 0) return PASSED;
  printError(
    `${listFirstFew(due.map(({ coordinate }) => coordinate))} may be removed within ${pluralize(days, 'day')}.`,
  );
  return FAILED;
}

async function printJson(listings: readonly DeprecationListing[]): Promise<void> {
  const internal = { note: undefined, hasAmbiguousDate: undefined, earliestDay: undefined };
  const deprecations = listings.flatMap(({ label, deprecations: all }) =>
    all.map((each) => ({ ...each, ...internal, changelog: label })),
  );
  for (const { label, basis, deprecations: all } of listings) {
    printError(label ? `${label}: ${basis}` : basis);
    for (const { coordinate, note, hasAmbiguousDate } of all)
      if (hasAmbiguousDate) createWarner()(`${coordinate}: ${note}`);
  }
  await print(renderJson({ formatVersion: 1, deprecations }));
}

export const runDeprecations: RunCommand = ([argument], flags) =>
  withWorkspace(async (workspace) => {
    const format = flags.choice('format', ['text', 'markdown', 'json']);
    const days = flags.number('fail-within');
    const listings =
      argument === undefined
        ? await listForConfig(flags, workspace)
        : [await list(await inputsOfArguments(workspace, flags, { after: argument }))];
    if (days !== undefined && !listings.some(({ isForClient }) => isForClient))
      throw new InputError('--fail-within is for the client of an API.', 'Add --role client, or set `role: client`.');
    const pageFormat = format === 'text' ? textFormat(await paletteFor(process.stdout)) : MARKDOWN_FORMAT;
    const page = (listing: DeprecationListing): string => renderDeprecations(listing, pageFormat);
    await (format === 'json' ? printJson(listings) : print(listings.map(page).join('\n')));
    return days === undefined ? PASSED : exitCodeFor(listings, days);
  });
