import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

export default ts.config(
  { ignores: ['dist', 'generated'] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'AssignmentExpression[left.property.name=/^on[a-z]+$/][right.body.type="LogicalExpression"]',
          message: 'A handler that returns false cancels its event; use addEventListener.',
        },
        { selector: 'SpreadElement > ObjectExpression', message: 'Write the members in place.' },
      ],
    },
  },
);
