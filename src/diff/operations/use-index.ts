import { coordinateOf, parentOf, type SchemaElement } from '../../schema/model/coordinate';
import { type Location, printLocation } from '../../schema/model/locate';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { abstractTypesOf } from '../../schema/model/relations';
import { NONE, type Schema } from '../../schema/model/schema';
import { append, getOrCreate, groupBy, memoized, once, reachableFrom, unique } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { addsRequiredInput, isAbout, isDocumentationChange } from '../compare/traits';
import type { ExecutableUnit, KnownOperation } from './executable-unit';
import { forEachMention, locateMention, type Mention } from './mentions';

// Tells which operations use an element of the schema, in which way, and where in their text.

/**
 * How an operation meets an element, the most certain way first. It is `written` out in the text, can come in an
 * `answer`, applies through a `default`, or could be carried by a `variable`. `indirect` is any other effect.
 */
const USE_KINDS = ['written', 'answer', 'default', 'variable', 'indirect'] as const;
export type UseKind = (typeof USE_KINDS)[number];

export interface OperationUse {
  readonly operation: KnownOperation;
  readonly kind: UseKind;
}

/** The operations that meet an element or a change. */
export interface Uses {
  /** Elements that stand in the same operations and fragments share one list. */
  readonly list: readonly OperationUse[];
  /** Where in its text, or in that of its fragments, an operation of the list meets it. */
  readonly locate: (use: OperationUse) => Location[];
}

/** A key of mentions.ts, and the kind of use that it stands for. */
type Lookup = readonly [kind: UseKind, key: string];

/** What one operation or fragment mentions under one lookup. */
interface Text {
  readonly kind: UseKind;
  readonly unit: ExecutableUnit;
  readonly mentions: readonly Mention[];
}

export class UseIndex {
  private readonly mentions = new Map<string, Map<ExecutableUnit, Mention[]>>();
  /** For each input type, the types of the variables that can hold it at any depth. */
  private readonly carriers = new Map<string, Set<string>>();
  private readonly spreaders = new Map<ExecutableUnit, ExecutableUnit[]>();
  /** A unit's own serial is unique only among those that were linked together. */
  private readonly serials = new Map<ExecutableUnit, number>();
  private readonly byUnit: Map<ExecutableUnit, KnownOperation[]>;
  private readonly byLookups = new Map<string, Uses>();
  private readonly byUnits = new Map<string, readonly OperationUse[]>();

  /** An operation may be written for either of two schemas, so it is read against each of `schemas`. */
  constructor(
    private readonly schemas: readonly Schema[],
    operations: readonly KnownOperation[],
  ) {
    this.byUnit = groupBy(operations, ({ unit }) => unit);
    for (const unit of reachableFrom(this.byUnit.keys(), ({ fragments }) => fragments.values())) {
      this.serials.set(unit, this.serials.size);
      for (const fragment of unit.fragments.values()) append(this.spreaders, fragment, unit);
      for (const schema of schemas)
        forEachMention(schema, unit, this.byUnit.has(unit), (key, mention) =>
          append(
            getOrCreate(this.mentions, key, () => new Map<ExecutableUnit, Mention[]>()),
            unit,
            mention,
          ),
        );
    }
    for (const key of this.mentions.keys()) {
      const [verb, carrier = ''] = key.split(' ');
      for (const schema of verb === 'variable' ? schemas : [])
        for (const type of nestedInputTypes(schema, [carrier]))
          getOrCreate(this.carriers, type, () => new Set<string>()).add(carrier);
    }
  }

  ofElement(path: SchemaElement): Uses {
    return this.find(this.lookupsOf(path));
  }

  ofChange(change: RawChange): Uses {
    // That a type joins or leaves an interface shows only to an operation that meets the interface.
    const own = isAbout(change, 'implementation') ? [] : this.lookupsOf(change.path);
    return this.find([...own, ...this.furtherLookupsOf(change)]);
  }

  /** Whether an operation selects from the type of this new field, or calls what takes this new input. */
  isWithinReach({ definition, member, argument }: SchemaElement): boolean {
    const keys = argument
      ? [`written ${definition.name}.${member?.name}`]
      : [`selects ${definition.name}`, `literal ${definition.name}`];
    return member !== undefined && keys.some((key) => this.mentions.has(key));
  }

