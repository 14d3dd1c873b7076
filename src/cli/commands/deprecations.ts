import type { Timeline } from '../../changelog/drafts/past';
import { deprecatedElements, type Deprecation, listDeprecations } from '../../gate/list-deprecations';
import { assessContextOf } from '../../project/run/gate';
import { type GateInputs, readInputs } from '../../project/run/inputs';
import { planOf } from '../../project/run/run';
import { readTrafficOrWarn } from '../../project/run/usage';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { renderDeprecationsMarkdown, renderDeprecationsText } from '../../report/deprecations';
import { escapeText } from '../../report/markdown-text';
import { renderJson } from '../../report/report';
import { inOneLine } from '../../report/text';
import { listWords } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { chooseChangelogs } from '../config/changelogs';
import { inputsOfArguments, loadSchemaArgument, settingsFromFlags } from '../config/schema-arguments';
import { requestOptions } from '../flag-options';
import type { Flags } from '../flags';
import { splitPointers } from '../split-pointers';
import { createWarner, paletteFor, print, printError } from '../terminal';

interface Listing {
  readonly label?: string;
  readonly deprecations: readonly Deprecation[];
  readonly basis: string;
}

async function list(inputs: GateInputs, timeline: Timeline): Promise<Listing> {
  const {
    baseline,
    current,
    traffic: source,
    search: { warn },
  } = inputs;
  const context = await assessContextOf(inputs, timeline, true);
  const { options, documents } = context;
  const decides = options.failOn === 'used' || (options.deprecation?.allowRemoval && options.deprecation.whenUnused);
  const traffic =
    source && deprecatedElements(current).length > 0
      ? await (decides ? source() : readTrafficOrWarn(source, warn))
      : undefined;
  const known = [traffic?.basis, documents.length > 0 && 'the known operations'].filter(
    (text) => typeof text === 'string',
  );
  const basis =
    known.length > 0
      ? `What is unused rests on ${listWords(known)}.`
      : 'No operations and no traffic tell who uses them.';
  return { deprecations: listDeprecations(baseline.schema ?? current, current, { ...context, traffic }), basis };
}

async function listForArgument(argument: string, flags: Flags, workspace: Workspace): Promise<Listing[]> {
  const { settings, base } = settingsFromFlags(flags);
  const warn = createWarner();
  const pointers = splitPointers(argument, base, requestOptions(flags));
  const schema = await loadSchemaArgument(workspace.schemaLoader(base, warn), pointers, settings);
  const { inputs, timeline } = await inputsOfArguments(
    workspace.search(base, warn),
    settings,
    { name: argument, schema },
    schema,
    undefined,
  );
  return [await list(inputs, timeline)];
}

async function listForConfig(flags: Flags, workspace: Workspace): Promise<Listing[]> {
  const { chosen } = await chooseChangelogs(flags, workspace);
  // Skip an audience's changelog if its project also has a full one, which lists the same deprecations and more.
  const whole = chosen.filter(
    ({ project, group }) =>
      !project.settings.audience || !chosen.some((other) => other.group === group && !other.project.settings.audience),
  );
  const listings: Listing[] = [];
  for (const { project, label, warn, log } of whole) {
    const inputs = await readInputs(project, workspace, warn, log);
    const listing = await list(inputs, (await planOf(inputs)).timeline);
    listings.push({ ...listing, label: whole.length > 1 ? label : undefined });
  }
  return listings;
}

export const runDeprecations: RunCommand = ([argument], flags) =>
  withWorkspace(async (workspace) => {
    const format = flags.choice('format', ['text', 'markdown', 'json']);
    const listings = await (argument === undefined
      ? listForConfig(flags, workspace)
      : listForArgument(argument, flags, workspace));
    if (format === 'json') {
      const deprecations = listings.flatMap(({ label, deprecations: all }) =>
        all.map((each) => ({ ...each, note: undefined, hasAmbiguousDate: undefined, changelog: label })),
      );
      for (const { label, basis, deprecations: all } of listings) {
        printError(label ? `${label}: ${basis}` : basis);
        for (const { coordinate, note, hasAmbiguousDate } of all)
          if (hasAmbiguousDate) createWarner()(`${coordinate}: ${note}`);
      }
      await print(renderJson({ formatVersion: 1, deprecations }));
      return PASSED;
    }
    const palette = await paletteFor(process.stdout);
    const pages = listings.map(({ label, deprecations, basis }) =>
      format === 'text'
        ? (label ? `${inOneLine(label)}\n\n` : '') + renderDeprecationsText(deprecations, basis, palette)
        : (label ? `# ${escapeText(label)}\n\n` : '') + renderDeprecationsMarkdown(deprecations, basis),
    );
    await print(pages.join('\n'));
    return PASSED;
  });
