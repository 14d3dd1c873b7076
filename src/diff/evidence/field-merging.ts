import { reachableTypesOf } from '../../schema/model/reachable-types';
import { fieldsOf, overlappingTypes, overlaps, type OwnedField } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, namedType, nullable, wrappers } from '../../schema/model/type-ref';
import { printArguments } from '../../schema/model/value';
import { getOrCreate, groupBy, memoized, once } from '../../support/collections';
import { cheapestOf, findCheapestPaths } from './cheapest-paths';
import { indexSameNamedFields } from './same-named-fields';
import type { SampleValues } from './sample-values';
import type { SelectionPath, SelectionPaths } from './selection-paths';
import { OMITTED_WITNESS, type Witness } from './witness';
import type { WitnessWriter } from './witness-writer';

/** Two same-named fields that a query merges. If the conflict lies deeper, `inner` is the next pair inside them. */
interface FieldPair {
  readonly left: OwnedField;
  readonly right: OwnedField;
  readonly inner?: FieldPair;
}

/** How many pairs of fields one schema comparison may try. Real schemas need a few thousand. */
const MAX_TRIES = 1_000_000;
const MAX_CANDIDATES = 50;

/** The field as it is, and then with each argument in turn made required, so that a witness passes it. */
function withEachArgument({ owner, field }: OwnedField): OwnedField[] {
  const requiring = (chosen: Member): Member[] =>
    field.args.map((argument) =>
      argument === chosen ? { ...argument, type: `${nullable(argument.type)}!`, defaultValue: undefined } : argument,
    );
  return [field.args, ...field.args.map(requiring)].map((args) => ({ owner, field: { ...field, args } }));
}

/** What two fields must share to merge: their wrappers and, for a scalar or enum, its name. */
export const responseShape = (schema: Schema, type: string): string =>
  isComposite(kindOf(schema, namedType(type))) ? wrappers(type) : type;

/**
 * Finds queries that stop being valid because two same-named fields no longer merge (spec 5.3.2).
 * `same-named-fields.ts` explains the terms "family" and "merge group".
 */
