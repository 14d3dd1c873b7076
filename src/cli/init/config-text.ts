import { isRecord } from '../../support/collections';

/** Source text whose value is known only once the config runs, such as a call. */
export class Expression {
  constructor(readonly source: string) {}
}

/** A key that stands for a spread or a computed key, behind which an object may have any others. */
export const UNKNOWN_KEYS = '...';

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(value instanceof Expression);

export const valueAt = (data: unknown, path: readonly string[]): unknown =>
  path.reduce((value, key) => (isMapping(value) ? value[key] : undefined), data);

export const nestedIn = (path: readonly string[], value: Record<string, unknown>): Record<string, unknown> =>
  path.reduceRight((inner, key) => ({ [key]: inner }), value);

/** One more key for the mapping at `path`. */
export interface Addition {
  readonly path: readonly string[];
  readonly key: string;
  readonly value: unknown;
}

/** A config as it is written. It is read without being run, and edited only by inserting text. */
export interface ConfigText {
  /** Undefined if the file is not understood. */
  readonly data: unknown;
  /** How this file names our preset. */
  readonly preset: string | Expression;
  /** Whether a `preset` of `data` is ours. */
  isOurPreset(preset: unknown): boolean;
  /** The new text, or undefined if it might mean something else than intended. */
  with(addition: Addition): string | undefined;
  /** The keys of a mapping as lines in this file's style, for a person to add. */
  linesOf(mapping: Record<string, unknown>): string;
}

export const PACKAGE = 'graphql-codegen-changelog';
