import childProcess from 'node:child_process';
import { readdirSync } from 'node:fs';
import { onTestFinished, vi } from 'vitest';
import { internal } from './product';
import { createProject } from './project';

const { main } = internal('cli/main');

/** The command line within this process, for tests that run it too often to start a process each time. */
async function cliIn(project, git, args) {
  let output = '';
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation((text, done) => {
      output += text;
      if (typeof done === 'function') done();
      return true;
    }),
  );
  const viaShell = (command, words, options, done) =>
    git(...words).then(
      (stdout) => done(null, stdout, ''),
      (error) => done(error, '', error.output),
    );
  spies.push(vi.spyOn(childProcess, 'execFile').mockImplementation(viaShell));
  try {
    const code = await main([...args, '--config', project.path('.graphqlrc.json')]);
    return { code, output };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs git from one small shell, since to fork the test's own process takes longer than most commands do. */
function gitIn(cwd) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_EDITOR: 'true' };
  const shell = childProcess.spawn('sh', { cwd, env });
  onTestFinished(() => void shell.stdin.end());
  const ask = (args) =>
    new Promise((resolve, reject) => {
      let text = '';
      shell.stdout.on('data', (chunk) => {
        const [, output, code] = /^([^]*)exit=(\d+)\n$/.exec((text += chunk)) ?? [];
        if (code === undefined) return;
        shell.stdout.removeAllListeners('data');
        if (code === '0') resolve(output.trim());
        else reject(Object.assign(new Error(`git ${args.join(' ')}: ${output}`), { code: Number(code), output }));
      });
      shell.stdin.write(`git '${args.join("' '")}' </dev/null 2>&1; echo exit=$?\n`);
    });
  let last = Promise.resolve();
  return (...args) => (last = last.catch(() => undefined).then(() => ask(args)));
}

/** A repository whose `main` counts as pushed at once. Each field has a file, so unrelated changes merge cleanly. */
export async function createTeam(options = {}, conflictStyle = 'merge') {
  const project = createProject(
    {
      '.graphqlrc.json': { schema: 'schema/*.graphql', extensions: { changelog: { cache: false, ...options } } },
      'schema/query.graphql': 'type Query { id: ID }\n',
    },
    { isLinked: false },
  );
  const git = gitIn(project.dir);
  await git('init', '-q', '-b', 'main', '--template=');
  project.write({ '.git/refs/remotes/origin/main': 'ref: refs/heads/main\n' });
  project.edit(
    '.git/config',
    (text) =>
      `${text}[merge]\nconflictStyle = ${conflictStyle}\n[maintenance]\nauto = false\n[user]\nname = test\nemail = test@example.com\n`,
  );
  const list = (folder) => (project.exists(folder) ? readdirSync(project.path(folder)).sort() : []);
  return {
    ...project,
    list,
    git,
    async commit(message = 'Change') {
      await git('add', '-A');
      await git('commit', '-q', '--allow-empty', '-m', message);
    },
    run: (...args) => cliIn(project, git, args),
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
      project.edit('CHANGELOG.md', (text) => {
        const end = text.indexOf('<!-- graphql-changelog:end');
        const heading = text.slice(0, end).includes('### Notes') ? '' : '### Notes\n\n';
        return `${text.slice(0, end)}${heading}${note}\n\n${text.slice(end)}`;
      }),
    keepBothSides: (file = 'CHANGELOG.md') =>
      project.edit(file, (text) =>
        text.replace(/^\|{7} [^]*?^={7}\n/gm, '').replace(/^(<{7} .*|={7}|>{7} .*)\n/gm, ''),
      ),
  };
}
