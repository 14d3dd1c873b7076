import type { ValueNode } from 'graphql';
import { compareText, isRecord } from '../../support/collections';

/** A GraphQL literal. `text` is the source text of a number, the content of a string, or a name. */
export type Value =
  | { readonly kind: 'number' | 'string' | 'enum' | 'boolean' | 'variable'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly Value[] }
  | { readonly kind: 'object'; readonly fields: Fields }
  | null;

export type Fields = readonly (readonly [name: string, value: Value])[];

export function valueFromNode(node: ValueNode): Value {
  // Compared as text: importing `Kind` would load graphql-js on paths that do not need it.
  const kind: `${ValueNode['kind']}` = node.kind;
  if (kind === 'NullValue') return null;
  if (kind === 'Variable' && 'name' in node) return { kind: 'variable', text: node.name.value };
  if ('values' in node) return { kind: 'list', items: node.values.map(valueFromNode) };
  if ('fields' in node) {
    return { kind: 'object', fields: node.fields.map((field) => [field.name.value, valueFromNode(field.value)]) };
  }
  const text = 'value' in node ? String(node.value) : '';
  if (kind === 'StringValue') return { kind: 'string', text };
  if (kind === 'BooleanValue') return { kind: 'boolean', text };
  return { kind: kind === 'EnumValue' ? 'enum' : 'number', text };
}

export function valueFromJson(json: unknown): Value {
  if (json === null || json === undefined) return null;
  if (typeof json === 'boolean') return { kind: 'boolean', text: String(json) };
  if (typeof json === 'bigint' || Number.isFinite(json)) return { kind: 'number', text: `${json as number}` };
  if (Array.isArray(json)) return { kind: 'list', items: json.map(valueFromJson) };
  if (json instanceof Date) return { kind: 'string', text: json.toISOString() };
  if (!isRecord(json)) return { kind: 'string', text: `${json as string}` };
  // An object with keys that are not GraphQL names has no literal, so its JSON text stands for it.
  if (!Object.keys(json).every((key) => /^[_A-Za-z]\w*$/.test(key))) {
    return { kind: 'string', text: JSON.stringify(json) };
  }
  const entries = Object.entries(json).filter(([, item]) => item !== undefined);
  return { kind: 'object', fields: entries.map(([name, item]) => [name, valueFromJson(item)]) };
}

export function valueToJson(value: Value): unknown {
  if (value === null) return null;
  if (value.kind === 'list') return value.items.map(valueToJson);
  if (value.kind === 'object') return Object.fromEntries(value.fields.map(([name, item]) => [name, valueToJson(item)]));
  if (value.kind === 'number') return Number(value.text);
  return value.kind === 'boolean' ? value.text === 'true' : value.text;
}

export function printValue(value: Value): string {
  if (value === null) return 'null';
  if (value.kind === 'list') return `[${value.items.map(printValue).join(', ')}]`;
  if (value.kind === 'object') return `{${printFields(value.fields)}}`;
  if (value.kind === 'string') return JSON.stringify(value.text);
  return value.kind === 'variable' ? `$${value.text}` : value.text;
}

export function printFields(fields: Fields): string {
  return fields.map(([name, value]) => `${name}: ${printValue(value)}`).join(', ');
}

export function printArguments(args: Fields): string {
  return args.length === 0 ? '' : `(${printFields(args)})`;
}

export function sortFields(fields: Fields): Fields {
  return fields.length < 2 ? fields : fields.toSorted(([a], [b]) => compareText(a, b));
}

export function fieldValue(fields: Fields, name: string): Value | undefined {
  return fields.find(([candidate]) => candidate === name)?.[1];
}

/** The text of a scalar or enum argument. */
export function fieldText(fields: Fields, name: string): string | undefined {
  const value = fieldValue(fields, name);
  return value && 'text' in value ? value.text : undefined;
}
