import { defineConfig } from '@playwright/test';

export default defineConfig({
  projects: [
    { name: 'browser', testDir: 'tests/browser' },
    { name: 'benchmarks', testDir: 'tests/benchmarks', testMatch: '*.bench.js' },
  ],
  // The tests share the processor with the line that they watch.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 10_000 },
  forbidOnly: true,
  reporter: 'list',
});
