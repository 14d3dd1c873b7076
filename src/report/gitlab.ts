import type { GatedChange } from '../gate/gate';
import { hash } from '../support/hash';
import { shorten } from '../support/strings';
import type { Annotation } from './annotations';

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
 * The issue for an annotation. GitLab merges issues with equal fingerprints, so `label` tells projects apart. GitLab
 * demands a file and a line, so an annotation without them stands at the top of its file, or of `fallback`.
 */
export function qualityIssue(annotation: Annotation, label: string, fallback: string): QualityIssue {
  const { key, change, place, message, evidence, advice } = annotation;
  const sentences = evidence.map((line) => `${shorten(line, LONGEST_DESCRIPTION / 4).replace(/\.$/, '')}.`);
  return {
    description: [shorten([message, ...sentences].join(' '), LONGEST_DESCRIPTION), ...advice].join(' '),
    check_name: change.rule,
    fingerprint: hash(`${label} ${key}`, 32),
    severity: severityOf(change),
    location: { path: place?.file ?? fallback, lines: { begin: place?.line ?? 1 } },
  };
}

/** The issue for a changelog that could not be checked. An empty report would read as "all is well". */
export function errorIssue(label: string, message: string, path: string): QualityIssue {
  return {
    description: shorten(`${label} could not be checked. ${message}`, LONGEST_DESCRIPTION),
    check_name: 'error',
    fingerprint: hash(`${label} error`, 32),
    severity: 'blocker',
    location: { path, lines: { begin: 1 } },
  };
}
