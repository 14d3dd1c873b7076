import type { SourceText } from '../../schema/model/schema';
import { isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import type { Warn } from '../../support/logging';
import type { TextFile } from '../files/found-file';
import type { PointerOptions } from './pointers';

/** Wraps GraphQL that was plucked from a code file, with the line offset that makes locations point into that file. */
export function embeddedSource(file: string, body: string, fileText: string | undefined): SourceText {
  if (body === fileText) return { file, body };
  const [, lead = '', firstLine = ''] = /^(\s*)(.*)/.exec(body) ?? [];
  const whole = fileText?.indexOf(body.trim()) ?? -1;
  const offset = whole >= 0 ? whole : (fileText?.indexOf(firstLine) ?? -1);
  const lines = (text: string): number => text.split('\n').length - 1;
  return { file, body, linesBefore: fileText && offset >= 0 ? lines(fileText.slice(0, offset)) - lines(lead) : 0 };
}

/** The GraphQL that codegen finds in a code file: in `gql` tags and `graphql()` calls. The code is not run. */
export async function pluck({ path, name, text }: TextFile, { pluckConfig }: PointerOptions): Promise<SourceText[]> {
  if (!pluckConfig && !/gql|graphql/i.test(text)) return [];
  const { gqlPluckFromCodeString } = await import('@graphql-tools/graphql-tag-pluck');
  const lowerCased = path.replace(/\.\w+$/, (extension) => extension.toLowerCase());
  const config = { skipIndent: true, ...(isRecord(pluckConfig) && pluckConfig) };
  try {
    const sources = await gqlPluckFromCodeString(lowerCased, text, config);
    return sources.filter(({ body }) => body.trim() !== '').map(({ body }) => embeddedSource(name, body, text));
  } catch (error) {
    throw new InputError(
      `${name} cannot be parsed as code: ${messageOf(error)}.`,
      `Correct it, or exclude it with "!${name}".`,
    );
  }
}

/** Whether a template string's text opens with `#graphql`, which editors know and codegen does not. */
export const isMarked = (template: string): boolean => /^\s*#[ ]?graphql\b/i.test(template);

export const hasMarkedTemplate = (code: string): boolean => /`\s*#[ ]?graphql\b/i.test(code);

interface CodeNode {
  readonly quasis?: readonly { readonly value: { readonly raw: string } }[];
}

/** Like `pluck`, and also takes the template strings that open with `#graphql`. */
export async function pluckWithMarked(file: TextFile, options: PointerOptions): Promise<SourceText[]> {
  const tags = await pluck(file, options);
  if (!hasMarkedTemplate(file.text)) return tags;
  const pluckConfig = {
    ...(isRecord(options.pluckConfig) && options.pluckConfig),
    isGqlTemplateLiteral: ({ quasis }: CodeNode) => isMarked(quasis?.[0]?.value.raw ?? ''),
  };
  const known = new Set(tags.map(({ body }) => body));
  return [...tags, ...(await pluck(file, { pluckConfig })).filter(({ body }) => !known.has(body))];
}

/** Whether a `#graphql` template has a `${…}` that is not another such template of the same file. */
export function interpolatesUnknownText(code: string): boolean {
  const templates = [...code.matchAll(/(?:\b(\w+)\s{0,20}=\s{0,20})?`(\s*#[ ]?graphql\b(?:\\.|[^`\\])*)`/gis)];
  const names = new Set(templates.map(([, name]) => name));
  return templates.some(([, , body = '']) =>
    [...body.matchAll(/\$\{([^}]*)/g)].some(([, expression = '']) => !names.has(expression.trim())),
  );
}

const GRAPHQL_TEMPLATE =
  /(?:(?:gql|graphql|\*\/)\s{0,20}\(?\s{0,20}`|`(?=\s{0,200}(?:#graphql|(?:query|mutation|subscription|fragment|type) )))([^`]*)`/gi;

/**
 * Whether a GraphQL template has a `${…}` inside braces, where plucking drops it and so loses fields. Outside braces it
 * only adds whole definitions, such as fragments.
 */
export function interpolatesInside(code: string): boolean {
  if (!code.includes('${')) return false;
  return [...code.matchAll(GRAPHQL_TEMPLATE)].some(([, template = '']) => {
    let depth = 0;
    for (const [token] of template.matchAll(/\$?\{|\}/g)) {
      if (token === '${' && depth > 0) return true;
      depth += token === '}' ? -1 : 1;
    }
    return false;
  });
}

export function warnOfInterpolatedDefinition(file: string, code: string, warn: Warn): void {
  if (interpolatesInside(code))
    warn(`${file} has \${…} inside a definition, which is left out, so changes to what it stands for cannot be seen.`);
}

export const interpolatedSelectionMessage = (file: string): string =>
  `${file} has \${…} inside an operation, so what that selects is not protected. Spread a fragment there.`;
