import type { FragmentDefinitionNode } from 'graphql';
import { sourceOf } from '../../schema/parse/from-document';
import { getOrCreate } from '../../support/collections';
import type { OperationDocument } from './executable-unit';

export interface InDocument<Node> {
  readonly node: Node;
  readonly home: OperationDocument;
}

type Fragment = InDocument<FragmentDefinitionNode>;

/** The document's file, then each folder above it, then the root: `a/b.ts`, `a` and the empty string. */
function enclosingPaths({ source, location, document }: OperationDocument): string[] {
  const segments = (location?.file ?? (source ?? sourceOf(document))?.file ?? '').split('/');
  return [...segments.map((_, index) => segments.slice(0, segments.length - index).join('/')), ''];
}

/**
 * Finds the fragment that a spread refers to: the one in its own document, else in a file that it imports, else the
 * nearest in the folder tree. Fragments of the same revision come first, so two versions of an app can use one name.
 */
export function fragmentFinder(
  all: readonly Fragment[],
): (name: string, from: OperationDocument) => Fragment | undefined {
  const byDocument = new Map<OperationDocument, Map<string, Fragment>>();
  const byPath = new Map<string, Fragment>();
  for (const fragment of all) {
    const { node, home } = fragment;
    getOrCreate(byDocument, home, () => new Map<string, Fragment>()).set(node.name.value, fragment);
    const keys = enclosingPaths(home).map((path) => `${home.revision ?? ''} ${path}`);
    for (const key of [...keys, '* ']) getOrCreate(byPath, `${node.name.value} ${key}`, () => fragment);
  }
  return (name, from) => {
    const own = byDocument.get(from)?.get(name);
    if (own) return own;
    const paths = [...(from.imports ?? []), ...enclosingPaths(from)];
    for (const revision of [from.revision ?? '', '', '*']) {
      const path = paths.find((candidate) => byPath.has(`${name} ${revision} ${candidate}`));
      if (path !== undefined) return byPath.get(`${name} ${revision} ${path}`);
    }
    return undefined;
  };
}
