import { isDeepStrictEqual } from 'node:util';
import { outputEntry } from '../../codegen/codegen-api';
import { asList } from '../../support/collections';
import { type Addition, type ConfigText, Expression, isMapping, nestedIn, UNKNOWN_KEYS, valueAt } from './config-text';
import type { RepositoryFacts } from './repository-facts';
import { type Origin, originOf } from './schema-origin';
import { type ChangelogSetup, type InitArguments, namesSchema, type Target } from './target';

export interface Choice<T> {
  readonly value: T;
  readonly why: string;
}

/** All that `init` decides. Each is printed with its reason. */
export interface Choices {
  /** Left out for an owner that has no `documents`, since nothing else was in question. */
  readonly role?: Choice<ChangelogSetup['role']>;
  readonly output: Choice<string>;
  readonly writeOn: Choice<ChangelogSetup['writeOn']>;
  /** Only where the output needs its own. */
  readonly schema?: Choice<unknown>;
  readonly documents?: Choice<unknown>;
  /** For the config's root. */
  readonly ignoreNoDocuments?: Choice<true>;
}

/** The choices, and what keeps them from being carried out. */
export interface Decision {
  readonly choices: Choices;
  readonly doubt?: string;
  /** All that the output gets, of its own or from the root. */
  readonly documents: unknown;
}

const asked = <T>(value: T): Choice<T> => ({ value, why: 'as you asked' });

const distinct = (values: readonly unknown[]): unknown[] =>
  values.filter(
    (value, index) => value !== undefined && values.findIndex((other) => isDeepStrictEqual(other, value)) === index,
  );

function chooseOutput(taken: readonly string[], { releaseTool }: RepositoryFacts, project?: string): Choice<string> {
  const isTaken = (name: string): boolean => taken.some((other) => other.toLowerCase() === name.toLowerCase());
  if (!isTaken('CHANGELOG.md') && !releaseTool) return { value: 'CHANGELOG.md', why: 'no other tool writes it' };
  const why = releaseTool ? `${releaseTool} keeps CHANGELOG.md` : 'CHANGELOG.md exists already';
  const suffix = project !== undefined && isTaken('SCHEMA-CHANGELOG.md') ? `.${project.replace(/[^\w.-]+/g, '-')}` : '';
  return { value: `SCHEMA-CHANGELOG${suffix}.md`, why };
}

function chooseRole(origin: Origin, hasDocuments: boolean): Choices['role'] {
  if (!hasDocuments) return undefined;
  if (origin === 'files')
    return { value: 'owner', why: "the schema seems to be your own; if it is someone else's, use --role client" };
  const source = origin === 'url' ? 'a URL' : 'an installed package';
  return { value: 'client', why: `there are documents, and the schema comes from ${source}` };
}

function chooseWriteOn({ hasRemote }: RepositoryFacts, isClient: boolean, origin: Origin): Choices['writeOn'] {
  if (isClient && origin !== 'url')
    return { value: 'change', why: 'the schema is in files, so the commit that updates them can bring the entry' };
  if (!hasRemote) return { value: 'change', why: 'there is no remote, so each change can get its entry at once' };
  const gain = isClient
    ? 'an API that moves then changes no file on your branches'
    : 'branches then never conflict in the changelog';
  return { value: 'release', why: `there is a remote, and ${gain}` };
}

const rootValue = (data: unknown, { path, codegenPath }: Target, key: string): unknown =>
  valueAt(data, [...(codegenPath ?? path), key]) ?? valueAt(data, [...path, key]);

function joinDocuments(lists: readonly unknown[]): unknown {
  const [first, ...others] = distinct(lists);
  if (others.length === 0) return first;
  // A name in code may stand for one pointer or for a list.
  const itemsOf = (list: unknown): readonly unknown[] =>
    list instanceof Expression ? [new Expression(`...[${list.source}].flat()`)] : asList(list);
  return distinct([first, ...others].flatMap(itemsOf));
}

