import { resolve } from 'node:path';
import type { Past } from '../../gate/past';
import type { ChangelogExtensionConfig } from '../../project/options/types';
import type { Audience } from '../../schema/audience/audience';
import { viewOf } from '../../schema/audience/view';
import type { Schema } from '../../schema/model/schema';
import { realPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { type ParsedPointer, type PointerOptions, showPointers } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { type Flags, optionsFromFlags, requestOptions, withNestedFlags } from '../flags';
import { splitPointers } from '../split-pointers';

// `diff` and `deprecations` take a schema as an argument, and their options from flags alone.

export interface FromFlags {
  readonly options: ChangelogExtensionConfig;
  readonly base: string;
}

export function fromFlags(flags: Flags): FromFlags {
  const options = withNestedFlags(optionsFromFlags(flags), flags);
  return { options, base: realPath(resolve(options.rootDir ?? '.')) };
}

export async function loadArgument(
  loader: SchemaLoader,
  argument: string,
  request: PointerOptions,
  audience: Audience | undefined,
): Promise<Schema> {
  const pointers = splitPointers(argument, loader.search.base, request);
  return viewOf((await loader.load(pointers)).schema, audience, showPointers(pointers));
}

export function operationPointers(flags: Flags, base: string): ParsedPointer[] {
  return (flags.all('operations') ?? []).flatMap((given) => splitPointers(given, base, requestOptions(flags)));
}

/** The dates, the version and the spent approvals in the changelog that `--output` names, up to the entry that reaches `before`. */
export async function readPast(
  search: FileSearch,
  output: string | undefined,
  before: Schema,
  commit?: GitTree,
): Promise<Past | undefined> {
  if (output === undefined) return undefined;
  const [{ readChangelog }, { pastOf, timelineOf }, { isEntry }, { arrivalsOf }] = await Promise.all([
    import('../../project/store/changelog-file'),
    import('../../changelog/drafts/past'),
    import('../../changelog/text/blocks'),
    import('../../project/baseline/arrivals'),
  ]);
  const path = realPath(resolve(search.base, output));
  const { blocks } = await readChangelog(search, path);
  const repository = search.repositories.around(path);
  return pastOf(
    timelineOf(blocks.filter(isEntry), before).behind,
    blocks,
    repository && (await arrivalsOf(repository, commit, path, search.warn)),
  );
}
