import type { DocumentNode, FragmentSpreadNode, InlineFragmentNode, ParseOptions, TokenKind } from 'graphql';
import { once } from '../../support/collections';
import { graphqlParser } from '../../support/lazy';

// Parses directives on directive definitions, and fragment arguments, to the same tree on graphql 16 and 17.

/** Each version ignores the options of the other. */
const OPTIONS = {
  experimentalDirectivesOnDirectiveDefinitions: true,
  experimentalFragmentArguments: true,
  allowLegacyFragmentVariables: true,
} as ParseOptions;

/** graphql 16 reads a fragment's variables, but not the arguments of a spread. */
const parserClass = once(
  () =>
    class extends graphqlParser().Parser {
      override parseFragment(): FragmentSpreadNode | InlineFragmentNode {
        const start = this._lexer.token;
        const node = super.parseFragment();
        if ('selectionSet' in node || node.directives?.length || !this.peek('(' as TokenKind)) return node;
        const spread = { ...node, arguments: this.parseArguments(false), directives: this.parseDirectives(false) };
        return this.node<FragmentSpreadNode>(start, spread);
      }
    },
);

export function parseWithNewerSyntax(text: string): DocumentNode {
  return new (parserClass())(text, OPTIONS).parseDocument();
}
