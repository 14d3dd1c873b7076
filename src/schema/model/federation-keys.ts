import type { AppliedDirective, Definition } from './schema';
import { fieldText } from './value';

/** Whether this is federation's `@key(fields:)`. Other tools have a `@key` too, but without a field set. */
export const isKey = ({ name, args }: AppliedDirective): boolean =>
  name === '@key' && fieldText(args, 'fields') !== undefined;

export const isResolvable = ({ args }: AppliedDirective): boolean => fieldText(args, 'resolvable') !== 'false';

export const hasResolvableKey = ({ directives }: Definition): boolean => directives.filter(isKey).some(isResolvable);
