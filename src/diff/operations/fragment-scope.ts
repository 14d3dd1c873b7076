import type { FragmentDefinitionNode } from 'graphql';
import { sourceOf } from '../../schema/parse/from-document';
import { remember } from '../../support/collections';
import type { OperationDocument } from './unit';

export interface Placed<Node> {
  readonly node: Node;
  readonly home: OperationDocument;
}

type Fragment = Placed<FragmentDefinitionNode>;

function fileOf({ source, location, document }: OperationDocument): string {
  return location?.file ?? (source ?? sourceOf(document))?.file ?? '';
}

/** The file, then each folder above it, then the root. */
function placesAround(file: string): string[] {
  const segments = file.split('/');
  return [...segments.map((_, index) => segments.slice(0, segments.length - index).join('/')), ''];
}

/**
 * Which fragment a spread means: the one in its own document, else in what that imports, else the nearest in the same
 * release. So two versions of an app can both be known.
 */
export class FragmentScope {
  readonly all: Fragment[] = [];
  private readonly byHome = new Map<OperationDocument, Map<string, Fragment>>();
  private readonly byPlace = new Map<string, Fragment>();

  constructor(documents: readonly OperationDocument[]) {
    for (const home of documents) {
      for (const node of home.document.definitions) if ('typeCondition' in node) this.add({ node, home });
    }
  }

  find(name: string, from: OperationDocument): Fragment | undefined {
    const own = this.byHome.get(from)?.get(name);
    if (own) return own;
    const around = placesAround(fileOf(from));
    for (const release of [from.release ?? '', '', '*']) {
      for (const place of [...(from.imports ?? []), ...around]) {
        const found = this.byPlace.get(`${name} ${release} ${place}`);
        if (found) return found;
      }
    }
    return undefined;
  }

  private add(fragment: Fragment): void {
    const { node, home } = fragment;
    this.all.push(fragment);
    remember(this.byHome, home, () => new Map<string, Fragment>()).set(node.name.value, fragment);
    const keys = placesAround(fileOf(home)).map((place) => `${home.release ?? ''} ${place}`);
    for (const key of [...keys, '* ']) remember(this.byPlace, `${node.name.value} ${key}`, () => fragment);
  }
}
