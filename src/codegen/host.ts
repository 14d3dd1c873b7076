import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { realPath } from '../files/paths';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';

// Codegen tells a plugin neither its base directory nor its project, so both are found the way codegen finds them.

export interface Host {
  /** Where codegen writes a relative output. Unknown if a program calls codegen. */
  readonly base: string | undefined;
  /** The project's `extensions.changelog`. */
  readonly extension?: unknown;
}

function cliPath(): string | undefined {
  const [, script] = process.argv;
  const path = script && existsSync(script) ? realpathSync(script) : undefined;
  return path && /[\\/]@graphql-codegen[\\/]cli[\\/]/.test(path) ? path : undefined;
}

export const isCodegenCli = (): boolean => cliPath() !== undefined;

export function hostFlags(): { config?: string; project?: string; silent?: boolean; verbose?: boolean } {
  const options = {
    config: { type: 'string', short: 'c' },
    project: { type: 'string', short: 'p' },
    silent: { type: 'boolean', short: 's' },
    verbose: { type: 'boolean', short: 'v' },
  } as const;
  if (!isCodegenCli()) return {};
  const { config, project, silent, verbose } = parseArgs({ options, strict: false }).values;
  const text = (value: unknown): string | undefined =>
    typeof value === 'string' ? value.replace(/^=/, '') : undefined;
  return { config: text(config), project: text(project), silent: silent === true, verbose: verbose === true };
}

function* ancestors(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* ancestors(dirname(folder));
}

const EXTENSIONS = [
  '',
  ...['ts', 'cts', 'mts', 'js', 'cjs', 'mjs', 'json', 'yaml', 'yml', 'toml'].map((extension) => `.${extension}`),
];
const configNames = (stems: readonly string[]): string[] =>
  stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension));
const GRAPHQL_CONFIGS = configNames(['graphql.config', '.graphqlrc', '.graphqlconfig']);
const CODEGEN_CONFIGS = configNames(['codegen', '.codegenrc', 'codegen.config']);

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** The texts of the files that may be the config. Looking at them spares most runs the import of a config loader. */
function candidates(given: string | undefined, names: readonly string[], packageKey: string): string[] {
  if (given) return [textOf(given) ?? ''];
  return [...ancestors(process.cwd())].flatMap((folder) => {
    const manifest = textOf(join(folder, 'package.json'));
    const inManifest = manifest && new RegExp(`"${packageKey}"\\s*:\\s*\\{`).test(manifest) ? [manifest] : [];
    return [
      ...names.flatMap((name) => (existsSync(join(folder, name)) && textOf(join(folder, name))) || []),
      ...inManifest,
    ];
  });
}

async function graphqlConfigHost(filepath: string | undefined, project: string | undefined): Promise<Host | undefined> {
  const isNamedSo = filepath !== undefined && GRAPHQL_CONFIGS.some((name) => filepath.endsWith(name));
  const texts = candidates(filepath, GRAPHQL_CONFIGS, 'graphql');
  if (!isNamedSo && !texts.some((text) => filepath === undefined || /\bextensions\b/.test(text))) return undefined;
  const { loadConfig } = await import('graphql-config');
  const config = await loadConfig({ filepath, rootDir: process.cwd(), throwOnEmpty: false, throwOnMissing: false });
  if (!config || !Object.values(config.projects).some((candidate) => candidate.hasExtension('codegen')))
    return undefined;
  return { base: config.dirpath, extension: config.getProject(project).extensions.changelog };
}

export async function findHost(): Promise<Host> {
  const cli = cliPath();
  if (!cli) return { base: undefined };
  const flags = hostFlags();
  const filepath = flags.config === undefined ? undefined : resolve(flags.config);
  const fromGraphqlConfig = await graphqlConfigHost(filepath, flags.project);
  if (fromGraphqlConfig) return fromGraphqlConfig;
  // Versions of codegen differ in what the `cwd` option does, and a config can get it from another file.
  const maySetCwd = (text: string): boolean =>
    /\bcwd\b|\.\.\.|(from|require\()\s*["']\./.test(text.replace(/git:\S+/g, ''));
  if (!candidates(filepath, CODEGEN_CONFIGS, 'codegen').some(maySetCwd)) return { base: process.cwd() };
  const host: unknown = createRequire(cli)('@graphql-codegen/cli');
  const context: unknown = await (host as { loadContext(path?: string): Promise<unknown> }).loadContext(filepath);
  return { base: resolve(isRecord(context) && typeof context.cwd === 'string' ? context.cwd : '.') };
}

/** The process's directory, unless the schema's place suggests that the calling program gave codegen another `cwd`. */
export function assumeBase(output: string, schemaFiles: readonly string[]): string {
  const base = realPath(process.cwd());
  const folders = schemaFiles[0] === undefined || isAbsolute(output) ? [] : [...ancestors(dirname(schemaFiles[0]))];
  const isOutside = folders.length > 0 && schemaFiles.every((file) => relative(base, file).startsWith('..'));
  const rival = folders.slice(0, Math.max(folders.indexOf(base), 0)).find((folder) => existsSync(join(folder, output)));
  if (!isOutside && !rival) return base;
  // Reading one changelog while codegen writes another would wipe that one out.
  throw new InputError(
    `Codegen does not tell plugins which folder ${output} is in. Set \`rootDir\` to the \`cwd\` that codegen runs with.`,
  );
}
