import { reachableFrom } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { entitiesOf } from '../federation/entities';
import { apiSchema, isSupergraph } from '../federation/supergraph';
import { coordinateOf, elementAt, elementsOf, type SchemaElement } from '../model/coordinate';
import { hideElements } from '../model/hide-elements';
import { mapDefinitions, mapDirectives } from '../model/map-schema';
import { roleOf } from '../model/nouns';
import { isExecutableDirective } from '../model/reachable-types';
import { possibleTypes, referencedTypes } from '../model/relations';
import { type Definition, type ElementBase, hasFields, type Schema } from '../model/schema';
import { mayBeSupergraph } from '../model/summary';
import { namedType } from '../model/type-ref';
import { fieldText, valueToJson } from '../model/value';
import type { Audience, AudienceElement } from './audience';

function tagsOf({ directives }: ElementBase): string[] {
  return directives.flatMap(({ name, args }) => (name === '@tag' && fieldText(args, 'name')) || []);
}

function describeElement(path: SchemaElement): AudienceElement {
  const element = elementAt(path);
  const kind = roleOf(path)?.replace(' ', '-') ?? (path.definition.kind === 'directive' ? 'directive' : 'type');
  return {
    coordinate: coordinateOf(path),
    kind: kind as AudienceElement['kind'],
    name: element.name.replace('@', ''),
    tags: tagsOf(element),
    directives: element.directives.map(({ name, args }) => ({
      name: name.slice(1),
      args: Object.fromEntries(args.map(([key, value]) => [key, valueToJson(value)])),
    })),
  };
}

function callVisible(visible: NonNullable<Audience['visible']>, path: SchemaElement): boolean {
  let answer: unknown;
  try {
    answer = visible(describeElement(path));
  } catch (error) {
    throw new InputError(`\`audience.visible\` threw for ${coordinateOf(path)}: ${messageOf(error)}`);
  }
  if (typeof answer === 'boolean') return answer;
  throw new InputError(
    `\`audience.visible\` must return true or false at once, and did not for ${coordinateOf(path)}.`,
  );
}

function isHiddenFrom({ includeTags, excludeTags = [], visible }: Audience, path: SchemaElement): boolean {
  const element = elementAt(path);
  const tags = tagsOf(element);
  if (element.directives.some(({ name }) => name === '@inaccessible') || tags.some((tag) => excludeTags.includes(tag)))
    return true;
  // `includeTags` applies only to the fields of objects and interfaces. Other elements are kept if a visible field uses
  // them.
  const needsTag =
    includeTags !== undefined && hasFields(path.definition.kind) && path.member !== undefined && !path.argument;
  if (needsTag && ![...tags, ...tagsOf(path.definition)].some((tag) => includeTags.includes(tag))) return true;
  return visible !== undefined && !callVisible(visible, path);
}

/** Keeps only the definitions that are reachable from root types, federation entities and executable directives. */
function withoutUnreachableTypes(schema: Schema): Schema {
  const returned = new Set<string>();
  const next = (definition: Definition | undefined): string[] => {
    if (!definition) return [];
    const names = [...referencedTypes(definition)];
    // Implementing an interface makes a type reachable only if a field returns that interface.
    for (const { type } of hasFields(definition.kind) ? definition.members : []) {
      if (returned.has(namedType(type))) continue;
      returned.add(namedType(type));
      for (const object of possibleTypes(schema, namedType(type))) names.push(object);
    }
    for (const path of elementsOf(definition)) names.push(...elementAt(path).directives.map(({ name }) => name));
    return names;
  };
  const directives = [...schema.definitions.values()].filter(isExecutableDirective).map(({ name }) => name);
  const reached = reachableFrom([...next(schema.root), ...(schema.entities ?? []), ...directives], (name) =>
    next(schema.definitions.get(name)),
  );
  const isNew = (name: string): boolean => !reached.has(name) && schema.definitions.has(name);
  const behindKeylessEntities = reachableFrom(entitiesOf(schema).filter(isNew), (name) =>
    next(schema.definitions.get(name)).filter(isNew),
  );
  const isKept = ({ kind, name }: Definition): boolean =>
    kind === 'schema' || reached.has(name) || behindKeylessEntities.has(name);
  return mapDefinitions({ ...schema, behindKeylessEntities }, (each) => (isKept(each) ? each : undefined));
}

/**
 * Removes `@tag` and `@inaccessible`. They only decide who sees an element, so clients must not see them as changes.
 */
function withoutTags(schema: Schema): Schema {
  const isTag = ({ name }: { name: string }): boolean => name === '@tag' || name === '@inaccessible';
  return mapDefinitions(schema, (definition) =>
    isTag(definition) && !isExecutableDirective(definition)
      ? undefined
      : mapDirectives(definition, (directive) => (isTag(directive) ? undefined : directive)),
  );
}

/** The schema as clients see it: a supergraph's API, and of that only the audience's part. `name` is for errors. */
export function visibleSchema(schema: Schema, audience: Audience | undefined, name: string): Schema {
  if (schema.isForAudience) return schema;
  const api = mayBeSupergraph(schema) && isSupergraph(schema) ? apiSchema(schema) : schema;
  if (!audience) return api === schema ? schema : withoutTags(api);
  const isChosenByTags = (audience.includeTags ?? audience.excludeTags?.[0]) !== undefined;
  if (isChosenByTags && schema.missingFeatures.includes('applied-directives')) {
    throw new InputError(
      `The audience is chosen by tags, but ${name} carries none, as no introspection result does. ` +
        'Give that side as SDL, or choose the audience with `visible`.',
    );
  }
  const visible = withoutTags(hideElements(api, (path) => isHiddenFrom(audience, path)));
  return { ...withoutUnreachableTypes(visible), isForAudience: true, unfiltered: api };
}
