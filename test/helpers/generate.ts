import { createRequire } from 'node:module';
import { vi } from 'vitest';

const { generate } = createRequire(import.meta.url)('@graphql-codegen/cli');

/** The real codegen within this process, for tests that run it too often to start a process each time. */
export async function generateIn(project, { save = true } = {}) {
  const config = JSON.parse(project.read('codegen.json'));
  for (const output of Object.values(config.generates)) (output.presetConfig ?? output.config).rootDir = project.dir;
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  const summary = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const said = () => warn.mock.calls.flat().join('\n');
  // Codegen looks for an unchanged output relative to the process, whatever its `cwd`.
  const generates = Object.fromEntries(
    Object.entries(config.generates).map(([file, output]) => [project.path(file), output]),
  );
  try {
    await generate({ ...config, generates, cwd: project.dir, silent: true }, save);
    return { code: 0, output: said() };
  } catch (error) {
    return { code: 1, output: `${said()}\n${error.message}` };
  } finally {
    warn.mockRestore();
    summary.mockRestore();
  }
}
