import { expect, test } from 'vitest';
import { RULE_IDS, RULES } from '../../src/diff/compare/rules';
import {
  addsRequiredInput,
  affectsValidation,
  exampleOf,
  isAddition,
  isDocumentationChange,
  isRetyping,
  removesElement,
  traitsOf,
} from '../../src/diff/compare/traits';
import { diffSchemas } from '../../src/library';

const rulesWhere = (question) => RULE_IDS.filter((rule) => question({ rule }));

test.each(rulesWhere((change) => traitsOf(change).action === 'removes'))('undoing %s adds its target', (rule) => {
  const [before, after] = exampleOf(rule);
  const undone = diffSchemas(after, before).changes.map(traitsOf);
  // One rule covers all that strengthens `@semanticNonNull`.
  const action = rule === 'semantic-non-null-removed' ? 'edits' : 'adds';
  expect(undone).toContainEqual({ action, target: RULES[rule].traits.target });
});

test('the families of rules', () => {
  expect(rulesWhere(isAddition)).toEqual([
    'type-added',
    'root-added',
    'field-added',
    'argument-added',
    'required-argument-added',
    'input-field-added',
    'required-input-field-added',
    'enum-value-added',
    'union-member-added',
    'implementation-added',
    'directive-added',
  ]);
  expect(rulesWhere(removesElement)).toEqual([
    'type-removed',
    'root-removed',
    'field-removed',
    'argument-removed',
    'input-field-removed',
    'enum-value-removed',
    'directive-removed',
  ]);
  expect(rulesWhere(addsRequiredInput)).toEqual(['required-argument-added', 'required-input-field-added']);
  expect(rulesWhere(isRetyping)).toEqual([
    'root-changed',
    'field-type-changed',
    'argument-type-changed',
    'input-field-type-changed',
  ]);
});

test('documentation never affects validation, and is safe unless it shortens a promise', () => {
  const rules = rulesWhere(isDocumentationChange);
  expect(rules.filter((rule) => affectsValidation({ rule }))).toEqual([]);
  expect(rules.filter((rule) => RULES[rule].level !== 'safe')).toEqual(['removal-advanced']);
});
