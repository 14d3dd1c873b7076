import type { FieldNode, SelectionSetNode } from 'graphql';
import { isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { namedType, wrappers } from '../../schema/model/type-ref';
import { printFields, sortFields } from '../../schema/model/value';
import { getOrCreate } from '../../support/collections';
import type { ExecutableUnit } from './executable-unit';
import { argumentsOf, isField, isSpread, selectedField } from './walk';

interface SelectedField {
  readonly node: FieldNode;
  readonly field: Member;
  readonly inside: ResponseShape | undefined;
}

/** The merged fields of a selection and its fragments, by the key that each has in the response. */
type ResponseShape = ReadonlyMap<string, SelectedField>;

/**
 * Fragments can merge in exponentially many ways. Past this limit the check is left to graphql-js, which compares
 * pairs.
 */
const MAX_MERGES = 50_000;

/**
 * A stricter and much faster form of the rule for overlapping fields: fields with the same response key must have the
 * same name, arguments and shape, whatever their parent types. What passes is valid; the rest is left to graphql-js.
 */
export class FastMergeCheck {
  private readonly shapes = new Map<SelectionSetNode, ResponseShape | undefined>();
  private readonly merged = new Map<ResponseShape, Map<ResponseShape, ResponseShape | undefined>>();
  private mergesLeft = 0;

  constructor(private readonly schema: Schema) {}

  passes(unit: ExecutableUnit, parent: string, set: SelectionSetNode): boolean {
    this.mergesLeft = MAX_MERGES;
    return this.shapeOf(unit, parent, set) !== undefined;
  }

  private shapeOf(unit: ExecutableUnit, parent: string, set: SelectionSetNode): ResponseShape | undefined {
    if (this.shapes.has(set)) return this.shapes.get(set);
    this.shapes.set(set, undefined);
    const shape = new Map<string, SelectedField>();
    for (const node of set.selections) {
      if (isField(node)) {
        const field = selectedField(this.schema, parent, node.name.value);
        if (!field) continue;
        const inside = node.selectionSet && this.shapeOf(unit, namedType(field.type), node.selectionSet);
        if (node.selectionSet && !inside) return undefined;
        if (!this.add(shape, (node.alias ?? node.name).value, { node, field, inside })) return undefined;
        continue;
      }
      const owner = isSpread(node) ? unit.fragments.get(node.name.value) : unit;
      const fragment = isSpread(node) ? unit.fragments.get(node.name.value)?.node : node;
      const inner =
        owner && fragment && this.shapeOf(owner, fragment.typeCondition?.name.value ?? parent, fragment.selectionSet);
      if (!inner || set.selections.length === 1) return this.shapes.set(set, inner).get(set);
      for (const [key, selected] of inner) if (!this.add(shape, key, selected)) return undefined;
    }
    this.shapes.set(set, shape);
    return shape;
  }

  private add(shape: Map<string, SelectedField>, key: string, selected: SelectedField): boolean {
    const known = shape.get(key);
    if (!known) shape.set(key, selected);
    if (!known || known === selected) return true;
    if (!this.isSameCall(known, selected)) return false;
    if (!known.inside || !selected.inside) return known.inside === selected.inside;
    const inside = this.merge(known.inside, selected.inside);
    if (inside !== known.inside) shape.set(key, { ...known, inside });
    return inside !== undefined;
  }

  /** Merges two shapes. Returns `left` itself if `right` adds nothing, so that later merges hit the cache. */
  private merge(left: ResponseShape, right: ResponseShape): ResponseShape | undefined {
    if (left === right) return left;
    const withLeft = getOrCreate(this.merged, left, () => new Map<ResponseShape, ResponseShape | undefined>());
    return getOrCreate(withLeft, right, () => {
      if (--this.mergesLeft < 0) return undefined;
      const shape = new Map(left);
      for (const [key, selected] of right) if (!this.add(shape, key, selected)) return undefined;
      return [...right.keys()].every((key) => shape.get(key) === left.get(key)) ? left : shape;
    });
  }

  private isSameCall(a: SelectedField, b: SelectedField): boolean {
    const call = ({ node }: SelectedField): string => printFields(sortFields(argumentsOf(node)));
    // graphql-js tells a block string from a quoted one with the same content, which `call` does not.
    if (a.node !== b.node && (a.field.name !== b.field.name || call(a) !== call(b) || call(a).includes('"')))
      return false;
    const areComposite = [a, b].every(({ field }) => isComposite(kindOf(this.schema, namedType(field.type))));
    return areComposite ? wrappers(a.field.type) === wrappers(b.field.type) : a.field.type === b.field.type;
  }
}
