import type { ParserPlugin } from '@babel/parser';
import { isMarked } from './code-files';
import { mayHideTags } from './may-hold-tags';

// Finds the templates of plain code in about a third of graphql-tag-pluck's time, most of which goes into scopes that it
// never reads. The code is still parsed, so that a syntax error is still found.

/** The parts of Babel's nodes that matter here. */
interface CodeNode {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly name?: string;
  readonly tag?: CodeNode;
  readonly quasi?: CodeNode;
  readonly callee?: CodeNode;
  readonly arguments?: readonly CodeNode[];
  readonly source?: { readonly value: string };
  readonly specifiers?: readonly { readonly local: CodeNode; readonly imported?: CodeNode }[];
}

const isTagName = (node: CodeNode | undefined): boolean =>
  node?.type === 'Identifier' && (node.name === 'gql' || node.name === 'graphql');

const renamesTag = ({ source, specifiers = [] }: CodeNode): boolean =>
  specifiers.some(
    ({ local, imported }) =>
      !isTagName(local) && (imported ? isTagName(imported) : /graphql-tag/i.test(source?.value ?? '')),
  );

async function parseCode(path: string, code: string): Promise<CodeNode | undefined> {
  const { parse } = await import('@babel/parser');
  const plugins: ParserPlugin[] = /\.tsx$/i.test(path)
    ? ['typescript', 'jsx']
    : [/ts$/i.test(path) ? 'typescript' : 'jsx'];
  try {
    const options = { sourceType: 'module', plugins, allowUndeclaredExports: true, attachComment: false } as const;
    return parse(code, options).program as unknown as CodeNode;
  } catch {
    // The plucker knows more syntax, and words the error.
    return undefined;
  }
}

function nodesOf(program: CodeNode): CodeNode[] {
  const nodes = [program];
  const add = (value: unknown): void => {
    if (typeof value === 'object' && value !== null && 'type' in value) nodes.push(value as CodeNode);
  };
  for (const node of nodes) {
    for (const value of Object.values(node) as unknown[]) {
      if (Array.isArray(value)) value.forEach(add);
      else add(value);
    }
  }
  return nodes;
}

/**
 * The texts that `pluckWithMarked` gives without a `pluckConfig`. Undefined for code that is not plain, such as a tag
 * under another name.
 */
export async function fastPluck(path: string, code: string): Promise<string[] | undefined> {
  // The plucker reads Flow's comments as code, and rewrites the text between arrows.
  if (mayHideTags(path, code) || code.includes('@flow') || code.includes('==>')) return undefined;
  const program = await parseCode(path, code);
  if (!program) return undefined;

  const tagged: CodeNode[] = [];
  const marked: CodeNode[] = [];
  for (const node of nodesOf(program)) {
    if (node.type === 'ImportDeclaration' && renamesTag(node)) return undefined;
    if (node.type === 'TemplateLiteral' && isMarked(code.slice(node.start + 1, node.end))) marked.push(node);
    if (node.quasi && isTagName(node.tag)) tagged.push(node.quasi);
    const argument = node.type === 'CallExpression' && isTagName(node.callee) ? node.arguments?.[0] : undefined;
    if (argument?.type === 'TSAsExpression') return undefined;
    if (argument?.type === 'TemplateLiteral') tagged.push(argument);
  }
  const byStart = (a: CodeNode, b: CodeNode): number => a.start - b.start;
  const all = [...new Set([...tagged, ...marked])].sort(byStart);
  // The plucker has an order of its own for templates inside each other.
  if (all.some(({ start }, index) => start < (all[index - 1]?.end ?? 0))) return undefined;

  const templateBody = ({ start, end }: CodeNode): string =>
    code
      .slice(start + 1, end - 1)
      .replace(/\$\{[^}]*\}/g, '')
      .replaceAll('\\`', '`');
  const tags = tagged.sort(byStart).map(templateBody);
  const known = new Set(tags);
  const others = marked.sort(byStart).map(templateBody);
  return [...tags, ...others.filter((text) => !known.has(text))].filter((text) => text.trim() !== '');
}
