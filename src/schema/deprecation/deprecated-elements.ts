import { elementAt, elementsOf, type SchemaElement } from '../model/coordinate';
import type { Schema } from '../model/schema';
import { deprecationMessage } from './removal-promise';

export function deprecatedElements(schema: Schema): SchemaElement[] {
  const isDeprecated = (path: SchemaElement): boolean => deprecationMessage(elementAt(path)) !== undefined;
  return [...schema.definitions.values()].flatMap((definition) => elementsOf(definition).filter(isDeprecated));
}