  private lookupsOf(path: SchemaElement): Lookup[] {
    const { definition, member } = path;
    const { name, kind } = definition;
    const coordinate = coordinateOf(path);
    const own: Lookup[] = [
      ['written', `written ${coordinate}`],
      ['default', `default ${coordinate}`],
    ];
    const carried = [...(this.carriers.get(name) ?? [])].map((carrier): Lookup => ['variable', `variable ${carrier}`]);
    if (member) return [...own, ...(kind === 'enum' ? [['answer', `answer ${name}`] as const] : []), ...carried];
    return [
      ...own,
      ['written', `named ${name}`],
      ['written', `literal ${name}`],
      ['answer', `answer ${name}`],
      ...carried,
    ];
  }

  /** The ways in which a change reaches operations that do not meet its own element. */
  private furtherLookupsOf(change: RawChange): Lookup[] {
    if (isDocumentationChange(change)) return [];
    const { rule, path, item } = change;
    const { definition, member, argument } = path;
    const abstractTypes = (): string[] =>
      unique(this.schemas.flatMap((schema) => abstractTypesOf(schema, definition.name)));
    const asPossibleTypeOf = (abstract = ''): Lookup[] => [
      ['written', `spread ${abstract} ${definition.name}`],
      // A fragment on the abstract type matters only where this type can stand.
      ...[definition.name, ...abstractTypes()]
        .filter((parent) => parent !== abstract)
        .map((parent): Lookup => ['written', `spread ${parent} ${abstract}`]),
      ['answer', `answer ${abstract}`],
    ];
    if (isAbout(change, 'implementation')) return asPossibleTypeOf(item);
    // No other change tells of the interfaces that a type gains or loses with its kind.
    if (rule === 'type-kind-changed') return abstractTypes().flatMap(asPossibleTypeOf);
    if (rule === 'union-member-removed') return [['written', `spread ${definition.name} ${item}`]];
    const lookups: Lookup[] = [['default', `omitted ${coordinateOf(path)}`]];
    if (addsRequiredInput(change)) {
      const holder = coordinateOf(parentOf(path) ?? path);
      lookups.push(['written', `written ${holder}`], ['written', `literal ${holder}`]);
    }
    // A field that is selected on an interface is answered by each object's own field.
    const isObjectField = member && definition.kind === 'object' && rule !== 'field-added';
    for (const name of isObjectField ? abstractTypes() : [])
      lookups.push(['answer', `written ${coordinateOf({ definition: { ...definition, name }, member, argument })}`]);
    return lookups;
  }

  /** Each operation once, with its most certain use. */
  private find(all: readonly Lookup[]): Uses {
    const lookups = all
      .filter(([, key]) => this.mentions.has(key))
      .sort(([a], [b]) => USE_KINDS.indexOf(a) - USE_KINDS.indexOf(b));
    return getOrCreate(this.byLookups, lookups.join(), () => {
      const texts = lookups.flatMap(([kind, key]) =>
        [...(this.mentions.get(key) ?? [])].map(([unit, mentions]): Text => ({ kind, unit, mentions })),
      );
      const textsByOperation = once(() => {
        const found = new Map<KnownOperation, Text[]>();
        for (const text of texts)
          for (const operation of this.operationsWith(text.unit)) append(found, operation, text);
        return found;
      });
      return {
        list: getOrCreate(this.byUnits, texts.map(({ kind, unit }) => `${kind} ${this.serials.get(unit)}`).join(), () =>
          [...textsByOperation()].map(([operation, [closest]]) => ({ operation, kind: closest?.kind ?? 'indirect' })),
        ),
        locate: ({ operation, kind }) =>
          locationsOf(
            textsByOperation()
              .get(operation)
              ?.filter((text) => text.kind === kind) ?? NONE,
          ),
      };
    });
  }

  /** The operations that are this unit, or spread it at any depth. */
  private readonly operationsWith = memoized((unit: ExecutableUnit): KnownOperation[] =>
    [...reachableFrom([unit], (inner) => this.spreaders.get(inner) ?? NONE)].flatMap(
      (outer) => this.byUnit.get(outer) ?? [],
    ),
  );
}

function locationsOf(texts: readonly Text[]): Location[] {
  const all = texts.flatMap(({ unit, mentions }) => mentions.flatMap((mention) => locateMention(unit, mention) ?? []));
  return [...new Map(all.map((location) => [printLocation(location), location])).values()];
}
