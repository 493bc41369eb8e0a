import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { aliases } from './spec/support/aliases.js';
import { launchOptions } from './spec/support/chromium.js';

const BROWSER = ['spec/**/*.browser.spec.{ts,tsx}'];

export default defineConfig({
  resolve: { alias: aliases },
  esbuild: { target: 'es2022' },
  test: {
    testTimeout: 60_000,
    hookTimeout: 180_000,
    setupFiles: ['spec/support/reports.ts'],
    projects: [
      {
        extends: true,
        test: { name: 'node', include: ['spec/**/*.spec.ts'], exclude: BROWSER, execArgv: ['--expose-gc'] },
      },
      {
        extends: true,
        test: {
          name: 'chromium',
          include: BROWSER,
          globalSetup: 'spec/socket/browser-server.js',
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            api: { host: '127.0.0.1' },
            provider: playwright({ launchOptions: await launchOptions() }),
            instances: [{ browser: 'chromium' }],
          },
        },
      },
    ],
  },
});
