import type { DirectiveNode, FieldNode, OperationDefinitionNode, SelectionNode, SelectionSetNode } from 'graphql';
import { withEntities } from '../../schema/federation/entities';
import { rootType, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { printValue, sortFields, type Value, valueFromNode } from '../../schema/model/value';
import { typeFromNode } from '../../schema/parse/from-document';
import { compareText, getOrCreate, groupBy, unique } from '../../support/collections';
import { type ExecutableUnit, isOperationUnit, type OperationDocument } from './executable-unit';
import { linkOperations } from './link';
import { digest, SchemaFacts } from './schema-facts';
import { validateOperations } from './validate';
import { argumentsOf, isField, isSpread, selectedField } from './walk';

// An operation's fingerprint is a hash of the operation and of the parts of the schema that it uses. It changes when
// the response could, so it can serve as a cache key.

function withSortedFields(value: Value): Value {
  if (value?.kind === 'list') return { kind: 'list', items: value.items.map(withSortedFields) };
  return value?.kind === 'object'
    ? { kind: 'object', fields: sortFields(value.fields.map(([name, item]) => [name, withSortedFields(item)])) }
    : value;
}

function printCall(node: FieldNode | DirectiveNode): { passed: string[]; text: string } {
  const fields = argumentsOf(node);
  return {
    passed: fields.map(([name]) => name).sort(),
    text: node.name.value + printValue(withSortedFields({ kind: 'object', fields })),
  };
}

/** Hashes operations from the leaves up, and each fragment only once. */
class Fingerprinter {
  private readonly facts: SchemaFacts;
  private readonly bySelectionSet = new Map<SelectionSetNode, Map<string, string[]>>();

  constructor(private readonly schema: Schema) {
    this.facts = new SchemaFacts(schema);
  }

  operation(unit: ExecutableUnit<OperationDefinitionNode>): string {
    const { operation, variableDefinitions = [], directives, selectionSet } = unit.node;
    const root = rootType(this.schema, operation) ?? '';
    const variables = variableDefinitions.map((definition) => {
      const type = typeFromNode(definition.type);
      const defaultValue =
        definition.defaultValue && printValue(withSortedFields(valueFromNode(definition.defaultValue)));
      const applied = this.directives(definition.directives, 'VARIABLE_DEFINITION');
      return digest(definition.variable.name.value, type, defaultValue, this.facts.input(namedType(type)), applied);
    });
    const applied = this.directives(directives, operation.toUpperCase());
    const onRoot = [this.facts.directives(this.schema.root), this.facts.type(root)];
    return digest(operation, ...onRoot, variables.sort(), applied, this.selections(unit, root, selectionSet));
  }

  private directives(nodes: readonly DirectiveNode[] | undefined, location: string): string[] {
    return (nodes ?? []).map((node) => {
      const { passed, text } = printCall(node);
      return text + this.facts.directive(node.name.value, location, passed);
    });
  }

  /** The hashes of the selections, in the order written, since that is also the order of the response. */
  private selections(unit: ExecutableUnit, parent: string, set: SelectionSetNode): string[] {
    const byParent = getOrCreate(this.bySelectionSet, set, () => new Map<string, string[]>());
    const hashesOf = (node: SelectionNode): string | string[] =>
      isField(node) ? this.field(unit, parent, node) : this.fragment(unit, parent, node);
    return getOrCreate(byParent, parent, () => unique(set.selections.flatMap(hashesOf)));
  }

  /** A fragment that has no effect of its own counts as its selections. */
  private fragment(unit: ExecutableUnit, parent: string, node: Exclude<SelectionNode, FieldNode>): string | string[] {
    const owner = isSpread(node) ? unit.fragments.get(node.name.value) : unit;
    const fragment = isSpread(node) ? unit.fragments.get(node.name.value)?.node : node;
    if (!owner || !fragment) return 'an unknown fragment';
    const type = fragment.typeCondition?.name.value ?? parent;
    const inner = this.selections(owner, type, fragment.selectionSet);
    const applied = this.directives(node.directives, isSpread(node) ? 'FRAGMENT_SPREAD' : 'INLINE_FRAGMENT');
    if (isSpread(node)) applied.push(...this.directives(fragment.directives, 'FRAGMENT_DEFINITION'));
    return type === parent && applied.length === 0 ? inner : digest(this.facts.condition(parent, type), applied, inner);
  }

  private field(unit: ExecutableUnit, parent: string, node: FieldNode): string {
    const name = node.name.value;
    const { passed, text } = printCall(node);
    const type = namedType(selectedField(this.schema, parent, name)?.type ?? '');
    const inner = node.selectionSet && this.selections(unit, type, node.selectionSet);
    const applied = this.directives(node.directives, 'FIELD');
    return digest((node.alias ?? node.name).value, text, this.facts.field(parent, name, passed), applied, inner);
  }
}

/** The fingerprints by operation name. Operations that share a name share one, which changes when any of them would. */
export function fingerprintOperations(
  schema: Schema,
  documents: readonly OperationDocument[],
  namespace = '',
): Record<string, string> {
  const fingerprinter = new Fingerprinter(withEntities(schema));
  const operations = linkOperations(documents, (name) => schema.definitions.has(name)).flatMap(({ name, unit }) =>
    isOperationUnit(unit) ? { name, unit } : [],
  );
  // The name of an operation that an audience cannot send may give away what is hidden from it.
  const invalid = validateOperations(schema, schema.isForAudience ? operations.map(({ unit }) => unit) : []);
  const sendable = operations.filter(({ unit }) => !invalid.has(unit)).sort((a, b) => compareText(a.name, b.name));
  const fingerprintOf = (namesakes: typeof operations): string =>
    digest(namespace, unique(namesakes.map(({ unit }) => fingerprinter.operation(unit))).sort());
  return Object.fromEntries(
    [...groupBy(sendable, ({ name }) => name)].map(([name, own]) => [name, fingerprintOf(own)]),
  );
}
