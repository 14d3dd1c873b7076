import { reachOf } from '../../schema/model/reach';
import { fieldsOf, overlappingTypes, overlaps, type OwnedField } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, namedType, nullable, wrappers } from '../../schema/model/type-ref';
import { printArguments } from '../../schema/model/value';
import { groupBy, once, remember } from '../../support/collections';
import { cheapestWays } from './cheapest';
import { indexNamesakes } from './namesakes';
import type { Route, Routes } from './routes';
import type { Samples } from './samples';
import { LEFT_OUT, type Witness } from './witness';
import type { WitnessWriter } from './witness-writer';

/** Two same-named fields that a query merges, and the pair inside them that leads on to the conflict. */
interface Pair {
  readonly left: OwnedField;
  readonly right: OwnedField;
  readonly inner?: Pair;
}

/** Pairs of fields that one comparison may try. Real schemas need a few thousand. */
const MOST_TRIES = 1_000_000;
const MOST_CANDIDATES = 50;

/** The field as it is, and then with each argument in turn made required, so that a witness passes it. */
function withEachArgument({ owner, field }: OwnedField): OwnedField[] {
  const requiring = (chosen: Member): Member[] =>
    field.args.map((argument) =>
      argument === chosen ? { ...argument, type: `${nullable(argument.type)}!`, defaultValue: undefined } : argument,
    );
  return [field.args, ...field.args.map(requiring)].map((args) => ({ owner, field: { ...field, args } }));
}

