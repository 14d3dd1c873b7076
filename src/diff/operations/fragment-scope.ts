import type { FragmentDefinitionNode } from 'graphql';
import { sourceOf } from '../../schema/parse/from-document';
import { getOrCreate } from '../../support/collections';
import type { OperationDocument } from './executable-unit';

export interface InDocument<Node> {
  readonly node: Node;
  readonly home: OperationDocument;
}

type Fragment = InDocument<FragmentDefinitionNode>;

function fileOf({ source, location, document }: OperationDocument): string {
  return location?.file ?? (source ?? sourceOf(document))?.file ?? '';
}

/** The file, then each folder above it, then the root: `a/b.ts`, `a` and the empty string. */
function enclosingPaths(file: string): string[] {
  const segments = file.split('/');
  return [...segments.map((_, index) => segments.slice(0, segments.length - index).join('/')), ''];
}

/**
 * Finds the fragment that a spread refers to: the one in its own document, else in a file that it imports, else the
 * nearest in the folder tree. Fragments of the same revision come first, so two versions of an app can use one name.
 */
export class FragmentScope {
  readonly all: Fragment[] = [];
  private readonly byDocument = new Map<OperationDocument, Map<string, Fragment>>();
  private readonly byPath = new Map<string, Fragment>();

  constructor(documents: readonly OperationDocument[]) {
    for (const home of documents) {
      for (const node of home.document.definitions) if ('typeCondition' in node) this.add({ node, home });
    }
  }

  find(name: string, from: OperationDocument): Fragment | undefined {
    const own = this.byDocument.get(from)?.get(name);
    if (own) return own;
    const around = enclosingPaths(fileOf(from));
    for (const revision of [from.revision ?? '', '', '*']) {
      for (const path of [...(from.imports ?? []), ...around]) {
        const found = this.byPath.get(`${name} ${revision} ${path}`);
        if (found) return found;
      }
    }
    return undefined;
  }

  private add(fragment: Fragment): void {
    const { node, home } = fragment;
    this.all.push(fragment);
    getOrCreate(this.byDocument, home, () => new Map<string, Fragment>()).set(node.name.value, fragment);
    const keys = enclosingPaths(fileOf(home)).map((path) => `${home.revision ?? ''} ${path}`);
    for (const key of [...keys, '* ']) getOrCreate(this.byPath, `${node.name.value} ${key}`, () => fragment);
  }
}
