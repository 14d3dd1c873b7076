export interface Reports {
  json?: string;
  html?: string;
  fingerprints?: string;
  changeset?: { package: string; dir?: string };
}
