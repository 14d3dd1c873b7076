// In a front end most files name `graphql` only in an import. This tells them from those that are worth parsing, by
// looking for each way in which graphql-tag-pluck, without options, can come to take a template.

/** Files that the plucker parses as they are. It compiles the others first, such as Vue's. */
const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/i;

/** A tag, a call, or an import under another name. A comment may stand before any of them. */
const TAG = /(?:gql|graphql)[\s)]*(?:[`(<]|\/[/*]|\*\/|as\b)/;

/** Its default export can have any name. */
const TAG_PACKAGE = /graphql-tag/i;

/** The comment `GraphQL`, a `require` that may give a tag any name, and a letter that is written as an escape. */
const UNNAMED_TAGS = [
  /\/[/*]\s*graphql\s*(?:\*\/|$)/im,
  /require[\s)]*(?:[(<]|\/[/*]|\*\/)/,
  /\\u(?:00[67]|\{0*[67].\})/,
];

/** Whether the plucker may take a template that neither `gql`, `graphql` nor an import leads to. */
export function mayHideTags(path: string, code: string): boolean {
  return !SCRIPT_FILE.test(path) || UNNAMED_TAGS.some((sign) => sign.test(code));
}

/** False only if `pluck` would find nothing in this code. Whenever that is not sure, it is true. */
export function mayHoldTags(path: string, code: string, hasPluckConfig: boolean): boolean {
  if (SCRIPT_FILE.test(path) && !code.includes('`')) return false;
  if (hasPluckConfig) return true;
  return /gql|graphql/i.test(code) && (TAG.test(code) || TAG_PACKAGE.test(code) || mayHideTags(path, code));
}
