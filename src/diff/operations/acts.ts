import { memberAt } from '../../schema/model/coordinate';
import { roleOf } from '../../schema/model/nouns';
import { abstractTypesOf } from '../../schema/model/relations';
import { isRequired, type Schema } from '../../schema/model/schema';
import type { Finding } from '../compare/finding';
import type { Judged } from '../evidence/verdict';

// Each change is filed under the acts by which an operation meets it, such as `call User.name`.
// The walk over an operation then looks up each act that it performs.

function actsOnInput(holders: readonly string[], { rule, path, was, now }: Finding): string[] {
  const input = memberAt(path);
  const acts = (verb: string): string[] => holders.map((holder) => `${verb} ${holder} ${input?.name}`);
  if (rule.startsWith('required-')) return holders.map((holder) => `call ${holder}`);
  if (rule.startsWith('default-')) return acts('omit');
  const becameRequired = rule.endsWith('type-changed') && input !== undefined && isRequired(input);
  // Where the type only gains its outer `!`, what is given and cannot be null is as good as before.
  const passing = acts(rule.endsWith('type-changed') && now === `${was}!` ? 'null' : 'pass');
  return becameRequired ? [...passing, ...acts('omit')] : passing;
}

function actsOnDefinition({ rule, coordinate: name, item, path }: Finding): string[] {
  if (path.definition.kind === 'schema') return ['operation'];
  if (rule === 'directive-location-removed') return [`apply ${name} ${item}`];
  if (rule === 'repeatable-removed') return [`repeat ${name}`];
  if (rule === 'union-member-added') return [`receive ${name}`];
  if (rule === 'implementation-added') return [`receive ${item}`];
  if (rule === 'union-member-removed') return [`spread ${item} ${name}`];
  if (rule === 'implementation-removed') return [`spread ${name} ${item}`];
  return [`call ${name}`, `receive ${name}`, `name ${name}`];
}

export function actsThatMeet(finding: Judged, before: Schema): string[] {
  const { rule, path } = finding;
  const { definition, member } = path;
  const { name } = definition;
  // A request that selects an interface's field runs the field of each object behind it.
  // Only its type is the interface's own to promise.
  const owners = rule === 'field-type-changed' ? [name] : [name, ...abstractTypesOf(before, name)];
  const fields = owners.map((owner) => `${owner}.${member?.name}`);
  switch (roleOf(path)) {
    case undefined:
      return actsOnDefinition(finding);
    case 'root':
      return [`operation ${member?.name}`];
    case 'field':
      return fields.map((field) => `call ${field}`);
    case 'enum value':
      return rule === 'enum-value-added' ? [`receive ${name}`] : [`receive ${name}`, `pass ${name} ${member?.name}`];
    default:
      return actsOnInput(path.argument ? fields : [name], finding);
  }
}
