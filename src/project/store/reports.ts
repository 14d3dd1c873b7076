import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { EntryMarker } from '../../changelog/text/marker';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import { fingerprintOperations } from '../../diff/operations/fingerprints';
import type { Assessment } from '../../gate/assess';
import { htmlStamp, renderHtml } from '../../report/html/page';
import type { EntryHeading } from '../../report/markdown';
import { renderJson, toReport } from '../../report/report';
import { renderUpcoming, upcomingStamp } from '../../report/upcoming';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { realPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import type { Reports } from './options';
import { type OutputFile, readCommitted, readStored } from './stored-files';

/** What the reports of a run are made from. */
export interface ReportInputs {
  readonly settings: Omit<EntryHeading, 'date'> & { readonly reports: Reports; readonly namespace: string | undefined };
  readonly assessment: Assessment;
  readonly current: Schema;
  readonly documents: readonly OperationDocument[];
  /** The commit whose reports are published. */
  readonly published: GitTree | undefined;
  readonly hadDraft: boolean;
  /** A release gets its reports even if it has only notes. */
  readonly isNewEntry?: boolean;
  readonly newest?: EntryMarker;
}

function tryParseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

/** The bytes on disk, if a formatter is all that made them differ. */
function keptJson(stored: string | undefined, fresh: string): string {
  return stored !== undefined && isDeepStrictEqual(tryParseJson(stored), tryParseJson(fresh)) ? stored : fresh;
}

interface ReportFormat {
  readonly render: (assessment: Assessment, heading: Omit<EntryHeading, 'date'>) => string;
  /** Recognises a file as this kind of report, even if it is truncated or has merge conflicts. */
  readonly signature: RegExp;
  /** The fingerprint of the newer of the two schemas that a stored report compares. */
  readonly afterFingerprint: (text: string) => unknown;
  readonly kept: (stored: string | undefined, fresh: string) => string;
}

const FORMATS: Record<'json' | 'html', ReportFormat> = {
  json: {
    render: (assessment) => renderJson(toReport(assessment)),
    afterFingerprint: (text) => [tryParseJson(text)].filter(isRecord)[0]?.after,
    signature: /"formatVersion"/,
    kept: keptJson,
  },
  html: {
    render: renderHtml,
    signature: /name="graphql-changelog"/,
    afterFingerprint: (text) => htmlStamp(text)?.split(' ')[0],
    kept: (stored, fresh) => (stored !== undefined && htmlStamp(stored) === htmlStamp(fresh) ? stored : fresh),
  },
};

/** Reads an existing report. Throws if the file is something else, which a mistyped path would overwrite. */
function readReport(base: string, path: string, given: string, looksLikeOurs: RegExp): string | undefined {
  const stored = readStored(base, path);
  if (stored === undefined || !/\S/.test(stored) || looksLikeOurs.test(stored)) return stored;
  throw new InputError(
    `${given} exists and is not such a report, so it was not overwritten. Name another file under \`reports\`, or delete this one.`,
  );
}

function fingerprintsFile(
  base: string,
  given: string,
  { settings, current, documents }: ReportInputs,
  warn: Warn,
): OutputFile {
  const path = realPath(resolve(base, given));
  const fingerprints = fingerprintOperations(current, documents, settings.namespace);
  if (Object.keys(fingerprints).length === 0)
    warn(`${given} is empty: no operations are known. Set \`documents\` or \`operations\`.`);
  return {
    path,
    content: keptJson(readReport(base, path, given, /^\s*\{\s*\}\s*$|": "[0-9a-f]{32}"/), renderJson(fingerprints)),
  };
}

function upcomingFile(base: string, given: string, current: Schema): OutputFile {
  const path = realPath(resolve(base, given));
  const [stored, fresh] = [
    readReport(base, path, given, /^# Upcoming removals|<!-- graphql-upcoming /),
    renderUpcoming(current),
  ];
  const isKept = stored !== undefined && upcomingStamp(stored) === upcomingStamp(fresh) && !/^<{7} /m.test(stored);
  return { path, content: isKept ? stored : fresh };
}

/** `json` and `html` describe the newest entry, so one stays as it is when only the baseline has moved. */
export async function reportFiles(base: string, inputs: ReportInputs, warn: Warn): Promise<OutputFile[]> {
  const { settings, assessment, published, hadDraft } = inputs;
  const files =
    settings.reports.fingerprints === undefined
      ? []
      : [fingerprintsFile(base, settings.reports.fingerprints, inputs, warn)];
  if (settings.reports.upcoming !== undefined)
    files.push(upcomingFile(base, settings.reports.upcoming, inputs.current));
  for (const kind of ['json', 'html'] as const) {
    const given = settings.reports[kind];
    if (given === undefined) continue;
    const { render, signature, afterFingerprint, kept } = FORMATS[kind];
    const path = realPath(resolve(base, given));
    const stored = readReport(base, path, given, signature);
    let content: string | undefined;
    if (assessment.changes.length === 0 && !inputs.isNewEntry) {
      const isCurrent = (text: string | undefined): boolean =>
        text !== undefined && afterFingerprint(text) === schemaFingerprint(assessment.after);
      // When a draft is removed, its report is replaced by the published one.
      const isStale =
        hadDraft || stored === undefined || afterFingerprint(stored) === undefined || /^<{7} /m.test(stored);
      if (
        !isStale &&
        inputs.newest?.to === schemaFingerprint(assessment.after) &&
        afterFingerprint(stored ?? '') === inputs.newest.from &&
        !isCurrent(stored)
      )
        warn(
          `${given} describes the entry before the newest, so a write was cut short. The next change brings it up to date.`,
        );
      content = isStale ? [stored, await readCommitted(published, path)].find(isCurrent) : stored;
    }
    files.push({ path, content: content ?? kept(stored, render(assessment, settings)) });
  }
  return files;
}
