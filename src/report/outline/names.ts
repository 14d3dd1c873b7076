import type { RawChange } from '../../diff/compare/raw-change';
import { coordinateOf, elementAt, parentOf, type SchemaElement } from '../../schema/model/coordinate';

const FILLERS = new Set(['a', 'an', 'the', 'of', 'for', 'this', 'is', 'by', 'to', 's']);

export const nameOf = ({ path }: RawChange): string => elementAt(path).name;

/** The coordinate of what holds the changed element. A definition has none. */
export function ownerOf({ path }: RawChange): string {
  const parent = parentOf(path);
  return parent ? coordinateOf(parent) : '';
}

/** Splits a name or a text into lower-case words without a plural `s`: `userIds` gives `user` and `id`. */
export function wordsIn(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .map((word) => word.replace(/(?<=.)s$/, ''));
}

/** Whether a description says nothing that the element's coordinate does not. */
export function repeatsName(description: string, path: SchemaElement): boolean {
  if (description.length > 100) return false;
  const known = wordsIn(coordinateOf(path));
  const said = wordsIn(description);
  return said.length > 0 && said.every((word) => known.includes(word) || FILLERS.has(word) || FILLERS.has(`${word}s`));
}

/** The words that only the old name has, and those that only the new one has. */
export function wordsChanged(oldName: string, newName: string): { lost: string[]; gained: string[] } {
  const [was, now] = [wordsIn(oldName), wordsIn(newName)];
  return { lost: was.filter((word) => !now.includes(word)), gained: now.filter((word) => !was.includes(word)) };
}

export function areOpposites(a: string, b: string): boolean {
  const { lost, gained } = wordsChanged(a, b);
  const differing = [...lost, ...gained].sort((x, y) => x.length - y.length);
  const [shorter = '', longer = ''] = differing;
  const isNegated =
    differing.length === 2 && ['in', 'un', 'di', 'dis', 'non', 'de'].some((prefix) => prefix + shorter === longer);
  return isNegated || differing.some((word) => /^(not|no|non|min|max)$/.test(word));
}
