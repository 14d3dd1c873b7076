import type { Assessment } from '../gate/assess';
import { bumpOf } from '../gate/gate';
import { escapeForTerminal } from '../support/strings';
import { renderMarkdownBody } from './markdown';

/**
 * A changeset that releases nothing. Codegen can write files but not delete them, so this replaces the changeset of a
 * draft that is gone.
 */
export const EMPTY_CHANGESET = '---\n---\n';

export function renderChangeset(assessment: Assessment, packageName: string): string {
  // Changesets puts the text into a bullet under its own headings, where ours would break the outline.
  const body = renderMarkdownBody(assessment).replace(/^### (.*)$/gm, '**$1**');
  return `---\n${escapeForTerminal(JSON.stringify(packageName))}: ${bumpOf(assessment.changes)}\n---\n\nGraphQL schema: ${body}`;
}
