import { renderJson, toReport } from '../../report/report';
import { displayPath } from '../../sources/files/paths';
import type { CheckResult, DiffResult } from './results';

export const renderDiff = ({ assessment }: DiffResult): string => renderJson(toReport(assessment));

/** One document for all changelogs. A changelog that ended in an error has no report. */
export function renderCheck(results: readonly CheckResult[], base: string): string {
  const changelogs = results.map(({ label, status, settings, staleFiles, assessment, error }) => ({
    name: label,
    status,
    output: settings?.output && displayPath(base, settings.output),
    staleFiles,
    report: assessment && toReport(assessment),
    error,
  }));
  return renderJson({ formatVersion: 1, changelogs });
}
