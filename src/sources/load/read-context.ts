import type { DefinitionStore } from '../../schema/parse/definition-store';
import type { Warn } from '../../support/logging';

/** What reading a file needs beside the file. */
export interface ReadContext {
  readonly base: string;
  readonly definitions: DefinitionStore;
  readonly warn: Warn;
}