/** The `schema` and `documents` that our output needs, because the root has none. */
function choosePointers(
  data: unknown,
  target: Target,
  given: string | undefined,
): Pick<Choices, 'schema' | 'documents'> & { doubt?: string } {
  const { path, codegenPath } = target;
  const atRoot = (key: string): unknown => rootValue(data, target, key);
  const generates = codegenPath && atRoot('generates');
  const siblings = Object.values(isMapping(generates) ? generates : {}).map(outputEntry);
  const documentsFor = (schema: unknown): Pick<Choices, 'documents'> => {
    const users = siblings.filter((sibling) => isDeepStrictEqual(asList(sibling.schema), asList(schema)));
    const value =
      (atRoot('documents') ?? atRoot(UNKNOWN_KEYS))
        ? undefined
        : joinDocuments(users.map(({ documents }) => documents));
    return value === undefined ? {} : { documents: { value, why: 'those of the other outputs, as the root has none' } };
  };
  const rootSchema = atRoot('schema');
  if (rootSchema !== undefined) {
    if (given === undefined || namesSchema(rootSchema, given)) return documentsFor(undefined);
    return { doubt: 'It names another schema, which every output gets. Leave out the argument to gate that one.' };
  }
  const schemas = distinct(siblings.map(({ schema }) => schema && asList(schema)));
  if (given !== undefined)
    return { schema: asked(given), ...documentsFor(schemas.find((schema) => namesSchema(schema, given)) ?? given) };
  if (schemas.length === 1) {
    const value = siblings.find(({ schema }) => schema)?.schema;
    return { schema: { value, why: 'that of the other outputs, as the root has none' }, ...documentsFor(value) };
  }
  if (schemas.length === 0 && (atRoot(UNKNOWN_KEYS) || !isMapping(valueAt(data, path)))) return {};
  const cause = schemas.length === 0 ? 'It names no schema' : 'Its outputs have different schemas';
  return { schema: asked('SCHEMA'), doubt: `${cause}. Name the one to gate, as in \`init schema.graphql\`.` };
}

/** `taken`: the names of the files beside which the changelog will stand. */
export function decide(
  data: unknown,
  target: Target,
  facts: RepositoryFacts,
  taken: readonly string[],
  args: InitArguments,
): Decision {
  const { doubt, ...pointers } = choosePointers(data, target, args.schema);
  const output = args.output === undefined ? chooseOutput(taken, facts, target.project) : asked(args.output);
  const origin = originOf(pointers.schema?.value ?? rootValue(data, target, 'schema'));
  const documents = pointers.documents?.value ?? rootValue(data, target, 'documents');
  const role = args.role === undefined ? chooseRole(origin, asList(documents).length > 0) : asked(args.role);
  const writeOn =
    args.writeOn === undefined ? chooseWriteOn(facts, role?.value === 'client', origin) : asked(args.writeOn);
  const isGenerated = valueAt(data, [...(target.codegenPath ?? []), 'generates', output.value]) !== undefined;
  const isTaken = isGenerated || (args.output === undefined && taken.includes(output.value));
  return {
    choices: { ...(role && { role }), output, writeOn, ...pointers },
    documents,
    doubt: doubt ?? (isTaken ? `${output.value} is in use. Name another file with --output.` : undefined),
  };
}

/** The choices as one key, under the deepest mapping on its way that the config has. */
export function additionOf({ data, preset }: ConfigText, target: Target, choices: Choices): Addition {
  const { role, output, writeOn, schema, documents } = choices;
  const options = {
    ...(role?.value === 'client' && { role: role.value }),
    ...(writeOn.value === 'release' && { writeOn: writeOn.value }),
  };
  const entry = {
    ...(schema && { schema: schema.value }),
    ...(documents && { documents: documents.value }),
    preset,
    ...(Object.keys(options).length > 0 && { presetConfig: options }),
  };
  const [keys, value] = target.codegenPath
    ? [[...target.codegenPath, 'generates', output.value], entry]
    : [[...target.path, 'extensions', 'changelog'], { output: output.value, ...options }];
  const missing = keys.findIndex((_, index) => valueAt(data, keys.slice(0, index + 1)) === undefined);
  const depth = missing < 0 ? keys.length - 1 : missing;
  return { path: keys.slice(0, depth), key: keys[depth] ?? '', value: nestedIn(keys.slice(depth + 1), value) };
}
