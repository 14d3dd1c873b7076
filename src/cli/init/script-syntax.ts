import { parse, parseExpression } from '@babel/parser';
import { Expression, UNKNOWN_KEYS } from './config-text';

// Finds the object that a TypeScript, JavaScript or JSON config exports, without running the file.

type Program = ReturnType<typeof parse>['program'];
type Statement = Program['body'][number];
type Value = Extract<Statement, { type: 'ExpressionStatement' }>['expression'];
export type ObjectLiteral = Extract<Value, { type: 'ObjectExpression' }>;
type Property = ObjectLiteral['properties'][number];
type Node = Value | Statement | Property | Extract<Property, { type: 'ObjectProperty' }>['value'];

export interface Script {
  readonly text: string;
  /** JSON has none. */
  readonly program?: Program;
  readonly root?: ObjectLiteral;
}

export const sourceOf = (text: string, { start, end }: { start?: number | null; end?: number | null }): string =>
  text.slice(start ?? 0, end ?? 0);

function constantNamed(name: string, program: Program | undefined): Node | undefined {
  const declarators = (program?.body ?? [])
    .map((statement) => (statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement))
    .flatMap((statement) => (statement?.type === 'VariableDeclaration' ? statement.declarations : []));
  return declarators.find(({ id }) => id.type === 'Identifier' && id.name === name)?.init ?? undefined;
}

/** The object literal behind type assertions and the names of top-level constants. */
function literalOf(node: Node | undefined, program: Program | undefined, depth = 0): ObjectLiteral | undefined {
  if (node?.type === 'ObjectExpression') return node;
  if (node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression' || node?.type === 'TSTypeAssertion')
    return literalOf(node.expression, program, depth);
  if (node?.type !== 'Identifier' || depth > 8) return undefined;
  return literalOf(constantNamed(node.name, program), program, depth + 1);
}

function exportedBy(statement: Statement, text: string): Node[] {
  if (statement.type === 'ExportDefaultDeclaration') return [statement.declaration];
  if (statement.type === 'TSExportAssignment') return [statement.expression];
  if (statement.type === 'ExportNamedDeclaration' && !statement.source)
    return statement.specifiers.flatMap((specifier) =>
      specifier.type === 'ExportSpecifier' && sourceOf(text, specifier.exported) === 'default' ? [specifier.local] : [],
    );
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') return [];
  const { left, right } = statement.expression;
  return ['module.exports', 'exports.default'].includes(sourceOf(text, left)) ? [right] : [];
}

export function parseScript(text: string, isJson: boolean): Script {
  try {
    if (isJson) return { text, root: literalOf(parseExpression(text), undefined) };
    const { program } = parse(text, { sourceType: 'unambiguous', plugins: ['typescript'] });
    const exported = program.body.flatMap((statement) => exportedBy(statement, text));
    return { text, program, root: exported.length === 1 ? literalOf(exported[0], program) : undefined };
  } catch {
    return { text };
  }
}

function keyOf(property: Property): string {
  if (property.type === 'SpreadElement') return UNKNOWN_KEYS;
  if (property.key.type === 'StringLiteral') return property.key.value;
  return property.key.type === 'Identifier' && !property.computed ? property.key.name : UNKNOWN_KEYS;
}

const valueOf = (property: Property): Node => (property.type === 'ObjectProperty' ? property.value : property);

export function literalAt({ root, program }: Script, path: readonly string[]): ObjectLiteral | undefined {
  return path.reduce((object, key) => {
    const property = object?.properties.filter((candidate) => keyOf(candidate) === key).at(-1);
    return property && literalOf(valueOf(property), program);
  }, root);
}

/** Literals become plain data, and all else an `Expression`. */
export function dataOf(script: Script, node: Node, within: readonly Node[] = []): unknown {
  const object = literalOf(node, script.program);
  if (object && !within.includes(object))
    return Object.fromEntries(
      object.properties.map((property) => [keyOf(property), dataOf(script, valueOf(property), [...within, object])]),
    );
  if (node.type === 'ArrayExpression') return node.elements.map((item) => item && dataOf(script, item, within));
  if (node.type === 'StringLiteral' || node.type === 'BooleanLiteral' || node.type === 'NumericLiteral')
    return node.value;
  return new Expression(sourceOf(script.text, node));
}
