import MarkdownIt from 'markdown-it';
import { createEntry, markerFor } from '../../src/changelog/drafts/entry';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { seeded, seeds } from './random';

export const PIECES = [
  ...[
    '-->',
    '<!--',
    '</details>',
    '<details>',
    '<script>alert(1)</script>',
    '<img src=x>',
    '&lt;',
    '&#60;',
    '`',
    '``',
    '```',
    '`x`',
    '\\',
    '\\`',
  ],
  ...[
    '**b**',
    '_i_',
    '~~s~~',
    '[a](b)',
    '![a](b)',
    '[r]: x',
    '# h',
    '\n## h',
    '\n---\n',
    '\n- x',
    '|a|',
    '$x$',
    '@octocat',
    '#12',
    'https://example.com',
    'www.example.com',
  ],
  ...[
    '\n::error::x',
    '::error::',
    '##[error]',
    '%0A',
    '\u001b[31m',
    '\u009b',
    '\r',
    '\u202e',
    '\u2028',
    '"',
    ' ',
    ' ',
    '\n\n',
    'word',
    '.',
  ],
  ...['{{ 6 * 7 }}', '{{', '}}', '{% if x %}', '{%', '{a}', '{.c}', '{: .c}', '{#id}', '`{{id}}`', '<T>', '`a|b`'],
  ...[':::tip', ':d[x]', ':d', ':smile:', '[[toc]]', '[^1]', '$$', '<<', '--', "'", '\nimport x from "y"', '😀'],
  ...[
    '\n/merge',
    '/close',
    '\n/label ~bug\n',
    '!12',
    'a@b.co',
    'https://example.com:{{port}}/',
    'example.com',
    '\n<!--@include: x-->',
  ],
  '\n<!-- graphql-changelog:end v1 id=0123456789ab -->\n',
];

export const markdown = new MarkdownIt({ html: true, linkify: true });

export function assessmentWith(text) {
  const [one, other] = [JSON.stringify(`A ${text} z`), JSON.stringify(`B ${text} z`)];
  const before = `type Query { gone: Int @deprecated(reason: ${one}) ${one} edited: Int old: Int d(x: String = ${one}): Int @auth(x: ${one}) }`;
  const after = `type Query { ${other} edited: Int old: Int @deprecated(reason: ${one}) ${one} fresh: ID d(x: String = ${other}): Int @auth(x: ${other}) }`;
  const options = { allow: [{ change: 'field-removed:Query.gone', reason: `A ${text} z` }] };
  return assess(diff(schemaFromInput(before, 'a'), schemaFromInput(after, 'b')), {
    options: resolvePolicy(options),
    documents: [],
    today: '2030-01-01',
  });
}

export function entryWith(text) {
  const [assessment, heading] = [assessmentWith(text), { date: '2030-01-01', title: `A ${text} z` }];
  return createEntry(markerFor(assessment, heading), assessment, heading).text;
}

export const hostileTexts = seeds(300).map((seed) => {
  const random = seeded(seed);
  return Array.from({ length: 1 + random.below(6) }, () => random.pick(PIECES)).join('');
});
