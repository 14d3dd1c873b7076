import { mkdtempSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Workspace } from '../../src/project/run/workspace';
import { DISK } from '../../src/sources/files/file-tree';
import { hasMarkedTemplate, pluckWithMarked } from '../../src/sources/load/code-files';
import { fastPluck } from '../../src/sources/load/fast-pluck';
import { mayHoldTags } from '../../src/sources/load/may-hold-tags';
import { operationsOf } from '../../src/sources/load/operations';
import { seeded, seeds } from '../helpers/random';

const IMPORTS = [
  "import type { Row } from './Page.graphql';",
  "import { rows } from '@/graphql/rows';",
  "import { gql } from '@apollo/client';",
  "import { gql as tag } from '@apollo/client';",
  "import { graphql /* as */ as tag } from 'react-relay';",
  "import tag from 'graphql-tag';",
  "import gql from 'graphql-tag';",
  "const tag = require('@urql/core'); // for gql",
];
const NAMES = ['gql', 'gql', 'graphql', 'graphql', 'tag', 'css', 'a.gql', '(gql)', 'g\\u0071l', 'gql<Row>'];
// No template starts a line: the plucker crashes on one that does.
const GAPS = ['', '', '', '', ' ', '\n ', '/* a */', '// a\n '];
const BODIES = [
  '{ a }',
  '\n query { b }\n ${B}',
  '#graphql\n{ c }',
  ' ',
  '{ d(e: "\\`") }',
  '{ ${gql`{ f }`} }',
  '==>g<==',
];
const USES = [
  (name, template) => name + template,
  (name, template) => name + template,
  (name, template) => `${name}(${template})`,
  (name, template) => `${name}((${template}), 1)`,
  (name, template) => `${name}(${template} as const)`,
  (name, template) => `${name}?.(${template})`,
  (_, template) => template,
  (_, template) => `/* GraphQL */ ${template}`,
  (_, template) => `// graphql\n ${template}`,
];
const PLACES = ['f(@);', 'f(@);', '{ const a = () => @; }', 'f(<p a={@}>it`s</p>);', 'f(/`/, @);', '/* @ */', 'f(@;'];

function generateCode({ pick, below }) {
  const statement = () => {
    const use = pick(USES)(pick(NAMES) + pick(GAPS), `\`${pick(BODIES)}\``);
    return pick(PLACES).replace('@', () => use);
  };
  return [pick(IMPORTS), ...Array.from({ length: 1 + below(2) }, statement)].join('\n');
}

describe('the shortcuts of plucking', () => {
  it('give what graphql-tag-pluck gives, or hand over to it', async () => {
    const counts = { skipped: 0, fast: 0, handedOver: 0 };
    for (const seed of seeds(1000)) {
      const random = seeded(seed);
      const [code, path] = [generateCode(random), `a.${random.pick(['ts', 'tsx', 'tsx', 'js', 'mts'])}`];
      const expected = await pluckWithMarked({ tree: DISK, path, name: path, isNamed: false, text: code }, {}).then(
        (found) => found.map(({ body }) => body),
        () => 'an error',
      );
      if (!mayHoldTags(path, code, false) && !hasMarkedTemplate(code)) {
        counts.skipped++;
        expect([[], 'an error'], code).toContainEqual(expected);
        continue;
      }
      const found = await fastPluck(path, code);
      if (found) expect(found, code).toEqual(expected);
      if (found?.length !== 0) counts[found ? 'fast' : 'handedOver']++;
    }
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
  });
});

describe('the cache of plucked files', () => {
  function project(code) {
    const base = mkdtempSync(join(tmpdir(), 'plucks-'));
    onTestFinished(() => rmSync(base, { recursive: true }));
    const file = join(base, 'a.ts');
    writeFileSync(file, code);
    async function load(options = {}, cache = {}) {
      const [warnings, log] = [[], []];
      const search = new Workspace().fileAccess(
        base,
        (message) => warnings.push(message),
        { dir: 'cache', ...cache },
        (line) => log.push(line),
      );
      const found = await operationsOf(search, [{ text: '*.ts', options }], undefined);
      return { sources: found.map(({ source }) => source), warnings, parsed: /parsed (\d+)/.exec(log[0])?.[1] };
    }
    return { base, file, load };
  }

  it('repeats the operations, their lines and the warnings without parsing', async () => {
    const { load } = project('\n\ngql`{ a ${more} }`');
    const first = await load();
    expect(first).toEqual({
      sources: [{ file: 'a.ts', body: '{ a  }', linesBefore: expect.any(Number) }],
      warnings: [expect.stringContaining('inside an operation')],
      parsed: '1',
    });
    expect(await load()).toEqual({ ...first, parsed: '0' });
    expect(await load({}, { refresh: true })).toEqual(first);
  });

  it('sees an edit that keeps the size and the time', async () => {
    const { file, load } = project('gql`{ a }`');
    await load();
    const { atime, mtime } = statSync(file);
    writeFileSync(file, 'gql`{ b }`');
    utimesSync(file, atime, mtime);
    expect((await load()).sources).toMatchObject([{ body: '{ b }' }]);
  });

  it('follows `pluckConfig`, also where it holds a function', async () => {
    const { load } = project('gql`{ a }`; tag`{ b }`');
    const bodies = async (pluckConfig) => (await load({ pluckConfig })).sources.map(({ body }) => body);
    expect(await bodies(undefined)).toEqual(['{ a }']);
    expect(await bodies({ globalGqlIdentifierName: 'tag' })).toEqual(['{ b }']);
    expect(await bodies({ pluckStringFromFile: () => '{ c }' })).toEqual(['{ c }']);
    expect(await bodies({ pluckStringFromFile: () => '{ d }' })).toEqual(['{ d }']);
  });

  it('takes a damaged entry for a miss', async () => {
    const { base, load } = project('gql`{ a }`');
    const first = await load();
    for (const name of readdirSync(join(base, 'cache'))) writeFileSync(join(base, 'cache', name), '[[');
    expect(await load()).toEqual(first);
  });

  it.each([
    ['gql`{ a }`; f(', 'a.ts cannot be parsed as code'],
    ['\ngql`{ a `', 'a.ts:2'],
  ])('reports the fault in %j in every run', async (code, message) => {
    const { load } = project(code);
    await expect(load()).rejects.toThrow(message);
    await expect(load()).rejects.toThrow(message);
  });
});
