import { asList } from '../../support/collections';
import { Expression, isMapping, UNKNOWN_KEYS, valueAt } from './config-text';

// What a config's text tells of whose API it names. The config is not run for this.

export type Origin = 'url' | 'package' | 'files';

/** A name such as `API_URL` or `endpoint`, in code or in a `${…}`. */
const NAMES_ADDRESS = /https?:\/\/|(url|uri|endpoint)(?![a-z])/i;

function originOfPointer(pointer: unknown): Origin {
  if (isMapping(pointer)) {
    // A computed key is an address with its headers.
    const isAddress = (key: string): boolean =>
      key === UNKNOWN_KEYS || valueAt(pointer, [key, 'headers']) !== undefined;
    return Object.keys(pointer).some(isAddress) ? 'url' : originOf(Object.keys(pointer));
  }
  const isCode = pointer instanceof Expression;
  const text = isCode ? pointer.source : String(pointer);
  if (/\bnode_modules\b|\b(require|meta)\.resolve\(\s*['"`][^./]/.test(text)) return 'package';
  const isComputed = isCode || text.startsWith('${');
  return /^(https?:\/\/|github:)/i.test(text) || (isComputed && NAMES_ADDRESS.test(text)) ? 'url' : 'files';
}

/** A client may add files of its own to the API's schema, so the furthest origin counts. */
export function originOf(schema: unknown): Origin {
  const origins = asList(schema).map(originOfPointer);
  return origins.includes('url') ? 'url' : origins.includes('package') ? 'package' : 'files';
}
