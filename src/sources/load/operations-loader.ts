import { extname } from 'node:path';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import type { SourceText } from '../../schema/model/schema';
import { blankStringsAndComments, parseDocument } from '../../schema/parse/parse-document';
import { reachableFrom } from '../../support/collections';
import { ignoreInputError, InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { type FoundFile, readText, type TextFile, withRevisionInErrors } from '../files/found-file';
import { CODE_FILE, isOfKnownKind, JSON_FILE, SDL_FILE } from '../files/kinds';
import { isUrl } from '../network/address';
import { isMarked } from './code-files';
import { operationTemplates } from './code-operations';
import { type FileAccess, findFiles, goneDocumentsMessage, isGone, NoMatch } from './find-files';
import { followImports, type ImportedFile } from './imports';
import { manifestDocuments } from './manifests';
import { isExclusion, isInline, type ParsedPointer, type PointerOptions, showPointer } from './pointers';
import { assertNotBlank, looksLikeJson } from './schema-text';

export interface OperationsPurpose {
  /**
   * The option that a pointer comes from. Codegen's `documents` may match nothing, or match JSON that is no manifest.
   * Under our `operations`, both are errors.
   */
  readonly role: 'operations' | 'documents';
  /** Whether the gate's verdict can depend on the operations. */
  readonly isNeeded: boolean;
}

function documentsOf(source: SourceText): OperationDocument[] {
  return /\S/.test(blankStringsAndComments(source.body)) ? [{ document: parseDocument(source), source }] : [];
}

/** The documents of a file and of the files that it imports. Each lists every file that it imports, directly or not. */
export async function withImportedDocuments(
  file: TextFile,
  options: PointerOptions,
  warn: Warn,
): Promise<OperationDocument[]> {
  // An import may use a bundler's alias that we cannot resolve. Its fragments are then looked up by name.
  const files = (await ignoreInputError(followImports(file, options, warn))) ?? [{ ...file, targets: new Map() }];
  const byPath = new Map(files.map((each) => [each.path, each]));
  const importsOf = ({ targets }: ImportedFile): ImportedFile[] =>
    [...targets.values()].flatMap((path) => byPath.get(path) ?? []);
  return files.flatMap((each) => {
    const imports = [...reachableFrom([each], importsOf)].map(({ name }) => name);
    return documentsOf({ file: each.name, body: each.text }).map((document) => ({ ...document, imports }));
  });
}

const STARTS_AS_OPERATION = /^\s*(query|mutation|subscription|fragment|\{\s*\w)/;

/** Reads operations from GraphQL files, `gql` tags and persisted-query manifests, wherever a schema could be. */
export class OperationsLoader {
  constructor(
    private readonly access: FileAccess,
    private readonly use: OperationsPurpose,
  ) {}

  async load(pointers: readonly ParsedPointer[]): Promise<OperationDocument[]> {
    const { access, use } = this;
    const documents: OperationDocument[][] = [];
    for (const pointer of pointers.filter((candidate) => !isExclusion(candidate))) {
      if (use.role === 'documents' && (await isGone(access.base, pointer))) {
        access.warn(goneDocumentsMessage(pointer));
        continue;
      }
      const found = await this.loadPointer(pointer, pointers).catch((error: unknown) => {
        if (use.role === 'documents' && error instanceof NoMatch) return [];
        throw error;
      });
      if (!found.some(({ document }) => document.definitions.some((node) => 'selectionSet' in node)))
        access.warn(
          `${showPointer(pointer.text)} gives no operation, so it protects nothing. Check the path, and \`pluckConfig\` for tags with other names.`,
        );
      documents.push(found);
    }
    await access.plucks.save();
    return documents.flat();
  }

  async loadFile(file: FoundFile, options: PointerOptions): Promise<OperationDocument[]> {
    const { path, name, isNamed } = file;
    const { warn } = this.access;
    const { role, isNeeded } = this.use;
    if (CODE_FILE.test(path)) {
      const tags = await operationTemplates(this.access, file, options);
      return tags.flatMap((tag) => {
        try {
          return documentsOf(tag);
        } catch (error) {
          // Codegen does not read a `#graphql` string, so its faults stop only a gate that depends on it.
          if (isNeeded || !isMarked(tag.body) || !(error instanceof InputError)) throw error;
          warn(error.message);
          return [];
        }
      });
    }
    const text = await readText(warn, file);
    if (isNamed && role === 'operations') assertNotBlank(text, name);
    if (JSON_FILE.test(path) || looksLikeJson(text)) {
      const read = Promise.resolve().then(() => manifestDocuments(text, name));
      return role === 'operations' ? read : ((await ignoreInputError(read)) ?? []);
    }
    const isOtherText = !isNamed && !SDL_FILE.test(path) && !STARTS_AS_OPERATION.test(blankStringsAndComments(text));
    return isOtherText ? [] : withImportedDocuments({ ...file, text }, options, warn);
  }

  private async loadFiles(pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<OperationDocument[]> {
    const matched = await findFiles(this.access, pointer, all, () => true);
    const isKnown = ({ path, isNamed }: FoundFile): boolean => isNamed || isOfKnownKind(path);
    const known = matched.filter(isKnown);
    // Persisted queries are also kept as plain text, under any ending.
    const isText = ({ path }: FoundFile): boolean => known.length === 0 || /^(\.txt)?$/.test(extname(path));
    const others = this.use.role === 'documents' ? [] : matched.filter((file) => !isKnown(file) && isText(file));
    const documents: OperationDocument[][] = [];
    for (const file of [...known, ...others]) {
      const found = await withRevisionInErrors(file.tree, () => this.loadFile(file, pointer.options));
      documents.push(found.map((document) => ({ ...document, revision: file.tree.id })));
    }
    return documents.flat();
  }

  private async loadPointer(pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<OperationDocument[]> {
    const file = showPointer(pointer.text);
    if (pointer.options.loader !== undefined) {
      const sources = await (await import('./graphql-tools')).loadSources(pointer, this.access.base, file);
      return sources.flatMap(({ rawSDL = '' }) => documentsOf({ file, body: rawSDL }));
    }
    if (isInline(pointer.text)) return documentsOf({ file: 'the inline operation', body: pointer.text });
    if (!isUrl(pointer.text)) return this.loadFiles(pointer, all);
    const read = (body: string): OperationDocument[] =>
      looksLikeJson(body) ? manifestDocuments(body, file) : documentsOf({ file, body });
    const documents = await (await import('./url')).readUrl(pointer, this.access.warn, read);
    return documents.map((document) => ({ ...document, revision: file }));
  }
}
