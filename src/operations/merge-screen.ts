import type { FieldNode, SelectionSetNode } from 'graphql';
import { isComposite, kindOf, type Member, type Schema } from '../model/schema';
import { namedType, wrappers } from '../model/type-ref';
import { printFields, sortFields } from '../model/value';
import { remember } from '../support/collections';
import type { Unit } from './unit';
import { argumentsOf, isField, isSpread, selectedField } from './walk';

interface Selected {
  readonly node: FieldNode;
  readonly field: Member;
  readonly unit: Unit;
}

/** The fields of a selection and its fragments, by the key that each has in the response. */
type Collected = ReadonlyMap<string, readonly Selected[]>;

/**
 * A stricter and much quicker form of the rule for overlapping fields: those with one response key must be one call
 * with one shape, whatever their parents. What passes here is valid; what does not is left to graphql-js.
 */
export class MergeScreen {
  private readonly collected = new Map<SelectionSetNode, Collected | undefined>();
  private readonly compared = new Map<FieldNode, Map<FieldNode, boolean>>();

  constructor(private readonly schema: Schema) {}

  passes(unit: Unit, parent: string, set: SelectionSetNode): boolean {
    return this.collect(unit, parent, set) !== undefined;
  }

  private collect(unit: Unit, parent: string, set: SelectionSetNode): Collected | undefined {
    return remember(this.collected, set, () => {
      const result = new Map<string, readonly Selected[]>();
      const add = (key: string, group: readonly Selected[]): boolean => {
        const known = result.get(key);
        const fresh = known ? group.filter((selected) => !known.includes(selected)) : group;
        result.set(key, known ? [...known, ...fresh] : group);
        return !known || this.groupsAgree(known, fresh);
      };
      for (const node of set.selections) {
        if (isField(node)) {
          const field = selectedField(this.schema, parent, node.name.value);
          if (field && !add((node.alias ?? node.name).value, [{ node, field, unit }])) return undefined;
          continue;
        }
        const owner = isSpread(node) ? unit.fragments.get(node.name.value) : unit;
        const fragment = isSpread(node) ? unit.fragments.get(node.name.value)?.node : node;
        const inner =
          owner && fragment && this.collect(owner, fragment.typeCondition?.name.value ?? parent, fragment.selectionSet);
        if (!inner || set.selections.length === 1) return inner;
        for (const [key, group] of inner) if (!add(key, group)) return undefined;
      }
      return result;
    });
  }

  private groupsAgree(left: readonly Selected[], right: readonly Selected[]): boolean {
    // Agreement between leaves is transitive, so the first of each group can stand for it.
    const [first, second] = [left[0], right[0]];
    if (!first || !second) return true;
    if (!first.node.selectionSet) return this.agree(first, second);
    return left.every((a) =>
      right.every((b) =>
        remember(
          remember(this.compared, a.node, () => new Map<FieldNode, boolean>()),
          b.node,
          () => this.agree(a, b),
        ),
      ),
    );
  }

  private agree(a: Selected, b: Selected): boolean {
    if (a.node === b.node) return true;
    const call = ({ node }: Selected): string => printFields(sortFields(argumentsOf(node)));
    // graphql-js tells a block string from a quoted one with the same content, which `call` does not.
    if (a.field.name !== b.field.name || call(a) !== call(b) || call(a).includes('"')) return false;
    const inside = ({ node, field, unit }: Selected): Collected | undefined =>
      node.selectionSet && this.collect(unit, namedType(field.type), node.selectionSet);
    if (![a, b].every(({ field }) => isComposite(kindOf(this.schema, namedType(field.type)))))
      return a.field.type === b.field.type;
    const [left, right] = [inside(a), inside(b)];
    if (!left || !right || wrappers(a.field.type) !== wrappers(b.field.type)) return false;
    return left === right || [...left].every(([key, group]) => this.groupsAgree(group, right.get(key) ?? []));
  }
}
