import { createMember } from '../model/create';
import { isInputRole, MEMBER_ROLES, type Role } from '../model/nouns';
import { EXECUTABLE_LOCATIONS } from '../model/reachable-types';
import {
  type AppliedDirective,
  type Definition,
  type Kind,
  type Member,
  NONE,
  ROOT_OPERATIONS,
  type SourceDefinition,
  type SourceText,
} from '../model/schema';
import { definitionFromSdl, memberFromSdl } from './built-in-directives';
import type { DefinitionStore, ParsedDefinition } from './definition-store';
import { SdlScanner, UnsupportedSyntax } from './sdl-scanner';

const KEYWORDS = ['type', 'interface', 'union', 'enum', 'input', 'scalar', 'directive', 'schema'] as const;
const KINDS = new Map<string, Kind>(KEYWORDS.map((keyword) => [keyword, keyword === 'type' ? 'object' : keyword]));
const ON_TYPES = ['SCALAR', 'OBJECT', 'INTERFACE', 'UNION', 'ENUM', 'INPUT_OBJECT'];
const ON_MEMBERS = ['FIELD_DEFINITION', 'ARGUMENT_DEFINITION', 'ENUM_VALUE', 'INPUT_FIELD_DEFINITION'];
const LOCATIONS = new Set([...EXECUTABLE_LOCATIONS, ...ON_TYPES, ...ON_MEMBERS, 'SCHEMA', 'DIRECTIVE_DEFINITION']);

const WITH_ARGUMENTS = /@\w+\([^)]*\)/y;

