import type { Assessment } from '../gate/assess';
import { bumpOf } from '../gate/gate';
import { escapeForTerminal } from '../support/strings';
import { partToTell } from './client/view';
import { renderMarkdownBody } from './markdown';
import { ignoredByPrettier } from './markdown-text';

/**
 * A changeset that releases nothing. Codegen can write files but not delete them, so this replaces a changeset
 * whose changes are gone.
 */
export const EMPTY_CHANGESET = '---\n---\n';

export function renderChangeset(assessment: Assessment, packageName: string): string {
  // Changesets puts the text into a bullet under its own headings, where ours would break the outline.
  const body = renderMarkdownBody(assessment).replace(/^### (.*)$/gm, '**$1**');
  // The first line becomes the bullet's own text, so it cannot be a comment.
  const [counts, ...rest] = body.trimEnd().split('\n\n');
  const text = [`GraphQL schema: ${counts}`, ...(rest.length > 0 ? [ignoredByPrettier(rest.join('\n\n'))] : [])];
  return `---\n# prettier-ignore\n${escapeForTerminal(JSON.stringify(packageName))}: ${bumpOf(partToTell(assessment).changes)}\n---\n\n${text.join('\n\n')}\n`;
}