export class FieldMerging {
  private readonly index = once(() => indexSameNamedFields(this.before));
  private readonly unmergeable = new Set<string>();
  /** For each list of namesakes: those that conflict with a retyped field, by what the retyping does to its shape. */
  private readonly conflicts = memoized<readonly OwnedField[], Map<string, OwnedField[]>>(() => new Map());
  private readonly byFamily = memoized((fields: readonly OwnedField[]) => groupBy(fields, this.index().familyOf));
  private readonly sharedParents = new Map<string, SelectionPath | undefined>();
  private triesLeft = MAX_TRIES;

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: SampleValues,
    private readonly selectionPaths: SelectionPaths,
    private readonly writer: WitnessWriter,
  ) {}

  /** A query that merges a retyped field with a same-named one that had its shape, and no longer has. */
  conflictAfterRetyping(owner: string, field: Member, newType: string): Witness | undefined {
    if (!reachableTypesOf(this.before).selectable.has(owner)) return undefined;
    const [oldShape, newShape] = [responseShape(this.before, field.type), responseShape(this.after, newType)];
    const onlyGainsNonNull = isNarrowerOrEqual(newType, field.type);
    const left = { owner, field };
    const { familyOf, namesakesOf } = this.index();
    const all = getOrCreate(this.conflicts(namesakesOf(left)), `${oldShape} ${newShape} ${onlyGainsNonNull}`, () =>
      namesakesOf(left).filter((right) => {
        const now = findField(this.after, right.owner, field.name)?.type;
        // A new `!` is not blamed for a conflict with a field that has changed more than that.
        const isKept = now !== undefined && (!onlyGainsNonNull || isNarrowerOrEqual(now, right.field.type));
        return isKept && responseShape(this.after, now) !== newShape && this.haveSameShape(left, right);
      }),
    );
    const pair =
      this.bestReachablePair(this.pairsOf(left, this.byFamily(all).get(familyOf(left)) ?? [])) ??
      this.bestReachablePair(this.searchOutwards(this.pairsOf(left, all)));
    // A search that was cut short may have missed a conflict.
    return pair ? this.writeWitness(pair) : this.triesLeft < 0 && all.length > 0 ? OMITTED_WITNESS : undefined;
  }

  /**
   * A query that breaks because the object type `owner` became an interface. Same-named fields on two object types may
   * be selected with different arguments, but not once one of the types is an interface.
   */
  conflictAsInterface(owner: string): Witness | undefined {
    const { before, samples } = this;
    const argumentsOf = ({ field }: OwnedField): string => printArguments(samples.forRequired(field.args) ?? []);
    for (const field of fieldsOf(before, owner)) {
      const own = { owner, field };
      for (const other of this.index().namesakesOf(own)) {
        if (--this.triesLeft < 0) return OMITTED_WITNESS;
        if (other.owner === owner || field.args.length + other.field.args.length === 0) continue;
        const pair = [
          ...withEachArgument(other).map((right) => ({ left: own, right })),
          ...withEachArgument(own).map((left) => ({ left, right: other })),
        ].find(({ left, right }) => this.canMerge(left, right) && argumentsOf(left) !== argumentsOf(right));
        if (pair && this.sharedParent(pair)) return this.writeWitness(pair);
      }
    }
    return undefined;
  }

  private *pairsOf(left: OwnedField, rights: readonly OwnedField[], inner?: FieldPair): Generator<FieldPair> {
    for (const right of rights) {
      if (--this.triesLeft < 0) return;
      if (this.canMerge(left, right)) yield { left, right, inner };
    }
  }

  /** Picks a pair that an operation can reach: the first that needs no nested fragments, or else the first of all. */
  private bestReachablePair(pairs: Iterable<FieldPair>): FieldPair | undefined {
    const reachable: FieldPair[] = [];
    for (const pair of pairs) {
      if (!this.selectionPaths.toType(pair.left.owner)) continue;
      if (this.sharedParent(pair)) return pair;
      if (reachable.push(pair) === MAX_CANDIDATES) break;
    }
    return reachable[0];
  }

  /**
   * Walks from pairs of fields to the same-named fields that return their parent types, and so on towards the roots,
   * until both fields of a pair are in one family and can share a selection set.
   */
  private *searchOutwards(starts: Iterable<FieldPair>): Generator<FieldPair> {
    const { familyOf, byReturnedFamily } = this.index();
    const seen = new Set<string>();
    for (let level = starts; ;) {
      const outer: FieldPair[] = [];
      let foundCommonFamily = false;
      for (const inner of level) {
        const [ours, theirs] = [familyOf(inner.left), familyOf(inner.right)];
        const key = `${ours} ${theirs}`;
        if (seen.has(key) || this.unmergeable.has(key)) continue;
        seen.add(key);
        for (const left of byReturnedFamily.get(ours) ?? []) {
          if (--this.triesLeft < 0) return;
          for (const pair of this.pairsOf(left, byReturnedFamily.get(`${theirs}.${left.field.name}`) ?? [], inner)) {
            if (familyOf(left) !== familyOf(pair.right) || !this.selectionPaths.toType(left.owner)) outer.push(pair);
            else {
              foundCommonFamily = true;
              yield pair;
            }
          }
        }
      }
      if (foundCommonFamily) return;
      if (outer.length === 0) break;
      level = outer;
    }
    if (this.triesLeft >= 0) for (const key of seen) this.unmergeable.add(key);
  }

  private haveSameShape(left: OwnedField, right: OwnedField): boolean {
    return responseShape(this.before, left.field.type) === responseShape(this.before, right.field.type);
  }

  private canMerge(left: OwnedField, right: OwnedField): boolean {
    const { before, samples } = this;
    if (!this.haveSameShape(left, right)) return false;
    const [leftArgs, rightArgs] = [samples.forRequired(left.field.args), samples.forRequired(right.field.args)];
    if (!leftArgs || !rightArgs) return false;
    const areExclusive =
      left.owner !== right.owner && [left, right].every(({ owner }) => kindOf(before, owner) === 'object');
    return areExclusive || printArguments(leftArgs) === printArguments(rightArgs);
  }

  /** The shortest path to a type from which each of the two fields is at most one fragment away. */
  private sharedParent({ left, right }: FieldPair): SelectionPath | undefined {
    return getOrCreate(this.sharedParents, `${left.owner} ${right.owner}`, () => {
      const types = [left.owner, ...overlappingTypes(this.before, left.owner)];
      const parents = types.filter((type) => overlaps(this.before, type, right.owner));
      return cheapestOf(parents.map((type) => this.selectionPaths.toType(type)));
    });
  }

  private writeWitness(outermost: FieldPair): Witness | undefined {
    const { selectionPaths, writer } = this;
    const start = this.sharedParent(outermost) ?? selectionPaths.toType(outermost.left.owner);
    if (!start) return undefined;
    const branch = (side: 'left' | 'right'): string => {
      let path = start;
      for (let pair: FieldPair | undefined = outermost; pair; pair = pair.inner)
        path = selectionPaths.select(this.spreadTo(path, pair[side].owner), pair[side].field) ?? path;
      return writer.wrapInPath(path.parent ?? path, writer.printLastField(path), start);
    };
    return writer.select(start, `${branch('left')} ${branch('right')}`);
  }

  private spreadTo(from: SelectionPath, target: string): SelectionPath {
    if (from.type === target) return from;
    if (overlaps(this.before, from.type, target)) return this.selectionPaths.spread(from, target);
    return findCheapestPaths([from], this.selectionPaths.createFragmentExpander()).get(target) ?? from;
  }
}
