import type { DefinitionStore } from '../../schema/parse/definition-store';
import type { Warn } from '../../support/messages';

/** What reading a file needs beside the file. */
export interface Reading {
  readonly base: string;
  readonly definitions: DefinitionStore;
  readonly warn: Warn;
}
