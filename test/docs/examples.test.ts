import { chmodSync, cpSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, createProject, run } from '../helpers/project';
import { ROOT } from '../helpers/root';

/** Runs the last block of an example's README, in which a line that must exit 1 ends in `# fails`. */
async function runExample(name: string): Promise<string> {
  const tools = createProject({ npx: `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(tools.path('npx'), 0o755);
  const project = createProject();
  cpSync(`${ROOT}/fixtures/${name}`, project.dir, { recursive: true });
  symlinkSync(`${ROOT}/node_modules/@graphql-codegen`, project.path('node_modules/@graphql-codegen'));
  const script = project
    .read('README.md')
    .match(/(?<=```sh\n)[^]*?(?=```)/g)
    .at(-1);
  let said = '';
  for (const line of script.trim().split('\n')) {
    const { code, output } = await run('sh', ['-c', line], project.dir, { PATH: `${tools.dir}:${process.env.PATH}` });
    expect(code, `${line}\n${output}`).toBe(line.endsWith('# fails') ? 1 : 0);
    said += output;
  }
  return said;
}

test("the owner's example releases an approved break", async () => {
  expect(await runExample('owner')).toMatch(/## 1\.0\.0[^]*`Book\.isbn` was removed.*No app has read it since 2\.0\./);
});

test("the client's example prints what its guide shows", async () => {
  const said = await runExample('client');
  const guide = readFileSync(`${ROOT}/docs/follow-an-api.md`, 'utf8');
  const shown = guide.match(/(?<=```(text|markdown)\n)[^]*?(?=```)/g);
  expect(shown).toHaveLength(2);
  for (const block of shown) expect(said).toContain(block);
});

test("the monorepo's example fails one project and passes the other", async () => {
  expect(await runExample('monorepo')).toMatch(/^failed +accounts .*\npassed +billing /m);
});
