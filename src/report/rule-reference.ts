import { RULE_IDS, type RuleId, RULES } from '../diff/compare/rules';
import { exampleOf } from '../diff/compare/traits';
import { assess, diff } from '../gate/assess';
import { resolvePolicy } from '../gate/options';
import { schemaFromInput } from '../schema/parse/from-input';
import { type Change, toReport } from './report';

/** The change that a rule's example produces. The example is really run, so the reference cannot go out of date. */
function exampleChange(id: RuleId): Change | undefined {
  const [before, after] = exampleOf(id);
  const schemaDiff = diff(schemaFromInput(before, 'before'), schemaFromInput(after, 'after'));
  return toReport(assess(schemaDiff, { options: resolvePolicy(), documents: [], today: '' })).changes.find(
    ({ rule }) => rule === id,
  );
}

function exampleDiff(id: RuleId): string[] {
  const [before = [], after = []] = exampleOf(id).map((sdl) => sdl.split('\n'));
  const kept = before.map((line) => `${after.includes(line) ? ' ' : '-'} ${line}`);
  return [...kept, ...after.filter((line) => !before.includes(line)).map((line) => `+ ${line}`)];
}

export function renderRuleList(): string {
  const width = Math.max(...RULE_IDS.map((id) => id.length));
  const rows = RULE_IDS.map(
    (id) => `${id.padEnd(width)}  ${RULES[id].level.padEnd(9)}  ${RULES[id].explanation.replace(/(?<=\.) .*/, '')}`,
  );
  return `${rows.join('\n')}\n\nThese are the usual levels; use can change them. For one rule: graphql-changelog explain <rule>\n`;
}

export function renderRuleText(id: RuleId): string {
  const change = exampleChange(id);
  const result = [
    `${change?.level}: ${change?.message}`,
    ...(change?.witness ? [`Witness: ${change.witness.operation}`] : []),
  ];
  const indented = (lines: readonly string[]): string => lines.map((line) => `  ${line}`).join('\n');
  return `${id}\n\n${RULES[id].explanation}\n\nExample:\n${indented(exampleDiff(id))}\n\nResult:\n${indented(result)}\n`;
}

export function renderRuleMarkdown(id: RuleId): string {
  const change = exampleChange(id);
  const witness = change?.witness ? ` Witness: \`${change.witness.operation}\`` : '';
  const example = ['```diff', ...exampleDiff(id), '```'].join('\n');
  return `## ${id}\n\n${RULES[id].explanation}\n\n${example}\n\n**${change?.level}**: ${change?.message}${witness}\n`;
}

export function renderRuleReference(): string {
  const introduction =
    'Each change has one of these rules. The level shown is that of the example; [verdicts](verdicts.md) says how use decides it. ' +
    '`npm run docs` generates this page from the catalogue in `src/diff/compare/rules.ts`.';
  return ['# Rules\n', `${introduction}\n`, ...RULE_IDS.map(renderRuleMarkdown)].join('\n');
}
