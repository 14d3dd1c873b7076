import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { groupBy, memoized } from '../../support/collections';
import { aside, listFirstPhrases, listPhrases, type Phrase, say } from '../../support/phrase';
import { pluralize } from '../../support/strings';
import { type Fold, outline, type Outline, type OutlineLine } from '../outline/outline';
import { abbreviatedList } from '../outline/shared-phrases';
import { inSections } from '../sections';
import { firstFewNames, sayTypeDifferences, sayUsers, type User, usersOf } from '../users';
import { clientView } from './view';

// Plans a client's entry: the owner's lines for what concerns it, each with the names of its operations.

export interface ClientLine extends OutlineLine {
  readonly users: readonly User[];
}

/** The lines for all that concerns the client, in the order of the sections. */
export const clientLines = memoized((whole: Assessment): readonly ClientLine[] => {
  const lines = outline(clientView(whole).assessment).lines.map((line) => ({
    ...line,
    phrase: say`${line.phrase}${sayTypeDifferences(whole.uses, line.changes)}`,
    users: usersOf(whole.uses, line.changes),
  }));
  return inSections(lines, ({ section }) => section).flatMap(([, own]) => own);
});

/** Past these, a line's operations are only counted. The JSON report has them all. */
const MOST_OPERATIONS = 200;

function listOperations(names: readonly string[]): Phrase {
  if (names.length <= MOST_OPERATIONS) return abbreviatedList(names);
  return say`${firstFewNames(names)}${aside(say`${listFirstPhrases(names, MOST_OPERATIONS)}.`)}`;
}

/** A witness is left out: the client's own operations show the change better. */
function withUsers({ users, ...line }: ClientLine): OutlineLine {
  const { edit } = line;
  if (edit)
    return { ...line, changes: [], edit: () => say`${edit()} (${firstFewNames(users.map(({ name }) => name))})` };
  return { ...line, changes: [], phrase: say`${line.phrase}${sayUsers(users, listOperations)}` };
}

function foldOfNewFields(additions: readonly GatedChange[]): Fold {
  const byType = groupBy(additions, ({ path }) => path.definition.name);
  const nameOf = ({ path: { member, argument } }: GatedChange): string =>
    `${member?.name}${argument ? `(${argument.name}:)` : ''}`;
  return {
    section: 'Added',
    summary: `${pluralize(additions.length, 'addition')} to the types and fields that this project selects`,
    lines: [...byType].map(([type, named]) => ({
      section: 'Added',
      named,
      changes: [],
      phrase: say`${type}: ${listPhrases(named.map(nameOf))}.`,
    })),
  };
}

export function clientOutline(whole: Assessment): Outline {
  const { counts, nearbyAdditions } = clientView(whole);
  const isOnlyPossible = ({ section, users, edit }: ClientLine): boolean =>
    section !== 'Breaking' && !edit && users.length > 0 && users.every(({ relation }) => relation === 'variable');
  const lines = clientLines(whole);
  const possible = [...groupBy(lines.filter(isOnlyPossible), ({ section }) => section)].map(([section, own]) => ({
    section,
    summary: `${pluralize(own.flatMap(({ named }) => named).length, 'change')} that only a variable could carry`,
    lines: own.map(withUsers),
  }));
  return {
    counts,
    lines: lines.filter((line) => !isOnlyPossible(line)).map(withUsers),
    folds: [...possible, ...(nearbyAdditions.length > 0 ? [foldOfNewFields(nearbyAdditions)] : [])],
  };
}
