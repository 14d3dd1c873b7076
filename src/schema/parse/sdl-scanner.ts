import { graphqlParser } from '../../support/lazy';
import { type Fields, type Value, valueFromNode } from '../model/value';

/** Thrown at anything that is not plainly valid. graphql-js then reads the text, and words the error if there is one. */
export class UnsupportedSyntax extends Error {}

const MAX_DEPTH = 100;
const NAME = /[_A-Za-z]\w*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const QUOTED = /"[^"\\\n\r]*(?:\\.[^"\\\n\r]*)*"/y;
const IGNORED = /[ \t\n\r,\uFEFF]*(?:#[^\n\r]*[ \t\n\r,\uFEFF]*)*/y;
const QUOTE = 34;

/** Where the quotes stand that close a block string whose content begins at `start`. -1 if it is never closed. */
export function closingQuotes(body: string, start: number): number {
  let end = body.indexOf('"""', start);
  while (end > start && body[end - 1] === '\\') end = body.indexOf('"""', end + 3);
  return end;
}

/** The tokens of SDL, read in place. After each one, `position` is at the start of the next. */
export class SdlScanner {
  position = 0;
  /** Where the last token ended. */
  end = 0;
  private readonly hasCarriageReturns: boolean;

  constructor(readonly body: string) {
    this.hasCarriageReturns = body.includes('\r');
    this.moveTo(0);
  }

  moveTo(end: number): void {
    IGNORED.lastIndex = this.end = end;
    IGNORED.test(this.body);
    this.position = IGNORED.lastIndex;
  }

  peek(punctuator: string): boolean {
    return this.body[this.position] === punctuator;
  }

  consume(punctuator: string): boolean {
    if (this.body[this.position] !== punctuator) return false;
    this.moveTo(this.position + 1);
    return true;
  }

  expect(punctuator: string): void {
    if (!this.consume(punctuator)) throw new UnsupportedSyntax();
  }

  /**
   * Consumes several tokens with one sticky pattern, which must stop at the start of a token. `end` is out of date
   * until the next token is consumed.
   */
  consumePattern(tokens: RegExp): RegExpExecArray | null {
    tokens.lastIndex = this.position;
    const found = tokens.exec(this.body);
    if (found) this.position = tokens.lastIndex;
    return found;
  }

  peekName(): string | undefined {
    NAME.lastIndex = this.position;
    return NAME.test(this.body) ? this.body.slice(this.position, NAME.lastIndex) : undefined;
  }

  name(): string {
    return this.match(NAME);
  }

  consumeKeyword(word: string): boolean {
    if (this.peekName() !== word) return false;
    this.moveTo(this.position + word.length);
    return true;
  }

  /** A block string keeps its indentation, which means nothing in a description. */
  description(): string | undefined {
    if (this.body.charCodeAt(this.position) !== QUOTE) return undefined;
    if (!this.body.startsWith('"""', this.position)) return this.quoted();
    let text = this.block();
    if (text.includes('\\"""')) text = text.replaceAll('\\"""', '"""');
    if (this.hasCarriageReturns) text = text.replace(/\r\n?/g, '\n');
    return /[^ \t\n]/.test(text) ? text : '';
  }

  type(depth = 0): string {
    let type: string;
    if (depth < MAX_DEPTH && this.consume('[')) {
      type = `[${this.type(depth + 1)}]`;
      this.expect(']');
    } else type = this.name();
    return this.consume('!') ? `${type}!` : type;
  }

  value(depth = 0): Value {
    if (depth > MAX_DEPTH) throw new UnsupportedSyntax();
    if (this.consume('{')) return { kind: 'object', fields: this.consume('}') ? [] : this.fields('}', depth + 1) };
    if (this.consume('[')) {
      const items: Value[] = [];
      while (!this.consume(']')) items.push(this.value(depth + 1));
      return { kind: 'list', items };
    }
    if (this.body.startsWith('"""', this.position))
      return valueFromNode(graphqlParser().parseConstValue(`"""${this.block()}"""`));
    if (this.peek('"')) return { kind: 'string', text: this.quoted() };
    if (this.peekName() === undefined) return { kind: 'number', text: this.match(NUMBER) };
    const text = this.name();
    return text === 'null' ? null : { kind: text === 'true' || text === 'false' ? 'boolean' : 'enum', text };
  }

  /** One or more `name: value`, and the closing bracket. */
  fields(closing: string, depth = 0): Fields {
    const fields: Fields[number][] = [];
    do {
      const name = this.name();
      this.expect(':');
      fields.push([name, this.value(depth)]);
    } while (!this.consume(closing));
    return fields;
  }

  private match(token: RegExp): string {
    token.lastIndex = this.position;
    if (!token.test(this.body)) throw new UnsupportedSyntax();
    const text = this.body.slice(this.position, token.lastIndex);
    this.moveTo(token.lastIndex);
    return text;
  }

  private block(): string {
    const start = this.position + 3;
    const end = closingQuotes(this.body, start);
    if (end < 0) throw new UnsupportedSyntax();
    this.moveTo(end + 3);
    return this.body.slice(start, end);
  }

  private quoted(): string {
    const text = this.match(QUOTED);
    if (!text.includes('\\')) return text.slice(1, -1);
    // JSON's escapes are GraphQL's, except that JSON allows half a surrogate pair.
    if (/\\u[dD][89a-fA-F]/.test(text)) throw new UnsupportedSyntax();
    try {
      return JSON.parse(text) as string;
    } catch {
      throw new UnsupportedSyntax();
    }
  }
}
