import type { Circumstances } from '../../gate/assess';
import { deprecatedPaths, type Deprecation, listDeprecations } from '../../gate/list-deprecations';
import { circumstancesOf } from '../../project/run/gate';
import { planOf, readInputs } from '../../project/run/run';
import { ifReadable, type TrafficSource, trafficSource } from '../../project/run/usage';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { renderDeprecationsMarkdown, renderDeprecationsText } from '../../report/deprecations';
import { escapeText } from '../../report/markdown-text';
import { renderJson } from '../../report/report';
import { inOneLine } from '../../report/text';
import type { Schema } from '../../schema/model/schema';
import { operationsOf } from '../../sources/load/operations';
import { currentDay } from '../../support/dates';
import type { Warn } from '../../support/messages';
import { listWords } from '../../support/words';
import { PASSED, type Run } from '../command';
import { chooseChangelogs } from '../config/changelogs';
import { fromFlags, loadArgument, operationPointers, readPast } from '../config/loose-schema';
import { type Flags, requestOptions } from '../flags';
import { createWarner, paletteFor, print, printError } from '../terminal';

interface Listing {
  readonly label?: string;
  readonly deprecations: readonly Deprecation[];
  readonly basis: string;
}

async function list(
  baseline: Schema,
  current: Schema,
  circumstances: Circumstances,
  source: TrafficSource | undefined,
  warn: Warn,
): Promise<Listing> {
  const { options, documents } = circumstances;
  const decides = options.failOn === 'used' || (options.deprecation?.allowRemoval && options.deprecation.whenUnused);
  const traffic =
    source && deprecatedPaths(current).length > 0 ? await (decides ? source() : ifReadable(source, warn)) : undefined;
  const known = [traffic?.basis, documents.length > 0 && 'the known operations'].filter(
    (text) => typeof text === 'string',
  );
  const basis =
    known.length > 0
      ? `What is unused rests on ${listWords(known)}.`
      : 'No operations and no traffic tell who uses them.';
  return { deprecations: listDeprecations(baseline, current, { ...circumstances, traffic }), basis };
}

async function ofArgument(argument: string, flags: Flags, workspace: Workspace): Promise<Listing[]> {
  const { options, base } = fromFlags(flags);
  const warn = createWarner();
  const loader = workspace.schemaLoader(base, warn);
  const schema = await loadArgument(loader, argument, requestOptions(flags), options.audience);
  const documents = await operationsOf(loader.search, operationPointers(flags, base), undefined);
  const today = currentDay();
  const circumstances = { options, documents, today, past: await readPast(loader.search, options.output, schema) };
  return [
    await list(schema, schema, circumstances, trafficSource(loader.search, options.usage, documents, today), warn),
  ];
}

async function ofConfig(flags: Flags, workspace: Workspace): Promise<Listing[]> {
  const { chosen } = await chooseChangelogs(flags, workspace);
  // An audience sees a part of what its project's own changelog lists.
  const whole = chosen.filter(
    ({ project, group }) =>
      !project.options.audience || !chosen.some((other) => other.group === group && !other.project.options.audience),
  );
  const listings: Listing[] = [];
  for (const { project, label, warn } of whole) {
    const inputs = await readInputs(project, workspace, warn, undefined);
    const { timeline } = await planOf(inputs);
    const listing = await list(
      inputs.baseline.schema ?? inputs.current,
      inputs.current,
      await circumstancesOf(inputs, timeline, true),
      inputs.traffic,
      warn,
    );
    listings.push({ ...listing, label: whole.length > 1 ? label : undefined });
  }
  return listings;
}

export const runDeprecations: Run = ([argument], flags) =>
  withWorkspace(async (workspace) => {
    const format = flags.choice('format', ['text', 'markdown', 'json']);
    const listings = await (argument === undefined
      ? ofConfig(flags, workspace)
      : ofArgument(argument, flags, workspace));
    if (format === 'json') {
      const deprecations = listings.flatMap(({ label, deprecations: all }) =>
        all.map((each) => ({ ...each, note: undefined, changelog: label })),
      );
      for (const { label, basis, deprecations: all } of listings) {
        printError(label ? `${label}: ${basis}` : basis);
        for (const { coordinate, note } of all)
          if (note?.includes('is ambiguous')) createWarner()(`${coordinate}: ${note}`);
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
