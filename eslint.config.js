import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['dist', 'target', 'test-results'] },
  js.configs.recommended,
  { files: ['public/boot.js', 'public/shelf.js'], languageOptions: { globals: globals.browser } },
  { files: ['public/service-worker.js'], languageOptions: { globals: globals.serviceworker } },
  { files: ['public/worker.js'], languageOptions: { globals: globals.worker } },
  { files: ['*.js', 'scripts/**'], languageOptions: { globals: globals.node } },
  // Tests run in Node, and hand functions to the page.
  { files: ['tests/**'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
