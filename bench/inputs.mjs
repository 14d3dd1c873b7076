import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import graphql from 'graphql';

const { buildSchema, getNamedType, isLeafType, isObjectType, isRequiredArgument, parse, print, visit } = graphql;
const ROOTS = ['Query', 'Mutation', 'Subscription'];

export function writeAll(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

export function git(folder, ...args) {
  execFileSync(
    'git',
    ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgSign=false', ...args],
    { cwd: folder, stdio: 'pipe' },
  );
}

export function commitAll(folder) {
  git(folder, 'add', '-A');
  git(folder, 'commit', '-q', '--allow-empty', '-m', 'Change');
}

const withSuffix = (node, suffix) => ({ ...node, name: { ...node.name, value: node.name.value + suffix } });
const copies = (count, make) => Array.from({ length: count }, (_, index) => make(`Copy${index}`)).join('\n');

/** More types to put beside a schema: renamed copies of its own, each reachable from the query root. */
export function copiesOfSchema(sdl, count) {
  const types = parse(sdl).definitions.filter(({ kind }) => /TypeDefinition$/.test(kind));
  const names = new Set(types.map(({ name }) => name.value));
  return copies(count, (suffix) => {
    const enter = (node) =>
      (node.kind === 'NamedType' || /TypeDefinition$/.test(node.kind)) && names.has(node.name.value)
        ? withSuffix(node, suffix)
        : undefined;
    const entrances = ROOTS.filter((root) => names.has(root)).map((root) => `to${root}${suffix}: ${root}${suffix}`);
    return `${print(visit({ kind: 'Document', definitions: types }, { enter }))}\nextend type Query { ${entrances.join(' ')} }`;
  });
}

export function copiesOfOperations(text, count) {
  const document = parse(text);
  return copies(count, (suffix) => {
    const rename = (node) => withSuffix(node, suffix);
    return print(visit(document, { OperationDefinition: rename, FragmentDefinition: rename, FragmentSpread: rename }));
  });
}

/** The schema without `count` of its fields, taken evenly from all over it. */
export function withoutFields(sdl, count) {
  const fields = parse(sdl).definitions.flatMap((definition) =>
    definition.kind === 'ObjectTypeDefinition' ? definition.fields.slice(1) : [],
  );
  const taken = Array.from(
    { length: Math.min(count, fields.length) },
    (_, index) => fields[Math.floor((index * fields.length) / Math.min(count, fields.length))],
  );
  return taken.reduceRight((text, { loc }) => text.slice(0, loc.start) + text.slice(loc.end), sdl);
}

/** As a generated SDK has them: a fragment for each type, and an operation for each root field and each connection of one. */
export function generateOperations(sdl) {
  const schema = buildSchema(sdl, { assumeValid: true });
  const fragments = new Map();
  const plainFields = (type) => Object.values(type.getFields()).filter(({ args }) => !args.some(isRequiredArgument));
  function selection(type, depth) {
    if (isLeafType(type)) return '';
    if (!isObjectType(type)) return '{ __typename }';
    const leaves = plainFields(type).filter((field) => isLeafType(getNamedType(field.type)));
    fragments.set(type.name, `fragment ${type} on ${type} { __typename ${leaves.map(({ name }) => name).join(' ')} }`);
    const inner =
      depth === 0
        ? []
        : plainFields(type)
            .filter((field) => !leaves.includes(field))
            .slice(0, 4);
    return `{ ...${type} ${inner.map((field) => `${field.name} ${selection(getNamedType(field.type), depth - 1)}`).join(' ')} }`;
  }
  const operations = ['query', 'mutation'].flatMap((kind) =>
    Object.values(schema.getRootType(kind)?.getFields() ?? {}).flatMap(({ name, args, type }) => {
      const listed = (print) => (args.length === 0 ? '' : `(${args.map(print).join(', ')})`);
      const head = `${listed((arg) => `$${arg.name}: ${arg.type}`)} { ${name}${listed((arg) => `${arg.name}: $${arg.name}`)}`;
      return [1, 2].map((depth) => `${kind} ${kind}_${name}_${depth}${head} ${selection(getNamedType(type), depth)} }`);
    }),
  );
  return [...operations, ...fragments.values()].join('\n');
}

/** A repository in which the schema gains a few fields with each revision, and now and then loses some. */
export function generateHistory(folder, sdl, revisions) {
  git(folder, 'init', '-q');
  const bodies = parse(sdl)
    .definitions.filter(({ kind }) => kind === 'ObjectTypeDefinition')
    .map(({ loc }) => loc.end - 1);
  const additions = new Map();
  for (let revision = 0; revision < revisions; revision++) {
    for (let field = 0; field < 5; field++) {
      const place = bodies[((revision * 5 + field) * 37) % bodies.length];
      additions.set(place, `${additions.get(place) ?? ''}  added${revision}: Int\n`);
    }
    if (revision % 5 === 4) additions.delete(additions.keys().next().value);
    const text = [...additions]
      .sort(([a], [b]) => b - a)
      .reduce((result, [place, lines]) => result.slice(0, place) + lines + result.slice(place), sdl);
    writeAll(folder, { 'schema.graphql': text });
    commitAll(folder);
  }
}
