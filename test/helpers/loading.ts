import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { withWorkspace } from '../../src/project/run/workspace';
import { parsePointers } from '../../src/sources/load/pointers';

/** Loads pointers as a baseline is loaded, within this process. */
export async function load(base: string, ...pointers: unknown[]) {
  const warnings: string[] = [];
  const { schema, files } = await withWorkspace((workspace) =>
    workspace.schemaLoader(base, (message: string) => warnings.push(message)).load(parsePointers(pointers)),
  );
  return { schema, files, warnings, types: [...schema.definitions.keys()].sort() };
}

/** The message with which loading fails. */
export const refusalOf = (base: string, ...pointers: unknown[]): Promise<string> =>
  load(base, ...pointers).then(
    () => 'It was loaded.',
    (error: Error) => error.message,
  );

export function changesBetween(before: unknown, after: unknown): string[] {
  const { changes } = assess(diff(before, after), { options: resolvePolicy(), documents: [], today: '2030-01-01' });
  return changes.map(({ id }: { id: string }) => id);
}
