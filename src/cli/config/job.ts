import type { ChangelogExtensionConfig } from '../../project/options/types';
import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import {
  isRemote,
  type ParsedPointer,
  parsePointers,
  type Pointer,
  type PointerOptions,
} from '../../sources/load/pointers';
import { isRecord } from '../../support/collections';
import type { Warn } from '../../support/messages';
import { type Flags, optionsFromFlags, requestOptions, withNestedFlags } from '../flags';

/** One changelog that the config asks for. */
export interface Job {
  /** As the config spells it. */
  readonly name: string;
  /** Absolute. */
  readonly output: string;
  readonly load: (workspace: Workspace, warn: Warn) => Promise<Project>;
}

export interface FoundProject {
  readonly name: string;
  /** Rejects if the project's options are wrong, which must not keep the other projects from running. */
  readonly jobs: () => Promise<Job[]>;
}

/** What the flags say. */
export interface Overrides {
  readonly options: ChangelogExtensionConfig;
  readonly request: PointerOptions;
  readonly flags: Flags;
}

export function overridesOf(flags: Flags): Overrides {
  return { options: optionsFromFlags(flags), request: requestOptions(flags), flags };
}

export function withRequest(pointers: readonly ParsedPointer[], request: PointerOptions): ParsedPointer[] {
  return pointers.map((pointer) =>
    isRemote(pointer) ? { ...pointer, options: { ...pointer.options, ...request } } : pointer,
  );
}

/** Lists of approvals and rules add up. Any other flag replaces its option. */
export function overridden(
  own: ChangelogExtensionConfig,
  { options: flags, request, flags: all }: Overrides,
): ChangelogExtensionConfig {
  const requested = (given: Pointer | Pointer[] | undefined): Pointer[] | undefined =>
    given === undefined
      ? undefined
      : withRequest(parsePointers(given), request).map(({ text, options }) => ({ [text]: options }));
  return {
    ...withNestedFlags(own, all),
    ...flags,
    baseline: requested(flags.baseline ?? own.baseline),
    operations: requested(flags.operations ?? own.operations),
    allow: [...(own.allow ?? []), ...(flags.allow ?? [])],
    cache: isRecord(own.cache) && isRecord(flags.cache) ? { ...own.cache, ...flags.cache } : (flags.cache ?? own.cache),
    rules: { ...own.rules, ...flags.rules },
    reports: { ...own.reports, ...flags.reports },
  };
}
