import { isDeepStrictEqual } from 'node:util';
import type { EntryMarker } from '../../changelog/text/marker';
import { fingerprintOperations } from '../../diff/operations/fingerprints';
import type { Assessment } from '../../gate/assess';
import { htmlStamp, renderHtml } from '../../report/html/page';
import type { EntryHeading } from '../../report/markdown';
import { renderJson, toReport } from '../../report/report';
import { renderUpcoming, upcomingStamp } from '../../report/upcoming';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { tryParseJson } from '../../support/json';
import { REPORT_KINDS, type ReportKind } from '../store/options';
import type { OutputFile } from '../store/stored-files';
import type { PlanInputs } from './inputs';

/** What the reports of a run are about. */
export interface ReportSubject {
  readonly assessment: Assessment;
  readonly heading: Omit<EntryHeading, 'date'>;
  /** The schema that the snapshot holds after this run. */
  readonly schema: Schema;
  readonly hadDraft: boolean;
  /** A release gets its reports even if it has only notes. */
  readonly isNewEntry?: boolean;
  /** Only ignored changes have come since the draft was written. They may have moved its lines, but no more. */
  readonly isOnlyShifted?: boolean;
  readonly newest?: EntryMarker;
}

/** The bytes on disk, if a formatter is all that made them differ. */
function keptJson(stored: string | undefined, fresh: string): string {
  return stored !== undefined && isDeepStrictEqual(tryParseJson(stored), tryParseJson(fresh)) ? stored : fresh;
}

interface ReportFormat {
  readonly render: (assessment: Assessment, heading: Omit<EntryHeading, 'date'>) => string;
  /** The fingerprint of the newer of the two schemas that a stored report compares. */
  readonly afterFingerprint: (text: string) => unknown;
  readonly kept: (stored: string | undefined, fresh: string) => string;
}

const FORMATS: Record<'json' | 'html', ReportFormat> = {
  json: {
    render: (assessment) => renderJson(toReport(assessment)),
    afterFingerprint: (text) => [tryParseJson(text)].filter(isRecord)[0]?.after,
    kept: keptJson,
  },
  html: {
    render: renderHtml,
    afterFingerprint: (text) => htmlStamp(text)?.split(' ')[0],
    kept: (stored, fresh) => (stored !== undefined && htmlStamp(stored) === htmlStamp(fresh) ? stored : fresh),
  },
};

/** Recognise a file as each kind of report, even if it is truncated or has merge conflicts. */
const SIGNATURES: Record<ReportKind, RegExp> = {
  json: /"formatVersion"/,
  html: /name="graphql-changelog"/,
  fingerprints: /^\s*\{\s*\}\s*$|": "[0-9a-f]{32}"/,
  upcoming: /^# Upcoming removals|<!-- graphql-upcoming /,
};

/** One report's file. `name` is its path as the option has it. */
interface StoredReport {
  readonly name: string;
  /** Undefined if it is missing, or has a merge conflict. */
  readonly stored: string | undefined;
  /** Its text at the baseline's commit. */
  readonly published: string | undefined;
}

function fingerprintsText({ project, current, documents, warn }: PlanInputs, { name, stored }: StoredReport): string {
  const fingerprints = fingerprintOperations(current, documents, project.settings.namespace);
  if (Object.keys(fingerprints).length === 0)
    warn(`${name} is empty: no operations are known. Set \`documents\` or \`operations\`.`);
  return keptJson(stored, renderJson(fingerprints));
}

function upcomingText(schema: Schema, { stored }: StoredReport): string {
  const fresh = renderUpcoming(schema);
  return stored !== undefined && upcomingStamp(stored) === upcomingStamp(fresh) ? stored : fresh;
}

/** `json` and `html` describe the newest entry, so one stays as it is when only the baseline has moved. */
function entryReportText(
  { render, afterFingerprint, kept }: ReportFormat,
  { assessment, heading, hadDraft, isNewEntry, isOnlyShifted, newest }: ReportSubject,
  { name, stored, published }: StoredReport,
  warn: PlanInputs['warn'],
): string {
  const rendered = (): string => kept(stored, render(assessment, heading));
  const current = schemaFingerprint(assessment.after);
  if ((assessment.changes.length > 0 && !isOnlyShifted) || isNewEntry) return rendered();
  // When a draft is removed, its report is replaced by the published one.
  if (hadDraft || stored === undefined || afterFingerprint(stored) === undefined)
    return [stored, published].find((text) => text !== undefined && afterFingerprint(text) === current) ?? rendered();
  if (newest?.to === current && newest.from !== current && afterFingerprint(stored) === newest.from)
    warn(
      `${name} describes the entry before the newest, so a write was cut short. The next change brings it up to date.`,
    );
  return stored;
}

/** Throws if a report's file is something else, which a mistyped path would overwrite. */
export function reportFiles(inputs: PlanInputs, subject: ReportSubject): OutputFile[] {
  const { project, files, warn } = inputs;
  return REPORT_KINDS.flatMap((kind) => {
    const path = files.reportPaths[kind];
    if (path === undefined) return [];
    const [name = '', stored] = [project.settings.reports[kind], files.onDisk.get(path)];
    if (stored !== undefined && /\S/.test(stored) && !SIGNATURES[kind].test(stored))
      throw new InputError(
        `${name} exists and is not such a report, so it was not overwritten. Name another file under \`reports\`, or delete this one.`,
      );
    const report = {
      name,
      stored: /^<{7} /m.test(stored ?? '') ? undefined : stored,
      published: files.published[0]?.texts.get(path),
    };
    if (kind === 'fingerprints') return { path, content: fingerprintsText(inputs, report) };
    if (kind === 'upcoming') return { path, content: upcomingText(subject.schema, report) };
    return { path, content: entryReportText(FORMATS[kind], subject, report, warn) };
  });
}
