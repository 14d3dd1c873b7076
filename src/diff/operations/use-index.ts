import { coordinateOf, parentOf, type SchemaElement } from '../../schema/model/coordinate';
import { type Location, printLocation } from '../../schema/model/locate';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { abstractTypesOf } from '../../schema/model/relations';
import { NONE, type Schema } from '../../schema/model/schema';
import { append, getOrCreate, groupBy, memoized, reachableFrom, unique } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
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
  readonly locations: () => Location[];
}

/** A key of mentions.ts, and the kind of use that it stands for. */
type Lookup = readonly [kind: UseKind, key: string];

const isWording = (rule: string): boolean => /^(description|deprecation|removal)-/.test(rule);

export class UseIndex {
  private readonly mentions = new Map<string, Map<ExecutableUnit, Mention[]>>();
  /** For each input type, the types of the variables that can hold it at any depth. */
  private readonly carriers = new Map<string, Set<string>>();
  private readonly spreaders = new Map<ExecutableUnit, ExecutableUnit[]>();
  private readonly byUnit: Map<ExecutableUnit, KnownOperation[]>;
  private readonly byLookups = new Map<string, readonly OperationUse[]>();

  /** An operation may be written for either of two schemas, so it is read against each of `schemas`. */
  constructor(
    private readonly schemas: readonly Schema[],
    operations: readonly KnownOperation[],
  ) {
    this.byUnit = groupBy(operations, ({ unit }) => unit);
    for (const unit of reachableFrom(this.byUnit.keys(), ({ fragments }) => fragments.values())) {
      for (const fragment of unit.fragments.values()) append(this.spreaders, fragment, unit);
      for (const schema of schemas)
        forEachMention(schema, unit, (key, mention) =>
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

  ofElement(path: SchemaElement): readonly OperationUse[] {
    return this.find(this.lookupsOf(path));
  }

  ofChange(change: RawChange): readonly OperationUse[] {
    return this.find([...this.lookupsOf(change.path, change.rule), ...this.furtherLookupsOf(change)]);
  }

  /** Whether an operation selects from the type of this new field, or calls what takes this new input. */
  isWithinReach({ definition, member, argument }: SchemaElement): boolean {
    const keys = argument
      ? [`written ${definition.name}.${member?.name}`]
      : [`selects ${definition.name}`, `literal ${definition.name}`];
    return member !== undefined && keys.some((key) => this.mentions.has(key));
  }

  private lookupsOf(path: SchemaElement, rule = ''): Lookup[] {
    const { definition, member } = path;
    const { name, kind } = definition;
    const coordinate = coordinateOf(path);
    const own: Lookup[] = [
      ['written', `written ${coordinate}`],
      ['default', `default ${coordinate}`],
    ];
    const carried = [...(this.carriers.get(name) ?? [])].map((carrier): Lookup => ['variable', `variable ${carrier}`]);
    if (member) return [...own, ...(kind === 'enum' ? [['answer', `answer ${name}`] as const] : []), ...carried];
    // That a type joins an interface does not show in an answer of the type itself.
    const answer: Lookup[] = rule.startsWith('implementation-') ? [] : [['answer', `answer ${name}`]];
    const named: Lookup[] = rule === 'implementation-added' ? [] : [['written', `named ${name}`]];
    return [...own, ...named, ['written', `literal ${name}`], ...answer, ...carried];
  }

  /** The ways in which a change reaches operations that do not meet its own element. */
  private furtherLookupsOf({ rule, path, item }: RawChange): Lookup[] {
    if (isWording(rule)) return [];
    const { definition, member, argument } = path;
    if (rule.startsWith('implementation-'))
      return [
        ['written', `named ${item}`],
        ['answer', `answer ${item}`],
      ];
    if (rule === 'union-member-removed') return [['written', `named ${item}`]];
    const lookups: Lookup[] = [['default', `omitted ${coordinateOf(path)}`]];
    if (rule.startsWith('required-')) {
      const holder = coordinateOf(parentOf(path) ?? path);
      lookups.push(['written', `written ${holder}`], ['written', `literal ${holder}`]);
    }
    // A field that is selected on an interface is answered by each object's own field.
    const isObjectField = member && definition.kind === 'object' && rule !== 'field-added';
    for (const owner of isObjectField
      ? unique(this.schemas.flatMap((schema) => abstractTypesOf(schema, definition.name)))
      : []) {
      const onInterface = coordinateOf({ definition: { ...definition, name: owner }, member, argument });
      lookups.push(['answer', `written ${onInterface}`]);
      const hasDefault = rule.startsWith('default-') || argument?.defaultValue !== undefined;
      if (hasDefault) lookups.push(['default', `written ${owner}.${member?.name}`]);
    }
    return lookups;
  }

  /** Each operation once, with its most certain use. Changes with the same lookups share one list. */
  private find(all: readonly Lookup[]): readonly OperationUse[] {
    const lookups = all
      .filter(([, key]) => this.mentions.has(key))
      .sort(([a], [b]) => USE_KINDS.indexOf(a) - USE_KINDS.indexOf(b));
    if (lookups.length === 0) return NONE;
    return getOrCreate(this.byLookups, lookups.join(), () => {
      const found = new Map<KnownOperation, { kind: UseKind; texts: [ExecutableUnit, Mention[]][] }>();
      for (const [kind, key] of lookups) {
        for (const [unit, mentions] of this.mentions.get(key) ?? []) {
          for (const operation of this.operationsWith(unit)) {
            const use = getOrCreate(found, operation, () => ({ kind, texts: [] }));
            if (use.kind === kind) use.texts.push([unit, mentions]);
          }
        }
      }
      return [...found].map(([operation, { kind, texts }]) => ({
        operation,
        kind,
        locations: () => locationsOf(texts),
      }));
    });
  }

  /** The operations that are this unit, or spread it at any depth. */
  private readonly operationsWith = memoized((unit: ExecutableUnit): KnownOperation[] =>
    [...reachableFrom([unit], (inner) => this.spreaders.get(inner) ?? NONE)].flatMap(
      (outer) => this.byUnit.get(outer) ?? [],
    ),
  );
}

function locationsOf(texts: readonly (readonly [ExecutableUnit, readonly Mention[]])[]): Location[] {
  const all = texts.flatMap(([unit, mentions]) => mentions.flatMap((mention) => locateMention(unit, mention) ?? []));
  return [...new Map(all.map((location) => [printLocation(location), location])).values()];
}
