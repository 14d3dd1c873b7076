import { resolve } from 'node:path';
import type { GraphQLExtensionDeclaration } from 'graphql-config';
import { asList } from '../../support/collections';
import type { ChangelogExtensionConfig } from './types';
import { validateOptions } from './validate';

/** `extensions.changelog` is one set of options, a list of them (one for each audience), `true` or `false`. */
export function readExtension(extension: unknown): ChangelogExtensionConfig[] {
  if (extension === undefined || extension === false) return [];
  return asList<unknown>(extension === true || extension === null ? {} : extension).map((options) =>
    validateOptions(options, 'extension', 'extensions.changelog'),
  );
}

/** The options for the changelog at this path, which is relative to `base`. */
export function optionsForOutput(
  all: readonly ChangelogExtensionConfig[],
  base: string,
  output: string,
): ChangelogExtensionConfig {
  const named = all.find(
    (options) => options.output !== undefined && resolve(base, options.output) === resolve(base, output),
  );
  return named ?? (all.length === 1 ? all[0] : all.find((options) => options.output === undefined)) ?? {};
}

/** Registers the extension, so that a program that loads graphql-config can call `project.extension('changelog')`. */
export const ChangelogExtension: GraphQLExtensionDeclaration = () => ({ name: 'changelog' });
