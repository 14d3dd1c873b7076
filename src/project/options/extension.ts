import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { GraphQLConfig, GraphQLExtensionDeclaration } from 'graphql-config';
import { asList, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { restoreYamlSpelling } from './restore-yaml-spelling';
import type { ChangelogExtensionConfig } from './types';
import { validateOptions } from './validate';

/** `extensions.changelog` is one set of options, a list of them (one for each audience), `true` or `false`. */
export function readExtension(written: unknown, configFile: string | undefined): ChangelogExtensionConfig[] {
  const extension = restoreYamlSpelling(written, configFile);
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

/** All that the file holds. graphql-config offers only its projects. */
export function rawConfigOf(config: GraphQLConfig | undefined): Record<string, unknown> {
  const raw = (config as { _rawConfig?: unknown } | undefined)?._rawConfig;
  return !isRecord(raw) ? {} : isRecord(raw.default) ? raw.default : raw;
}

/** graphql-config drops the `extensions` beside `projects`, so the gate would be other than its author thinks. */
export function assertNoStrayExtension(config: GraphQLConfig | undefined): void {
  const { projects, extensions } = rawConfigOf(config);
  if (!config || !projects || !isRecord(extensions) || extensions.changelog === undefined) return;
  // In YAML it may stand there as an anchor that the projects refer to.
  if (Object.values(config.projects).some((each) => isDeepStrictEqual(each.extensions.changelog, extensions.changelog)))
    return;
  throw new InputError(
    `${basename(config.filepath)} has \`extensions.changelog\` beside \`projects\`, where no project gets it.`,
    'Move it into each project that it is meant for.',
  );
}

/** Registers the extension, so that a program that loads graphql-config can call `project.extension('changelog')`. */
export const ChangelogExtension: GraphQLExtensionDeclaration = () => ({ name: 'changelog' });
