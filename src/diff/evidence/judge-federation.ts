import type { SchemaElement } from '../../schema/model/coordinate';
import { isResolvable } from '../../schema/model/federation-keys';
import { asWritten, printAppliedDirectives } from '../../schema/model/normalize-value';
import { type Definition, findField, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { type Fields, fieldText, type Value } from '../../schema/model/value';
import { groupBy, memoized } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { type Evidence, requestBreak, type Verdict } from './verdict';

// The verdict for a lost `@key` of Apollo Federation.

/** Sample values for a key's field set, such as `id org { id }`. Removes the tokens that it reads from `tokens`. */
function sampleRepresentation(evidence: Evidence, type: string, tokens: string[]): Fields {
  const fields: Fields[number][] = [];
  for (let name = tokens.shift(); name !== undefined && name !== '}'; name = tokens.shift()) {
    const fieldType = namedType(findField(evidence.before, type, name)?.type ?? 'String');
    const isNested = tokens[0] === '{' && tokens.shift();
    const value: Value | undefined = isNested
      ? { kind: 'object', fields: sampleRepresentation(evidence, fieldType, tokens) }
      : evidence.samples.of(fieldType);
    fields.push([name, value ?? null]);
  }
  return fields;
}

const directivesByText = memoized((schema: Schema) =>
  memoized(({ directives }: Definition) =>
    groupBy(directives, (each) => printAppliedDirectives(asWritten(schema), [each])[0]),
  ),
);

/** The witness is the `_entities` query that a router sends for the removed key. An unresolvable key has no witness. */
export function keyRemoved(evidence: Evidence, change: RawChange): Verdict | undefined {
  const { before, selectionPaths, writer } = evidence;
  const { definition } = change.before as SchemaElement;
  const { name, kind } = definition;
  const key = directivesByText(before)(definition).get(change.was)?.[0];
  const root = selectionPaths.root('query');
  const entities = root && findField(before, root.type, '_entities');
  const selectionPath = entities && selectionPaths.select(root, entities);
  if (!selectionPath || kind !== 'object' || (key && !isResolvable(key))) return { level: 'breaking' };
  const tokens = fieldText(key?.args ?? [], 'fields')?.match(/\w+|[{}]/g) ?? [];
  const fields = sampleRepresentation(evidence, name, tokens);
  const entity: Value = { kind: 'object', fields: [['__typename', { kind: 'string', text: name }], ...fields] };
  const args: Fields = [['representations', { kind: 'list', items: [entity] }]];
  const selection = writer.printLastField(selectionPath, args, `... on ${name} { __typename }`);
  return requestBreak(writer.select(root, selection));
}
