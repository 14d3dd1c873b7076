export interface Reports {
  json?: string;
  html?: string;
  fingerprints?: string;
  changeset?: { package: string; dir?: string };
}

/** The reports that are a file each. */
export const REPORT_KINDS = ['json', 'html', 'fingerprints'] as const;
