import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { withWorkspace } from '../../src/project/run/workspace';
import { GitTree } from '../../src/sources/git/tree';
import { operationsOf } from '../../src/sources/load/operations';

it.each(['sha1', 'sha256'])(
  'asks git only for the code files that differ from the work tree, with %s',
  async (format) => {
    const base = realpathSync(mkdtempSync(join(tmpdir(), 'code-at-commit-')));
    const read = vi.spyOn(GitTree.prototype, 'read');
    onTestFinished(() => {
      read.mockRestore();
      rmSync(base, { recursive: true });
    });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], { cwd: base });
    for (const name of ['edited', 'gone', 'same']) writeFileSync(join(base, `${name}.ts`), `gql\`{ ${name} }\``);
    git('init', '-q', `--object-format=${format}`);
    git('add', '.');
    git('commit', '-q', '--no-gpg-sign', '-m', 'Start');
    writeFileSync(join(base, 'edited.ts'), 'gql`{ mended }`');
    rmSync(join(base, 'gone.ts'));

    const found = await withWorkspace((workspace) =>
      operationsOf(workspace.fileAccess(base, expect.unreachable), [{ text: 'git:HEAD:*.ts', options: {} }], undefined),
    );
    expect(found.map(({ source }) => source.body)).toEqual(['{ edited }', '{ gone }', '{ same }']);
    expect(read.mock.calls.flat()).toEqual([join(base, 'edited.ts'), join(base, 'gone.ts')]);
  },
);