/** Finds queries that stop being valid because two same-named fields no longer merge (spec 5.3.2). */
export class FieldMerging {
  private readonly index = once(() => indexNamesakes(this.before));
  private readonly unmergeable = new Set<string>();
  private readonly rivals = new Map<string, { all: OwnedField[]; byFamily: Map<string, OwnedField[]> }>();
  private readonly sharedParents = new Map<string, Route | undefined>();
  private triesLeft = MOST_TRIES;

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: Samples,
    private readonly routes: Routes,
    private readonly writer: WitnessWriter,
  ) {}

  /** The field gained a `!`, and a namesake did not. */
  conflictWith(owner: string, field: Member, newType: string): Witness | undefined {
    if (!reachOf(this.before).selectable.has(owner)) return undefined;
    const left = { owner, field };
    const { byName, circles } = this.index();
    const key = `${circles.get(this.familyOf(left))} ${field.name}`;
    const { all, byFamily } = remember(
      this.rivals,
      `${key} ${wrappers(field.type)} ${this.leafOf(left)} ${wrappers(newType)}`,
      () => {
        const all = (byName.get(key) ?? []).filter((right) => {
          const now = findField(this.after, right.owner, field.name)?.type;
          const isKept = now !== undefined && isNarrowerOrEqual(now, right.field.type);
          return isKept && wrappers(now) !== wrappers(newType) && this.haveOneShape(left, right);
        });
        return { all, byFamily: groupBy(all, (right) => this.familyOf(right)) };
      },
    );
    const pair =
      this.bestMet(this.pairsOf(left, byFamily.get(this.familyOf(left)) ?? [])) ??
      this.bestMet(this.searchOutwards(this.pairsOf(left, all)));
    // A search that was cut short may have missed a conflict.
    return pair ? this.write(pair) : this.triesLeft < 0 && all.length > 0 ? LEFT_OUT : undefined;
  }

  /** Namesakes on two object types may differ in their arguments, but not once one of the types is an interface. */
  conflictAsInterface(owner: string): Witness | undefined {
    const { before, samples } = this;
    const argumentsOf = ({ field }: OwnedField): string => printArguments(samples.required(field.args) ?? []);
    const { byName, circles } = this.index();
    for (const field of fieldsOf(before, owner)) {
      const own = { owner, field };
      for (const other of byName.get(`${circles.get(this.familyOf(own))} ${field.name}`) ?? []) {
        if (--this.triesLeft < 0) return LEFT_OUT;
        if (other.owner === owner || field.args.length + other.field.args.length === 0) continue;
        const pair = [
          ...withEachArgument(other).map((right) => ({ left: own, right })),
          ...withEachArgument(own).map((left) => ({ left, right: other })),
        ].find(({ left, right }) => this.canMerge(left, right) && argumentsOf(left) !== argumentsOf(right));
        if (pair && this.sharedParent(pair)) return this.write(pair);
      }
    }
    return undefined;
  }

  private familyOf({ owner }: OwnedField): string {
    return this.index().families.get(owner) ?? owner;
  }

  private *pairsOf(left: OwnedField, rights: readonly OwnedField[], inner?: Pair): Generator<Pair> {
    for (const right of rights) {
      if (--this.triesLeft < 0) return;
      if (this.canMerge(left, right)) yield { left, right, inner };
    }
  }

  /** Of pairs in one family, an early one that needs no fragment inside a fragment. */
  private bestMet(pairs: Iterable<Pair>): Pair | undefined {
    const met: Pair[] = [];
    for (const pair of pairs) {
      if (!this.routes.to(pair.left.owner)) continue;
      if (this.sharedParent(pair)) return pair;
      if (met.push(pair) === MOST_CANDIDATES) break;
    }
    return met[0];
  }

  /** Walks from the fields towards the roots, until both sides are in one family and so can share a selection. */
  private *searchOutwards(starts: Iterable<Pair>): Generator<Pair> {
    const { byReturnedFamily } = this.index();
    const seen = new Set<string>();
    for (let level = starts; ;) {
      const outer: Pair[] = [];
      let hasMet = false;
      for (const inner of level) {
        const [ours, theirs] = [this.familyOf(inner.left), this.familyOf(inner.right)];
        const key = `${ours} ${theirs}`;
        if (seen.has(key) || this.unmergeable.has(key)) continue;
        seen.add(key);
        for (const left of byReturnedFamily.get(ours) ?? []) {
          if (--this.triesLeft < 0) return;
          for (const pair of this.pairsOf(left, byReturnedFamily.get(`${theirs}.${left.field.name}`) ?? [], inner)) {
            if (this.familyOf(left) !== this.familyOf(pair.right) || !this.routes.to(left.owner)) outer.push(pair);
            else {
              hasMet = true;
              yield pair;
            }
          }
        }
      }
      if (hasMet) return;
      if (outer.length === 0) break;
      level = outer;
    }
    if (this.triesLeft >= 0) for (const key of seen) this.unmergeable.add(key);
  }

  private leafOf({ field }: OwnedField): string {
    return isComposite(kindOf(this.before, namedType(field.type))) ? '' : namedType(field.type);
  }

  private haveOneShape(left: OwnedField, right: OwnedField): boolean {
    return this.leafOf(left) === this.leafOf(right) && wrappers(left.field.type) === wrappers(right.field.type);
  }

  private canMerge(left: OwnedField, right: OwnedField): boolean {
    const { before, samples } = this;
    if (!this.haveOneShape(left, right)) return false;
    const [leftArgs, rightArgs] = [samples.required(left.field.args), samples.required(right.field.args)];
    if (!leftArgs || !rightArgs) return false;
    const areExclusive =
      left.owner !== right.owner && [left, right].every(({ owner }) => kindOf(before, owner) === 'object');
    return areExclusive || printArguments(leftArgs) === printArguments(rightArgs);
  }

  /** The nearest type in which one fragment each reaches both fields. */
  private sharedParent({ left, right }: Pair): Route | undefined {
    return remember(this.sharedParents, `${left.owner} ${right.owner}`, () => {
      const parents = [left.owner, ...overlappingTypes(this.before, left.owner)]
        .filter((type) => overlaps(this.before, type, right.owner))
        .flatMap((type) => this.routes.to(type) ?? []);
      return parents.sort((a, b) => a.cost - b.cost)[0];
    });
  }

  private write(outermost: Pair): Witness | undefined {
    const start = this.sharedParent(outermost) ?? this.routes.to(outermost.left.owner);
    if (!start) return undefined;
    const branch = (side: 'left' | 'right'): string => {
      let route = start;
      for (let pair: Pair | undefined = outermost; pair; pair = pair.inner) {
        route = this.routes.select(this.spreadTo(route, pair[side].owner), pair[side].field) ?? route;
      }
      return this.writer.nest(route.parent ?? route, this.writer.fieldText(route), start);
    };
    return this.writer.select(start, `${branch('left')} ${branch('right')}`);
  }

  private spreadTo(from: Route, target: string): Route {
    if (from.type === target) return from;
    if (overlaps(this.before, from.type, target)) return this.routes.spread(from, target);
    return cheapestWays([from], this.routes.spreader()).get(target) ?? from;
  }
}
