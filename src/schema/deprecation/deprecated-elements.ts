import { elementAt, forEachElement, type SchemaElement } from '../model/coordinate';
import type { Schema } from '../model/schema';
import { deprecationMessage } from './removal-promise';

export function deprecatedElements(schema: Schema): SchemaElement[] {
  const paths: SchemaElement[] = [];
  for (const definition of schema.definitions.values()) {
    forEachElement(definition, (path) => void (deprecationMessage(elementAt(path)) !== undefined && paths.push(path)));
  }
  return paths;
}
