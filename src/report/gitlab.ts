import type { Assessment } from '../gate/assess';
import type { GatedChange } from '../gate/gate';
import { hash } from '../support/hash';
import { shorten } from '../support/strings';
import { annotationsOf, type Place } from './annotations';

/** One finding of a GitLab Code Quality report. */
export interface QualityIssue {
  description: string;
  check_name: string;
  fingerprint: string;
  severity: 'info' | 'minor' | 'major' | 'critical' | 'blocker';
  location: { path: string; lines: { begin: number } };
}

const LONGEST_DESCRIPTION = 1000;

function severityOf({ level, fails, accepted }: GatedChange): QualityIssue['severity'] {
  if (fails) return 'critical';
  return accepted ? 'info' : level === 'breaking' ? 'major' : 'minor';
}

/**
 * An issue for each annotation. GitLab merges issues with equal fingerprints, so `label` tells
 * projects apart. Where `inRepository` returns undefined, since the source is no file, the change is shown at
 * `fallback`. GitLab demands a line, so a finding without one stands at the top of its file.
 */
export function qualityIssues(
  assessment: Assessment,
  label: string,
  inRepository: (place: Place) => Place | undefined,
  fallback: string,
  approveFlags?: readonly string[],
): QualityIssue[] {
  return annotationsOf(assessment, approveFlags).map(
    ({ key, change, place: location, message, evidence: lines, advice }) => {
      const place = location && inRepository(location);
      const evidence = lines.map((line) => `${shorten(line, LONGEST_DESCRIPTION / 4).replace(/\.$/, '')}.`);
      const facts = shorten([message, ...evidence].join(' '), LONGEST_DESCRIPTION);
      return {
        description: [facts, ...advice].join(' '),
        check_name: change.rule,
        fingerprint: hash(`${label} ${key}`, 32),
        severity: severityOf(change),
        location: { path: place?.file ?? fallback, lines: { begin: place?.line ?? 1 } },
      };
    },
  );
}

/** The issue for a changelog that could not be checked. An empty report would read as "all is well". */
export function errorIssue(label: string, message: string, path: string): QualityIssue {
  const description = shorten(`${label} could not be checked. ${message}`, LONGEST_DESCRIPTION);
  return {
    description,
    check_name: 'error',
    fingerprint: hash(`${label} error`, 32),
    severity: 'blocker',
    location: { path, lines: { begin: 1 } },
  };
}
