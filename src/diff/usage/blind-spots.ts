import { isExecutableDirective } from '../../schema/model/reachable-types';
import { abstractTypesOf, possibleTypes, referencesOf } from '../../schema/model/relations';
import { findField, rootType, type Schema } from '../../schema/model/schema';
import { reachableFrom } from '../../support/collections';
import type { ClassifiedChange } from '../evidence/verdict';
import { type ExecutableUnit, isOperationUnit, withSpreadUnits } from '../operations/executable-unit';
import { walkUnit } from '../operations/walk';

// Traffic shows that something is unused only if a use of it would have been recorded.

const NO_FITTING_REQUEST =
  'No request in the traffic fits the schema, so it cannot show that this is unused. Check that `usage` is the log of this API.';
const NO_SUBSCRIPTION =
  'Only subscriptions reach it, and the traffic has no subscription to this schema. Record those over WebSocket too, or approve the change.';

/** A request, as far as its record tells. */
export interface RecordedRequest {
  /** The operation that ran, or else all that may have. Empty if the record lacks its text. */
  readonly ran: readonly ExecutableUnit[];
  /** Hive's coordinates. */
  readonly fields: readonly string[];
}

/** Fields that any schema, or any subgraph, has. */
const COMMON_FIELDS = ['__typename', '__schema', '__type', '_entities', '_service'];

/**
 * Whether the schema has every field that a request selects. Of a subgraph one field is enough, since a request to the
 * router also selects from the others.
 */
function fits(schema: Schema, { ran, fields }: RecordedRequest): boolean {
  const known: boolean[] = [];
  const note = (type: string, name: string): void =>
    void (COMMON_FIELDS.includes(name) || known.push(findField(schema, type, name) !== undefined));
  const { entities } = schema;
  // Another subgraph's field may return an entity of this one. An `id` does not show that, since most types have one.
  const possibleOwners =
    entities &&
    ((parent: string, field: string): readonly string[] =>
      parent === '' && field !== 'id' ? entities.filter((entity) => findField(schema, entity, field)) : []);
  for (const unit of withSpreadUnits(ran))
    walkUnit(schema, unit, { field: (parent, { name }) => note(parent, name.value), possibleOwners });
  for (const [type = '', name] of ran.length > 0 ? [] : fields.map((coordinate) => coordinate.split('.'))) {
    const kind = schema.definitions.get(type)?.kind;
    if (name !== undefined && !type.startsWith('__') && kind !== 'enum' && kind !== 'input') note(type, name);
  }
  return known.includes(true) && (entities !== undefined || !known.includes(false));
}

function isSubscription(schema: Schema, { ran, fields }: RecordedRequest): boolean {
  if (ran.length > 0)
    return ran.every((unit) => isOperationUnit(unit) && String(unit.node.operation) === 'subscription');
  const lists = (operation: string): boolean =>
    fields.some((coordinate) => coordinate.startsWith(`${rootType(schema, operation)}.`));
  return lists('subscription') && !lists('query') && !lists('mutation');
}

/** The types and directives that operations of the wanted kinds can send or get. */
function reachedBy(schema: Schema, isWanted: (operation: string) => boolean): Set<string> {
  const roots = schema.root.members.filter(({ name }) => isWanted(name)).map(({ type }) => type);
  const directives = [...schema.definitions.values()].filter(
    (definition) =>
      isExecutableDirective(definition) && definition.relatedNames.some((place) => isWanted(place.toLowerCase())),
  );
  const reached = reachableFrom([...roots, ...directives.map(({ name }) => name)], (name) => {
    const definition = schema.definitions.get(name);
    if (!definition) return [];
    const { ofMembers, ofArguments } = referencesOf(definition);
    return [...ofMembers, ...ofArguments, ...possibleTypes(schema, name)];
  });
  // An object's interfaces can be selected on it, but do not lead to their other objects.
  return new Set([...reached].flatMap((name) => [name, ...abstractTypesOf(schema, name)]));
}

function onlySubscriptionsMeet(schema: Schema, changes: readonly ClassifiedChange[]): ClassifiedChange[] {
  if (rootType(schema, 'subscription') === undefined) return [];
  const bySubscriptions = reachedBy(schema, (operation) => operation === 'subscription');
  const byOthers = reachedBy(schema, (operation) => operation !== 'subscription');
  return changes.filter(({ rule, item, path: { definition, member } }) => {
    if (definition.kind === 'schema') return member?.name === 'subscription';
    if (rule === 'directive-location-removed') return item === 'SUBSCRIPTION';
    return bySubscriptions.has(definition.name) && !byOthers.has(definition.name);
  });
}

/** What a log was seen to record. */
export class Coverage {
  private hasFittingRequest = false;
  private hasSubscription = false;

  constructor(private readonly schemas: readonly [before: Schema, after: Schema]) {}

  note(request: RecordedRequest): void {
    const subscribes = isSubscription(this.schemas[0], request);
    if (subscribes ? this.hasSubscription : this.hasFittingRequest) return;
    const isFitting = this.schemas.some((schema) => fits(schema.unfiltered ?? schema, request));
    this.hasFittingRequest ||= isFitting;
    this.hasSubscription ||= isFitting && subscribes;
  }

  /** By change id, why the traffic cannot show that the change meets nobody. */
  blindSpots(changes: readonly ClassifiedChange[]): Map<string, string> {
    if (!this.hasFittingRequest) return new Map(changes.map(({ id }) => [id, NO_FITTING_REQUEST]));
    const unseen = this.hasSubscription ? [] : onlySubscriptionsMeet(this.schemas[0], changes);
    return new Map(unseen.map(({ id }) => [id, NO_SUBSCRIPTION]));
  }
}
