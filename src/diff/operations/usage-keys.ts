import { memberAt } from '../../schema/model/coordinate';
import { roleOf } from '../../schema/model/nouns';
import { abstractTypesOf } from '../../schema/model/relations';
import { isRequired, type Schema } from '../../schema/model/schema';
import type { RawChange } from '../compare/raw-change';
import { addsRequiredInput, isAbout, isRetyping } from '../compare/traits';
import type { ClassifiedChange } from '../evidence/verdict';

// A usage key names one thing that an operation does with a schema. Each change is indexed under the keys that it
// affects, and the walk over an operation looks up the key of everything that it does.
//
//   operation [query]      is any operation, or one of this type
//   call User.name         selects the field; also `call @dir` for a directive and `call Type` for a literal
//   name User              has a selection set on the type
//   receive Role           selects a field that returns the type
//   spread User Node       has a fragment that relies on the first type belonging to the second
//   pass User.posts first  passes the argument; also `pass Type name` for an input field or enum value
//   omit User.posts first  leaves the argument or input field out
//   null User.posts first  passes null for it
//   apply @dir FIELD       applies the directive at this location
//   repeat @dir            applies the directive more than once in one place

function keysForInput(holders: readonly string[], change: RawChange): string[] {
  const { path, was, now } = change;
  const input = memberAt(path);
  const keys = (verb: string): string[] => holders.map((holder) => `${verb} ${holder} ${input?.name}`);
  if (addsRequiredInput(change)) return holders.map((holder) => `call ${holder}`);
  if (isAbout(change, 'default')) return keys('omit');
  const becameRequired = isRetyping(change) && input !== undefined && isRequired(input);
  // If `T` only became `T!`, a request that passes a non-null value is not affected.
  const passing = keys(isRetyping(change) && now === `${was}!` ? 'null' : 'pass');
  return becameRequired ? [...passing, ...keys('omit')] : passing;
}

function keysForDefinition({ rule, coordinate: name, item, path }: RawChange): string[] {
  if (path.definition.kind === 'schema') return ['operation'];
  if (rule === 'directive-location-removed') return [`apply ${name} ${item}`];
  if (rule === 'repeatable-removed') return [`repeat ${name}`];
  if (rule === 'union-member-added') return [`receive ${name}`];
  if (rule === 'implementation-added') return [`receive ${item}`];
  if (rule === 'union-member-removed') return [`spread ${item} ${name}`];
  if (rule === 'implementation-removed') return [`spread ${name} ${item}`];
  return [`call ${name}`, `receive ${name}`, `name ${name}`];
}

export function usageKeysOf(change: ClassifiedChange, before: Schema): string[] {
  const { rule, path } = change;
  const { definition, member } = path;
  const { name } = definition;
  // A request that selects an interface's field runs that field on each implementing object, so their changes affect it
  // too. A type change is the exception: the request relies only on the type that the interface declares.
  const owners = rule === 'field-type-changed' ? [name] : [name, ...abstractTypesOf(before, name)];
  const fields = owners.map((owner) => `${owner}.${member?.name}`);
  switch (roleOf(path)) {
    case undefined:
      return keysForDefinition(change);
    case 'root':
      return [`operation ${member?.name}`];
    case 'field':
      return fields.map((field) => `call ${field}`);
    case 'enum value':
      return rule === 'enum-value-added' ? [`receive ${name}`] : [`receive ${name}`, `pass ${name} ${member?.name}`];
    default:
      return keysForInput(path.argument ? fields : [name], change);
  }
}
