import { addsRequiredInput, isAddition, isNewDeprecation, removesElement } from '../../diff/compare/traits';
import { type Evidence, gatherEvidence } from '../../diff/evidence/verdict';
import type { GatedChange } from '../../gate/gate';
import { SEVERITY } from '../../gate/levels';
import { fieldsOf } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isList, namedType } from '../../schema/model/type-ref';
import { type Fields, fieldValue, type Value } from '../../schema/model/value';
import { groupBy, once } from '../../support/collections';
import { listPhrases, type Phrase, quote, say, words } from '../../support/phrase';
import { sectionOf } from '../sections';
import type { OutlineItem, UnclaimedChanges } from './item';
import { customReason } from './shared-phrases';

const POSITION = /^(offset|skip|start|page|page_?(number|num|no|index))$/i;
const SIZE = /^(first|limit|take|count|size|per_?page|page_?size)$/i;
const CURSOR = /^(after|cursor|starting_?after)$/i;
const BACKWARDS = /^(last|before)$/i;

const isPagingArgument = (name: string): boolean => [POSITION, SIZE, CURSOR, BACKWARDS].some((role) => role.test(name));

function isConnection(schema: Schema, type: string): boolean {
  const has = (field: string): boolean => findField(schema, namedType(type), field) !== undefined;
  return !isList(type) && (has('edges') || has('nodes')) && (has('pageInfo') || /Connection!?$/.test(type));
}

/** What to select in a value of this type, reaching through a connection to its nodes. */
function selectionIn(schema: Schema, type: string, depth = 0): string | undefined {
  const name = namedType(type);
  if (!isComposite(kindOf(schema, name))) return undefined;
  const inside = (owner: string, field: string): string | undefined => {
    const found = findField(schema, owner, field);
    const selection = found && selectionIn(schema, found.type, depth + 1);
    return found && (selection ? `${field} { ${selection} }` : field);
  };
  if (depth === 0 && isConnection(schema, type)) {
    const node = inside(namedType(findField(schema, name, 'edges')?.type ?? ''), 'node');
    const pageInfo = namedType(findField(schema, name, 'pageInfo')?.type ?? '');
    const paging = ['endCursor', 'hasNextPage'].filter((field) => findField(schema, pageInfo, field)).join(' ');
    return [node ? `edges { ${node} }` : (inside(name, 'nodes') ?? '__typename'), paging && `pageInfo { ${paging} }`]
      .filter(Boolean)
      .join(' ');
  }
  const leaves = fieldsOf(schema, name).filter(
    (field) => field.args.length === 0 && !isComposite(kindOf(schema, namedType(field.type))),
  );
  return (findNamed(leaves, 'id') ?? leaves[0])?.name ?? '__typename';
}

/** A value that suits an argument in this role. */
function pagingValue({ samples }: Evidence, { name, type }: Member, role: RegExp): Value | undefined {
  if (type.startsWith('Int')) return { kind: 'number', text: role !== SIZE && /page/i.test(name) ? '2' : '10' };
  return /^(String|ID)!?$/.test(type) ? { kind: 'string', text: 'cursor' } : samples.of(type);
}

function exampleQuery(evidence: Evidence, owner: string, field: Member, roles: readonly RegExp[]): string | undefined {
  const { before: schema, selectionPaths, samples, writer } = evidence;
  const parent = selectionPaths.toType(owner);
  const route = parent && selectionPaths.select(parent, field);
  const paging = roles.flatMap((role): Fields => {
    const argument = field.args.find(
      ({ name, deprecation }) => role.test(name) && (deprecation === undefined || roles.includes(POSITION)),
    );
    const value = argument && pagingValue(evidence, argument, role);
    return argument && value ? [[argument.name, value]] : [];
  });
  const others = (samples.forRequired(field.args) ?? []).filter(([name]) => fieldValue(paging, name) === undefined);
  const selection = route && writer.printLastField(route, [...others, ...paging], selectionIn(schema, field.type));
  return parent && selection && writer.select(parent, selection).operation;
}

function describeArguments(changes: readonly GatedChange[]): Phrase {
  const nameOf = (change: GatedChange): Phrase => {
    const { coordinate, level, path, now } = change;
    const reason = isNewDeprecation(change) ? customReason(now)?.replace(/\.$/, '') : undefined;
    const note = reason ? say` (${quote(reason)})` : addsRequiredInput(change) ? say` (required)` : [];
    return say`${level === 'breaking' ? coordinate : path.argument?.name}${note}`;
  };
  const named = (keeps: (change: GatedChange) => boolean, verb: string): Phrase => {
    const names = changes.filter((change) => change.path.argument && keeps(change)).map(nameOf);
    return names.length === 0 ? [] : say` ${words(verb)}: ${listPhrases(names)}.`;
  };
  return [
    ...named(({ after }) => !after, 'Removed'),
    ...named(isNewDeprecation, 'Deprecated'),
    ...named(({ before }) => !before, 'New'),
  ];
}

/** A list that becomes a connection, or offsets that give way to cursors: one line, with a query before and after. */
export function claimPagination(unclaimed: UnclaimedChanges, before: Schema, after: Schema): OutlineItem[] {
  const [old, current] = [once(() => gatherEvidence(before, before)), once(() => gatherEvidence(after, after))];
  const isAboutPaging = (change: GatedChange): boolean =>
    change.path.argument
      ? isPagingArgument(change.path.argument.name) &&
        (isAddition(change) || removesElement(change) || isNewDeprecation(change))
      : change.rule === 'field-type-changed';
  const items: OutlineItem[] = [];
  const fieldOf = ({ path }: GatedChange): string => `${path.definition.name}.${path.member?.name}`;
  for (const [coordinate, named] of groupBy(unclaimed.list(isAboutPaging), fieldOf)) {
    const [owner = '', name = ''] = coordinate.split('.');
    const [was, now] = [findField(before, owner, name), findField(after, owner, name)];
    if (!was || !now) continue;
    const becameConnection = isList(was.type) && isConnection(after, now.type);
    const dropsOffsets = named.some((change) => change.before && POSITION.test(change.path.argument?.name ?? ''));
    if (!becameConnection && !(dropsOffsets && now.args.some((argument) => CURSOR.test(argument.name)))) continue;

    unclaimed.claim(named);
    const usesPosition = was.args.some((argument) => POSITION.test(argument.name));
    const queries = [
      exampleQuery(old(), owner, was, [SIZE, POSITION]),
      exampleQuery(current(), owner, now, usesPosition ? [SIZE, CURSOR] : [SIZE]),
    ];
    const retyped = was.type === now.type ? [] : say`, and returns ${now.type} instead of ${was.type}`;
    const example = queries.every(Boolean) ? say` Before: ${queries[0]}. After: ${queries[1]}.` : [];
    const what = words(becameConnection ? 'is now a Relay connection' : 'now pages with cursors');
    const worst = named.reduce((a, b) =>
      SEVERITY[b.level] > SEVERITY[a.level] || (a.level === 'safe' && b.before) ? b : a,
    );
    const phrase = say`Field ${coordinate} ${what}${retyped}.${example}${describeArguments(named)}`;
    items.push({ section: sectionOf(worst), phrase, named });
  }
  return items;
}
