import { reachOf } from '../model/reach';
import {
  abstractTypesOf,
  fieldsOf,
  overlappingTypes,
  overlaps,
  type OwnedField,
  possibleTypes,
} from '../model/relations';
import { findField, isComposite, kindOf, type Member, type Schema } from '../model/schema';
import { isNarrowerOrEqual, namedType, nullable, wrappers } from '../model/type-ref';
import { printArguments } from '../model/value';
import { append, closure, once } from '../support/collections';
import { cheapestWays } from './cheapest';
import type { Route, Routes } from './routes';
import type { Samples } from './samples';
import type { Witness, WitnessWriter } from './witness-writer';

/** Two same-named fields that a query merges, and the pair inside them that leads on to the conflict. */
interface Pair {
  readonly left: OwnedField;
  readonly right: OwnedField;
  readonly inner?: Pair;
}

interface Index {
  /** Fragments can lead from any type to any other of its family, so one selection can hold fields of them all. */
  readonly families: ReadonlyMap<string, string>;
  readonly byName: ReadonlyMap<string, OwnedField[]>;
  readonly byReturnedFamily: ReadonlyMap<string, OwnedField[]>;
}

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
  private readonly index = once(() => this.buildIndex());
  private readonly unmergeable = new Set<string>();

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
    const rivals = (this.index().byName.get(field.name) ?? []).filter((right) => {
      const now = findField(this.after, right.owner, field.name)?.type;
      const isKept = now !== undefined && isNarrowerOrEqual(now, right.field.type);
      return isKept && wrappers(now) !== wrappers(newType) && this.canMerge(left, right);
    });
    const pair = this.searchOutwards(rivals.map((right) => ({ left, right })));
    return pair && this.write(pair);
  }

  /** Namesakes on two object types may differ in their arguments, but not once one of the types is an interface. */
  conflictAsInterface(owner: string): Witness | undefined {
    const { before, samples } = this;
    const argumentsOf = ({ field }: OwnedField): string => printArguments(samples.required(field.args) ?? []);
    const pairs = fieldsOf(before, owner).flatMap((field) =>
      (this.index().byName.get(field.name) ?? [])
        .filter((right) => right.owner !== owner && this.sharedParent({ left: { owner, field }, right }))
        .flatMap((right) => [
          ...withEachArgument(right).map((given) => ({ left: { owner, field }, right: given })),
          ...withEachArgument({ owner, field }).map((left) => ({ left, right })),
        ]),
    );
    const pair = pairs.find(
      ({ left, right }) => this.canMerge(left, right) && argumentsOf(left) !== argumentsOf(right),
    );
    return pair && this.write(pair);
  }

  /** Walks from the fields towards the roots, until both sides are in one family and so can share a selection. */
  private searchOutwards(starts: readonly Pair[]): Pair | undefined {
    const { families, byReturnedFamily } = this.index();
    const familyOf = ({ owner }: OwnedField): string => families.get(owner) ?? owner;
    const seen = new Set<string>();
    for (let pairs = starts; pairs.length > 0;) {
      const met = pairs.filter(({ left, right }) => familyOf(left) === familyOf(right) && this.routes.to(left.owner));
      if (met.length > 0) return met.find((pair) => this.sharedParent(pair)) ?? met[0];
      const outer: Pair[] = [];
      for (const inner of pairs) {
        const key = `${familyOf(inner.left)} ${familyOf(inner.right)}`;
        if (seen.has(key) || this.unmergeable.has(key)) continue;
        seen.add(key);
        for (const left of byReturnedFamily.get(familyOf(inner.left)) ?? []) {
          for (const right of byReturnedFamily.get(`${familyOf(inner.right)}.${left.field.name}`) ?? []) {
            if (this.canMerge(left, right)) outer.push({ left, right, inner });
          }
        }
      }
      pairs = outer;
    }
    for (const key of seen) this.unmergeable.add(key);
    return undefined;
  }

  private canMerge(left: OwnedField, right: OwnedField): boolean {
    const { before, samples } = this;
    const isLeaf = ({ field }: OwnedField): boolean => !isComposite(kindOf(before, namedType(field.type)));
    const [leftType, rightType] = [left.field.type, right.field.type];
    if (isLeaf(left) || isLeaf(right) ? leftType !== rightType : wrappers(leftType) !== wrappers(rightType))
      return false;
    const [leftArgs, rightArgs] = [samples.required(left.field.args), samples.required(right.field.args)];
    if (!leftArgs || !rightArgs) return false;
    const areExclusive =
      left.owner !== right.owner && [left, right].every(({ owner }) => kindOf(before, owner) === 'object');
    return areExclusive || printArguments(leftArgs) === printArguments(rightArgs);
  }

  /** The nearest type in which one fragment each reaches both fields. */
  private sharedParent({ left, right }: Pair): Route | undefined {
    const parents = [left.owner, ...overlappingTypes(this.before, left.owner)]
      .filter((type) => overlaps(this.before, type, right.owner))
      .flatMap((type) => this.routes.to(type) ?? []);
    return parents.sort((a, b) => a.cost - b.cost)[0];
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
    const ways = cheapestWays([from], (route, isOpen) =>
      overlappingTypes(this.before, route.type)
        .filter(isOpen)
        .map((type) => this.routes.spread(route, type)),
    );
    return ways.get(target) ?? from;
  }

  private buildIndex(): Index {
    const { before } = this;
    const { selectable } = reachOf(before);
    const families = new Map<string, string>();
    for (const type of selectable) {
      if (families.has(type)) continue;
      const family = closure([type], (name) => [...possibleTypes(before, name), ...abstractTypesOf(before, name)]);
      for (const member of family) families.set(member, type);
    }
    const byName = new Map<string, OwnedField[]>();
    const byReturnedFamily = new Map<string, OwnedField[]>();
    for (const owner of selectable) {
      for (const field of fieldsOf(before, owner)) {
        const owned = { owner, field };
        append(byName, field.name, owned);
        const family = families.get(namedType(field.type));
        if (family === undefined) continue;
        append(byReturnedFamily, family, owned);
        append(byReturnedFamily, `${family}.${field.name}`, owned);
      }
    }
    return { families, byName, byReturnedFamily };
  }
}
