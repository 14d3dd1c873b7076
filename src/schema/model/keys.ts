import type { AppliedDirective } from './schema';
import { fieldText } from './value';

/** Other tools have a `@key` too, but not with a field set. */
export const isKey = ({ name, args }: AppliedDirective): boolean =>
  name === '@key' && fieldText(args, 'fields') !== undefined;

export const isResolvable = ({ args }: AppliedDirective): boolean => fieldText(args, 'resolvable') !== 'false';