/** `name: Type` and `name: [Type!]!`, with the white space after it. Most members are no more than that. */
const PLAIN_MEMBER = /([_A-Za-z]\w*): ([_A-Za-z]\w*\b!?|\[[_A-Za-z]\w*!?\]!?)[ \n\r]*(?=[\w"@})=])/y;

function assertSupported(condition: boolean): void {
  if (!condition) throw new UnsupportedSyntax();
}

/** Reads type-system definitions straight into the model, with no tokens or syntax tree in between. */
class SdlReader extends SdlScanner {
  /** Where the definition being read starts. */
  start = 0;
  private readonly applied = new Map<string, AppliedDirective>();

  /**
   * Reads the next definition, or takes it from the store if that has the same text. A new one is added to the store.
   */
  next(store?: DefinitionStore, keepsCopy = false): ParsedDefinition {
    const start = (this.start = this.position);
    const description = this.description();
    const isExtension = this.consumeKeyword('extend');
    const kind = KINDS.get(this.name());
    if (!kind || (isExtension && description !== undefined)) throw new UnsupportedSyntax();
    if (kind === 'directive') this.expect('@');
    const offset = kind === 'schema' ? 0 : this.position - start;
    const name = kind === 'schema' ? kind : (kind === 'directive' ? '@' : '') + this.name();
    const known = store?.find(name, this.body, start);
    if (known) {
      this.moveTo(start + known.text.length);
      return known;
    }

    const rest =
      kind === 'directive' && !isExtension ? this.directiveDefinition() : this.typeDefinition(kind, isExtension);
    const text = this.body.slice(start, this.end);
    const written = keepsCopy
      ? new SdlReader(` ${text}`.slice(1)).next()
      : { text, isExtension, definition: definitionFromSdl(kind, name, { description, offset, ...rest }) };
    return store?.add(written) ?? written;
  }

  private directiveDefinition(): Partial<Definition> {
    const members = this.consume('(') ? this.members('argument', ')') : NONE;
    const directives = this.directives();
    const repeatable = this.consumeKeyword('repeatable');
    assertSupported(this.consumeKeyword('on'));
    const relatedNames = this.pipeSeparatedNames();
    assertSupported(relatedNames.every((location) => LOCATIONS.has(location)));
    return { members, directives, repeatable, relatedNames };
  }

  /** The rest of a type or of any extension. That of a directive has only directives. */
  private typeDefinition(kind: Kind, isExtension: boolean): Partial<Definition> {
    const role = kind === 'directive' ? undefined : MEMBER_ROLES[kind];
    let relatedNames = role === 'field' && this.consumeKeyword('implements') ? this.interfaces() : NONE;
    const directives = this.directives();
    if (kind === 'union' && this.consume('=')) relatedNames = this.pipeSeparatedNames();
    // An empty `{}` is accepted, as it was before the 2018 spec.
    const members = role && this.consume('{') && !this.consume('}') ? this.members(role, '}') : NONE;
    if (isExtension) assertSupported(relatedNames.length + directives.length + members.length > 0);
    else if (kind === 'schema') assertSupported(members.length > 0);
    return { relatedNames, directives, members };
  }

  private pipeSeparatedNames(): string[] {
    const names: string[] = [];
    this.consume('|');
    do names.push(this.name());
    while (this.consume('|'));
    return names;
  }

  /** The interfaces after `implements`, separated by `&` or, as before the 2018 spec, by commas. */
  private interfaces(): readonly string[] {
    const isModern = this.consume('&');
    const names = [this.name()];
    for (;;) {
      if (!this.consume('&')) {
        const word = this.peekName();
        if (word === undefined || word === 'extend' || KINDS.has(word)) return names;
        assertSupported(
          !isModern && this.body[this.end] !== '#' && !/^(query|mutation|subscription|fragment)$/.test(word),
        );
      }
      names.push(this.name());
    }
  }

  private directives(): readonly AppliedDirective[] {
    if (!this.peek('@')) return NONE;
    const directives: AppliedDirective[] = [];
    while (this.peek('@')) directives.push(this.directive());
    return directives;
  }

  /** Schemas repeat a few applied directives thousands of times. Equal text gives one object, read and printed once. */
  private directive(): AppliedDirective {
    const start = this.position;
    const candidate = this.body.slice(start, this.likelyEndOfDirective());
    const known = this.applied.get(candidate);
    if (known) {
      this.moveTo(start + candidate.length);
      return known;
    }
    this.expect('@');
    const directive = { name: `@${this.name()}`, args: this.consume('(') ? this.fields(')') : NONE };
    if (this.end === start + candidate.length) this.applied.set(candidate, directive);
    return directive;
  }

  /**
   * Guesses that the directive ends at the first `)`, which is wrong if that is in a string or a comment. For a
   * directive without arguments it returns the current position.
   */
  private likelyEndOfDirective(): number {
    WITH_ARGUMENTS.lastIndex = this.position;
    return WITH_ARGUMENTS.test(this.body) ? WITH_ARGUMENTS.lastIndex : this.position;
  }

  private members(role: Role, closing: string): Member[] {
    const members: Member[] = [];
    do members.push(role === 'root' ? this.root() : this.member(role));
    while (!this.consume(closing));
    return members;
  }

  private root(): Member {
    const offset = this.position - this.start;
    const operation = this.name();
    assertSupported(ROOT_OPERATIONS.some((known) => known === operation));
    this.expect(':');
    return createMember(operation, { type: this.name(), offset });
  }

  private member(role: Role): Member {
    const description = this.description();
    const offset = this.position - this.start;
    const plain = role === 'enum value' ? null : this.consumePattern(PLAIN_MEMBER);
    const name = plain?.[1] ?? this.name();
    const args = !plain && role === 'field' && this.consume('(') ? this.members('argument', ')') : NONE;
    const type = plain?.[2] ?? this.typeOfMember(role, name);
    const defaultValue = isInputRole(role) && this.consume('=') ? this.value() : undefined;
    const directives = this.directives();
    const member = { name, description, directives, offset, type, args, defaultValue, deprecation: undefined };
    return directives === NONE ? member : memberFromSdl(name, member);
  }

  private typeOfMember(role: Role, name: string): string {
    if (role === 'enum value') {
      assertSupported(name !== 'true' && name !== 'false' && name !== 'null');
      return '';
    }
    this.expect(':');
    return this.type();
  }
}

/** The fast path for SDL. It returns what `parseSdl` would, or `undefined` if the text needs graphql-js. */
export function readSdl(source: SourceText, store?: DefinitionStore): SourceDefinition[] | undefined {
  const { body } = source;
  if (!body.isWellFormed()) return undefined;
  const keepsCopies = store?.needsCopiesFrom(body);
  const parts: SourceDefinition[] = [];
  try {
    for (const reader = new SdlReader(body); reader.position < body.length;) {
      const { definition, isExtension, text } = reader.next(store, keepsCopies);
      parts.push({ definition, isExtension, source, baseOffset: reader.start, length: text.length });
    }
  } catch (error) {
    // A RangeError is a regular expression that has run out of stack on a huge token.
    if (error instanceof UnsupportedSyntax || error instanceof RangeError) return undefined;
    throw error;
  }
  return parts;
}
