import type { FieldDefinitionNode, ObjectTypeDefinitionNode } from 'graphql';
import { getOrCreate, groupBy } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { graphql } from '../../support/lazy';
import { asWritten } from '../model/normalize-value';
import { printDefinition } from '../model/print';
import type { Definition, Member, SourceDefinition } from '../model/schema';
import { memberFromNode } from './from-document';

// Codegen's options for merging files, with the meaning that graphql-tools gives them. They are applied to the parsed
// definitions before those are merged, so that the current schema and a baseline are treated alike.

export const MERGE_OPTIONS = ['onFieldTypeConflict', 'ignoreFieldConflicts', 'exclusions'] as const;

type MergeOptions = Readonly<Record<string, unknown>>;

type OnFieldTypeConflict = (
  existing: FieldDefinitionNode,
  other: FieldDefinitionNode,
  type: ObjectTypeDefinitionNode,
  throwOnConflict: unknown,
) => FieldDefinitionNode | undefined;

interface WrittenField {
  readonly part: SourceDefinition;
  readonly member: Member;
}

export const hasMergeOptions = (options: MergeOptions): boolean => MERGE_OPTIONS.some((key) => options[key]);

const hasFields = ({ kind }: Definition): boolean => kind === 'object' || kind === 'interface' || kind === 'input';

/** The syntax tree of the type, with this field alone. */
function typeNodeOf({ part, member }: WrittenField): ObjectTypeDefinitionNode {
  const { parse, Source } = graphql();
  const text = printDefinition(asWritten({ definitions: new Map() }), { ...part.definition, members: [member] });
  return parse(new Source(text, part.source?.file)).definitions[0] as ObjectTypeDefinitionNode;
}

/** What the user's `onFieldTypeConflict` makes of two definitions of a field. Undefined if it does not choose. */
function chosenField(existing: WrittenField, other: WrittenField, options: MergeOptions): Member | undefined {
  if (typeof options.onFieldTypeConflict !== 'function') return undefined;
  const choose = options.onFieldTypeConflict as OnFieldTypeConflict;
  const fieldOf = (type: ObjectTypeDefinitionNode): FieldDefinitionNode => type.fields?.[0] as FieldDefinitionNode;
  const type = typeNodeOf(other);
  try {
    const chosen = choose(fieldOf(typeNodeOf(existing)), fieldOf(type), type, options.throwOnConflict);
    return chosen ? memberFromNode(chosen) : undefined;
  } catch (error) {
    throw new InputError(
      `\`onFieldTypeConflict\` fails on ${type.name.value}.${other.member.name}: ${messageOf(error)}`,
      'Correct it, or make the two definitions agree.',
    );
  }
}

/** The type, default and arguments that a repeated field ends up with. Undefined if a conflict remains. */
function settle(fields: readonly WrittenField[], options: MergeOptions): Member | undefined {
  let [settled] = fields as [WrittenField];
  for (const other of fields.slice(1)) {
    const isSameType = settled.member.type === other.member.type;
    const chosen = chosenField(settled, other, options) ?? (isSameType ? settled.member : undefined);
    if (!chosen) return undefined;
    const [weaker, stronger] = options.reverseArguments ? [other, settled] : [settled, other];
    const args = new Map([...weaker.member.args, ...stronger.member.args].map((each) => [each.name, each]));
    settled = { part: other.part, member: { ...chosen, args: [...args.values()] } };
  }
  return settled.member;
}

/** The definitions and extensions of one type, rewritten so that they agree. */
function reconcile(parts: readonly SourceDefinition[], options: MergeOptions): SourceDefinition[] {
  const fields = groupBy(
    parts.flatMap((part) => part.definition.members.map((member) => ({ part, member }))),
    ({ member }) => member.name,
  );
  const settled = new Map<string, Member | undefined>();
  return parts.map((part) => {
    const members = part.definition.members.flatMap((member): Member | [] => {
      const repeats = fields.get(member.name) ?? [];
      if (isExcluded(`${part.definition.name}.${member.name}`, options)) return [];
      if (repeats.length === 1) return member;
      if (options.ignoreFieldConflicts) return repeats.at(-1)?.part === part ? member : [];
      const winner = getOrCreate(settled, member.name, () => settle(repeats, options));
      if (!winner) return member;
      // Each argument keeps its own place in the file.
      const args = member.args.map((own) => {
        const { type, defaultValue } = winner.args.find(({ name }) => name === own.name) ?? own;
        return { ...own, type, defaultValue };
      });
      return { ...member, type: winner.type, defaultValue: winner.defaultValue, args };
    });
    return { ...part, definition: { ...part.definition, members }, length: undefined };
  });
}

function isExcluded(pattern: string, { exclusions }: MergeOptions): boolean {
  return Array.isArray(exclusions) && exclusions.includes(pattern);
}

/**
 * What becomes of each definition under the options: itself, a rewritten one, or nothing. `parts` are in the order in
 * which codegen merges them.
 */
export function mergeOptionsApplier(
  parts: readonly SourceDefinition[],
  options: MergeOptions,
): (part: SourceDefinition) => SourceDefinition | [] {
  const rewritten = new Map<SourceDefinition, SourceDefinition | undefined>();
  const withFields = parts.filter(({ definition }) => hasFields(definition));
  for (const group of groupBy(withFields, ({ definition }) => definition.name).values()) {
    // graphql-tools looks at a type's fields only where it has two definitions to merge.
    if (group.length > 1) reconcile(group, options).forEach((part, at) => rewritten.set(group[at] ?? part, part));
  }
  return (part) => {
    const { name } = part.definition;
    return isExcluded(name, options) || isExcluded(`${name}.*`, options) ? [] : (rewritten.get(part) ?? part);
  };
}
