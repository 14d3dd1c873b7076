import { parse } from 'graphql';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { query } from './text';
import { modelOf, TODAY } from './traffic';

/** A list gives the fields of `Query`, and a text is SDL. */
export const schemaOf = (given) => modelOf(Array.isArray(given) ? query(...given) : given);
const documentsOf = (texts = []) => texts.map((text) => ({ document: parse(text) }));

/** The policy's options, beside `operations` and `previous` as texts, and `today`, `past` and `traffic`. */
export function contextOf({ operations, previous, today = TODAY, past, traffic, ...options } = {}) {
  const documents = documentsOf(operations);
  return { options: resolvePolicy(options), documents, previousDocuments: documentsOf(previous), today, past, traffic };
}

export const assessed = (before, after, given) => assess(diff(schemaOf(before), schemaOf(after)), contextOf(given));

export const failingIn = ({ changes }) => changes.filter(({ fails }) => fails).map(({ coordinate }) => coordinate);

/** Traffic in which one client sent each of these operations that many times. */
export const trafficOf = (requestsByText) => ({
  basis: 'a month',
  persisted: new Map(),
  operations: Object.entries(requestsByText).map(([text, requests]) => ({
    sent: { query: text },
    clients: [{ name: 'web', requests, lastSeen: TODAY }],
  })),
});
