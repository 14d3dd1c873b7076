import { NONE } from '../model/schema';
import type { Impact } from '../operations/impact';
import { append } from '../support/collections';
import { type ClientUse, totalOf } from '../usage/traffic';

function byChange(impacts: readonly Impact[]): Map<string, Impact[]> {
  const found = new Map<string, Impact[]>();
  for (const impact of impacts) for (const id of impact.changes) append(found, id, impact);
  return found;
}

/** Who meets each change: known operations, and clients that traffic shows. */
export class Uses {
  private readonly named: Map<string, Impact[]>;
  private readonly unnamed: Map<string, Impact[]>;

  /** `unnamed` impacts count for the gate, and only a failure names them. */
  constructor(
    impacts: readonly Impact[],
    unnamed: readonly Impact[],
    private readonly clientsById: ReadonlyMap<string, readonly ClientUse[]>,
    private readonly minRequests: number,
    /** Whether there are operations or traffic to go by. */
    readonly areKnown: boolean,
  ) {
    [this.named, this.unnamed] = [byChange(impacts), byChange(unnamed)];
  }

  hits(id: string): readonly Impact[] {
    return this.named.get(id) ?? NONE;
  }

  outsiders(id: string): readonly Impact[] {
    return this.unnamed.get(id) ?? NONE;
  }

  clients(id: string): readonly ClientUse[] {
    return this.clientsById.get(id) ?? NONE;
  }

  isUsed(id: string): boolean {
    return this.named.has(id) || this.unnamed.has(id) || totalOf(this.clients(id)) >= Math.max(this.minRequests, 1);
  }
}
