import type { SchemaElement } from '../../schema/model/coordinate';
import { type Location, printLocation } from '../../schema/model/locate';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { NONE, type Schema } from '../../schema/model/schema';
import { append, asList, getOrCreate, groupBy, memoized, once, reachableFrom, unique } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { type ExecutableUnit, type KnownOperation, withSpreadUnits } from './executable-unit';
import { readImpliedMentions } from './implied-mentions';
import { type Lookup, lookupsOfChange, lookupsOfElement, USE_KINDS, type UseKind } from './lookups';
import { locateMention, type Mention, type MentionKey, readOperations, subjectOfKey } from './mentions';

// The index of the known operations: which of them have a mention, and where in their text.

export interface OperationUse {
  readonly operation: KnownOperation;
  readonly kind: UseKind;
}

/** The operations that meet an element or a change. */
export interface Uses {
  /** Elements that stand in the same operations and fragments share one list. */
  readonly list: readonly OperationUse[];
  /** Where in its text, or in that of its fragments, an operation meets it. An indirect use is at its start. */
  readonly locate: (use: OperationUse) => Location[];
}

/** What one operation or fragment mentions under one lookup. */
interface UnitMentions {
  readonly kind: UseKind;
  readonly unit: ExecutableUnit;
  readonly mentions: readonly Mention[];
}

type MentionsByKey = Map<MentionKey, Mention[]>;

