import { elementAt } from '../model/coordinate';
import { hideElements } from '../model/hide-elements';
import { mapDefinitions, mapDirectives } from '../model/map-schema';
import { isExecutableDirective } from '../model/reachable-types';
import type { Schema } from '../model/schema';
import { fieldText } from '../model/value';
import { isLinkTo } from './links';

const SUPERGRAPH_INTERNAL = /^@?(join|link|core|context)__|^@(link|core|inaccessible|context)$/;

export function isSupergraph(schema: Schema): boolean {
  return (
    schema.definitions.has('join__Graph') || schema.root.directives.some((directive) => isLinkTo(directive, 'join'))
  );
}

/** What a router lets clients see of a supergraph. Which subgraph serves a field is none of their concern. */
export function apiSchema(supergraph: Schema): Schema {
  const localName = (spec: string): string => {
    const link = supergraph.root.directives.find((directive) => isLinkTo(directive, spec));
    return `@${fieldText(link?.args ?? [], 'as') ?? spec}`;
  };
  const [inaccessible, tag] = [localName('inaccessible'), localName('tag')];
  const isInternal = ({ name }: { name: string }): boolean => SUPERGRAPH_INTERNAL.test(name) || name === inaccessible;
  const accessible = hideElements(supergraph, (path) =>
    elementAt(path).directives.some(({ name }) => name === inaccessible),
  );
  return mapDefinitions(accessible, (definition) =>
    (isInternal(definition) || definition.name === tag) && !isExecutableDirective(definition)
      ? undefined
      : mapDirectives(definition, (directive) =>
          isInternal(directive) ? undefined : directive.name === tag ? { ...directive, name: '@tag' } : directive,
        ),
  );
}
