import { readdirSync } from 'node:fs';
import { expect, vi } from 'vitest';
import { main } from '../../src/cli/main';
import { createProject } from './project';
import { quickGit, throughQuickGit } from './quick-git';

export const PENDING = '.graphql-changelog/CHANGELOG';
export const MOVING = '.graphql-changelog/CHANGELOG.head.graphql';

type Files = Record<string, unknown>;
type Options = Record<string, unknown>;

export interface Result {
  code: number;
  stdout: string;
  stderr: string;
  /** Both streams, in the order of writing. */
  output: string;
}

/** The CLI within this process, since these tests run it too often to start a process each time. */
async function cliIn(folder: string, args: string[]): Promise<Result> {
  const said = { stdout: '', stderr: '', output: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text, done?: unknown) => {
      said[stream] += String(text);
      said.output += String(text);
      if (typeof done === 'function') done();
      return true;
    }),
  );
  const start = process.cwd();
  process.chdir(folder);
  try {
    const code: number = await main(args);
    return { code, ...said };
  } finally {
    process.chdir(start);
    for (const spy of spies) spy.mockRestore();
  }
}

export const graphqlrc = (changelog: Options | Options[], schema: unknown = 'schema.graphql'): Files => ({
  '.graphqlrc.json': { schema, extensions: { changelog } },
});

/** A repository whose trunk is `main`, with a schema of the fields a to d. Nothing has run in it yet. */
export function createRepository(files: Files) {
  const project = createProject();
  project.git('init', '-q', '-b', 'main', '--template=');
  project.schema('a', 'b', 'c', 'd');
  project.write({ '.gitignore': 'node_modules\n', ...files });
  const team = {
    ...project,
    run: (...args: string[]) => cliIn(project.dir, args),
    /** For a command that must succeed. */
    async ok(...args: string[]): Promise<Result> {
      const result = await team.run(...args);
      expect(result.code, result.output).toBe(0);
      return result;
    },
    push(): void {
      project.commit();
      project.publish();
    },
    branch: (name: string, from = 'main') => project.git('checkout', '-q', '-b', name, from),
    /** Throws at a conflict. The result must be up to date with no run in between. */
    async merge(name: string, ...flags: string[]): Promise<void> {
      project.git('checkout', '-q', 'main');
      project.git('merge', '-q', '--no-edit', ...flags, name);
      project.commit();
      await team.ok('check', '--fail-on-stale');
      project.publish();
    },
    /** Changes the schema on the trunk, and approves what that breaks. */
    async land(fields: string[], reason?: string): Promise<void> {
      project.schema(...fields);
      if (reason) await team.ok('approve', '--all', '--reason', reason);
      await team.ok('write');
      team.push();
    },
    pending: (folder = PENDING): string[] => (project.exists(folder) ? Object.keys(project.files(folder)) : []),
  };
  return team;
}

export type Team = ReturnType<typeof createRepository>;

/** The same under `writeOn: release`, with its first run on the trunk. */
export async function createTeam(options: Options = {}, files: Files = {}): Promise<Team> {
  const team = createRepository({ ...graphqlrc({ writeOn: 'release', ...options }), ...files });
  await team.ok('write');
  team.push();
  return team;
}

/**
 * A repository for many merges. `main` counts as pushed at once, each field has a file so that unrelated changes merge
 * cleanly, and `git` is the quick one, which is awaited.
 */
export function createBusyTeam(options: Options = {}, conflictStyle = 'merge') {
  const project = createRepository({
    ...graphqlrc({ cache: false, ...options }, 'schema/*.graphql'),
    'schema/query.graphql': 'type Query { id: ID }\n',
  });
  project.remove('schema.graphql');
  const git = quickGit(project.dir);
  const quickly = throughQuickGit(git, project.dir);
  project.write({ '.git/refs/remotes/origin/main': 'ref: refs/heads/main\n' });
  project.edit(
    '.git/config',
    (text) =>
      `${text}[merge]\nconflictStyle = ${conflictStyle}\ndirectoryRenames = false\n[maintenance]\nauto = false\n[user]\nname = test\nemail = test@example.com\n`,
  );
  const list = (folder) => (project.exists(folder) ? readdirSync(project.path(folder)).sort() : []);
  /** Where the checkout has one of the product's files. A move puts them into `docs`. */
  const own = (file) => (project.read('.graphqlrc.json').includes('docs/') ? `docs/${file}` : file);
  return {
    ...project,
    list,
    own,
    read: (file = own('CHANGELOG.md')) => project.read(file),
    git,
    async commit(message = 'Change') {
      await git('add', '-A');
      await git('commit', '-q', '--allow-empty', '-m', message);
    },
    run: (...args) => quickly(() => project.run(...args, '--config', project.path('.graphqlrc.json'))),
    setField: (name, { type = 'Int', isDeprecated = false } = {}) =>
      project.write({
        [`schema/${name}.graphql`]: `extend type Query { ${name}: ${type}${isDeprecated ? ' @deprecated' : ''} }\n`,
      }),
    fields: () =>
      Object.fromEntries(
        list('schema').flatMap((file) => {
          const [, name, type, mark] = /^extend.*\{ (\w+): (\w+)( @)?/.exec(project.read(`schema/${file}`)) ?? [];
          return name ? [[name, { type, isDeprecated: mark !== undefined }]] : [];
        }),
      ),
    /** As a person types it, at the end of the newest entry. */
    typeNote: (note) =>
      project.edit(own('CHANGELOG.md'), (text) => {
        const end = text.indexOf('<!-- graphql-changelog:end');
        const heading = text.slice(0, end).includes('### Notes') ? '' : '### Notes\n\n';
        return `${text.slice(0, end)}${heading}${note}\n\n${text.slice(end)}`;
      }),
    keepBothSides: (file = own('CHANGELOG.md')) =>
      project.edit(file, (text) =>
        text.replace(/^\|{7} [^]*?^={7}\n/gm, '').replace(/^(<{7} .*|={7}|>{7} .*)\n/gm, ''),
      ),
  };
}

export const timesIn = (text: string, part: string): number => text.split(part).length - 1;
