/** Tried in turn, so that a digit in a name, as in `sdk-s3-v9.0.0` or `oauth-2 4.1`, is not taken for the version. */
const VERSION_FORMS = [
  /@v?(\d+(?:[.-]\d+)*)(?![^@]*[@/])/i,
  /(?<![a-z\d])v?(\d{4}(?:-\d+)+(?:\.\d+)*|\d+(?:\.\d+)+(?:-\d+)*)(?![^@]*@)/i,
  /(?<![a-z\d])v?(\d+(?:-\d+)*)(?![^@]*@)/i,
  /^[a-z]+(\d+(?:\.\d+)*)$/i,
];

/** The numbers of a version, which may follow the name of a package. Empty if the text holds none. */
export function versionNumbers(version: string): number[] {
  const digits = VERSION_FORMS.map((form) => form.exec(version)?.[1]).find(Boolean);
  return digits?.split(/[.-]/).map(Number) ?? [];
}

export function compareVersions(a: string, b: string): number {
  const [left, right] = [versionNumbers(a), versionNumbers(b)];
  const differences = Array.from(
    { length: Math.max(left.length, right.length) },
    (_, index) => (left[index] ?? 0) - (right[index] ?? 0),
  );
  return differences.find(Boolean) ?? 0;
}
