import { join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../../support/errors';
import { listFirstFew, shellQuote } from '../../support/strings';
import { type ConfigFile, filesBelow, readConfigText } from './locate-config';

/** A codegen.yml that is not written yet, and so far names only the schema. */
export async function newConfig(folder: string, schema: string | undefined): Promise<ConfigFile> {
  if (schema === undefined) {
    const found = await filesBelow(folder, ['*[sS]chema*.{graphql,graphqls,gql}']);
    throw new InputError(
      'There is no codegen config and no graphql-config file here. Name the schema, as a file, a glob or a URL: ' +
        `\`init ${shellQuote(found[0] ?? 'schema.graphql')}\`.${found.length > 1 ? ` There are ${listFirstFew(found)}.` : ''}`,
    );
  }
  const path = join(folder, 'codegen.yml');
  const source = stringify({ schema }, { lineWidth: 0 });
  const text = await readConfigText(path, source);
  return { path, folder, kind: 'codegen', root: [], needsFlag: false, bom: '', source, text };
}
