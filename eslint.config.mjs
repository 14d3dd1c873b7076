import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const RULE_ID = ':matches(Identifier[name="rule"], MemberExpression[computed=false][property.name="rule"])';

export default defineConfig(
  { ignores: ['dist', '.example'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts', 'fixtures/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['test/**/*.unit.test.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/helpers/(built-package|project|team|generate|simulation)$',
              message: 'A unit test runs without a build. Move this test to a file that does not end in .unit.test.ts.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          // rule.endsWith('-removed')
          `MemberExpression > ${RULE_ID}.object`,
          // /-removed$/.test(rule)
          `CallExpression[callee.property.name=/^(test|exec)$/] > ${RULE_ID}.arguments`,
          // The same under another name, or on a change's id, which starts with its rule.
          'Literal[regex.pattern=/-\\(?(added|removed|changed)/]',
          'CallExpression[callee.property.name=/^(startsWith|endsWith|includes)$/] > Literal[value=/-(added|removed|changed)/]',
        ].map((selector) => ({
          selector,
          message: "Do not read the spelling of a rule's id. Ask its traits, with src/diff/compare/traits.ts.",
        })),
      ],
    },
  },
);