/** Each part is read when it is first asked for: most runs need no more than the old schema's, and many need none. */
export class UseIndex {
  private readonly byUnit: Map<ExecutableUnit, KnownOperation[]>;
  private readonly schemas: readonly Schema[];
  private readonly roots: ReadonlySet<ExecutableUnit>;
  private readonly spreaders = new Map<ExecutableUnit, ExecutableUnit[]>();
  /** A unit's own serial is unique only among those that were linked together. */
  private readonly serials = new Map<ExecutableUnit, number>();
  private readonly byLookups = new Map<string, Uses>();
  private readonly listsByUnits = new Map<string, readonly OperationUse[]>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    operations: readonly KnownOperation[],
  ) {
    this.schemas = unique([before, after]);
    this.byUnit = groupBy(operations, ({ unit }) => unit);
    this.roots = new Set(this.byUnit.keys());
    for (const unit of withSpreadUnits(this.roots)) {
      this.serials.set(unit, this.serials.size);
      for (const fragment of unit.fragments.values()) append(this.spreaders, fragment, unit);
    }
  }

  private readonly readOn = memoized((schema: Schema) => {
    const byKey: MentionsByKey = new Map();
    const ends = readOperations(schema, this.roots, (mention) => append(byKey, mention.key, mention));
    return { byKey, ends };
  });

  /** The mentions that a change can harm: those of the text on the old schema, and the implied ones. */
  private readonly harmable = once(() => {
    const { byKey, ends } = this.readOn(this.before);
    const implied: MentionsByKey = new Map();
    readImpliedMentions(this.before, this.after, this.roots, ends, (mention) => append(implied, mention.key, mention));
    return [byKey, implied];
  });

  /** The mentions that a report can point to. An operation may be written for either schema, so it is read on both. */
  private readonly inText = once(() => this.schemas.map((schema) => this.readOn(schema).byKey));

  /** For each `carried` key, the keys of the variables that can hold its type. */
  private readonly carriers = once(() => {
    const carriers = new Map<MentionKey, MentionKey[]>();
    for (const key of keysIn(this.inText(), (each) => each.startsWith('variable '))) {
      const type = subjectOfKey(key);
      for (const inner of unique(this.schemas.flatMap((schema) => [...nestedInputTypes(schema, [type])])))
        append(carriers, `carried ${inner}`, key);
    }
    return carriers;
  });

  ofElement(path: SchemaElement): Uses {
    return this.find(lookupsOfElement(path));
  }

  ofChange(change: RawChange): Uses {
    return this.find(lookupsOfChange(change, this.schemas));
  }

  /** Whether an operation selects from the type of this new field, or calls what takes this new input. */
  isParentUsed({ definition, member, argument }: SchemaElement): boolean {
    const keys: MentionKey[] = argument
      ? [`written ${definition.name}.${member?.name}`]
      : [`selects ${definition.name}`, `literal ${definition.name}`];
    return member !== undefined && keys.some((key) => this.isInText(key));
  }

  /** The keys of the harmable mentions that pass `test`. */
  harmableKeys(test: (key: MentionKey) => boolean): MentionKey[] {
    return keysIn(this.harmable(), test);
  }

  harmableMentions(key: MentionKey): Mention[] {
    return mentionsIn(this.harmable(), key);
  }

  /** The operations that have a harmable mention under `key`. Keys of the same operations and fragments share a list. */
  exposedTo(key: MentionKey): readonly OperationUse[] {
    return this.listOf(this.byUnitInOrder('indirect', this.harmableMentions(key)));
  }

  private isInText(key: MentionKey): boolean {
    return this.inText().some((byKey) => byKey.has(key));
  }

  private find(all: readonly Lookup[]): Uses {
    const lookups = all
      .filter(({ kind, key }) => kind !== 'indirect' && (this.isInText(key) || this.carriers().has(key)))
      .sort((a, b) => USE_KINDS.indexOf(a.kind) - USE_KINDS.indexOf(b.kind));
    return getOrCreate(this.byLookups, lookups.map(({ kind, key }) => `${kind} ${key}`).join(), () => {
      const found = lookups.flatMap(({ kind, key }) =>
        (this.carriers().get(key) ?? [key]).flatMap((own) => this.byUnitInOrder(kind, mentionsIn(this.inText(), own))),
      );
      const byOperation = once(() => this.byOperation(found));
      return {
        list: this.listOf(found),
        locate: ({ operation, kind }) =>
          kind === 'indirect'
            ? [...asList(operation.location)]
            : locationsOf((byOperation().get(operation) ?? NONE).filter((each) => each.kind === kind)),
      };
    });
  }

  private byUnitInOrder(kind: UseKind, all: readonly Mention[]): UnitMentions[] {
    return [...groupBy(all, ({ unit }) => unit)]
      .map(([unit, mentions]) => ({ kind, unit, mentions }))
      .sort((a, b) => (this.serials.get(a.unit) ?? 0) - (this.serials.get(b.unit) ?? 0));
  }

  /** Each operation once, with its most certain use. */
  private listOf(found: readonly UnitMentions[]): readonly OperationUse[] {
    const key = found.map(({ kind, unit }) => `${kind} ${this.serials.get(unit)}`).join();
    return getOrCreate(this.listsByUnits, key, () =>
      [...this.byOperation(found)].map(([operation, [closest]]) => ({ operation, kind: closest?.kind ?? 'indirect' })),
    );
  }

  private byOperation(found: readonly UnitMentions[]): Map<KnownOperation, UnitMentions[]> {
    const byOperation = new Map<KnownOperation, UnitMentions[]>();
    for (const each of found)
      for (const operation of this.operationsWith(each.unit)) append(byOperation, operation, each);
    return byOperation;
  }

  /** The operations that are this unit, or spread it at any depth. */
  private readonly operationsWith = memoized((unit: ExecutableUnit): KnownOperation[] =>
    [...reachableFrom([unit], (inner) => this.spreaders.get(inner) ?? NONE)].flatMap(
      (outer) => this.byUnit.get(outer) ?? [],
    ),
  );
}

const mentionsIn = (parts: readonly MentionsByKey[], key: MentionKey): Mention[] =>
  parts.flatMap((byKey) => byKey.get(key) ?? []);

const keysIn = (parts: readonly MentionsByKey[], test: (key: MentionKey) => boolean): MentionKey[] =>
  unique(parts.flatMap((byKey) => [...byKey.keys()].filter(test)));

/** Many changes ask for the place of one mention, and finding it searches the syntax tree. */
const locateOnce = memoized(locateMention);

function locationsOf(found: readonly UnitMentions[]): Location[] {
  const all = found.flatMap(({ mentions }) => mentions.flatMap((mention) => locateOnce(mention) ?? []));
  return [...new Map(all.map((location) => [printLocation(location), location])).values()];
}
