import { RULE_IDS } from '../../diff/compare/rules';
import { renderRuleList, renderRuleMarkdown, renderRuleReference, renderRuleText } from '../../report/rule-reference';
import { InputError } from '../../support/errors';
import { didYouMean } from '../../support/strings';
import { PASSED, type RunCommand } from '../command';
import { print } from '../terminal';

export const runExplain: RunCommand = async ([given], flags) => {
  const isMarkdown = flags.choice('format', ['text', 'markdown']) === 'markdown';
  // A change's id starts with its rule, so it may be pasted whole.
  const name = given?.split(':')[0];
  const id = RULE_IDS.find((candidate) => candidate === name);
  if (name !== undefined && !id) throw new InputError(`"${name}" is not a rule. ${didYouMean(name, RULE_IDS)}`);
  if (id) await print(isMarkdown ? renderRuleMarkdown(id) : renderRuleText(id));
  else await print(isMarkdown ? renderRuleReference() : renderRuleList());
  return PASSED;
};
