export interface Reports {
  json?: string;
  html?: string;
  fingerprints?: string;
  /** A Markdown page of what is deprecated, by the promised day or version. */
  upcoming?: string;
  changeset?: { package: string; dir?: string };
}

/** The reports that are a file each. */
export const REPORT_KINDS = ['json', 'html', 'fingerprints', 'upcoming'] as const;

export type ReportKind = (typeof REPORT_KINDS)[number];

export type ChangesetSettings = NonNullable<Reports['changeset']>;
