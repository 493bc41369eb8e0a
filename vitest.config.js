import { availableParallelism } from 'node:os';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { aliases } from './spec/support/aliases.js';
import { launchOptions } from './spec/support/chromium.js';

const BROWSER = 'spec/**/*.browser.spec.{ts,tsx}';
const BUILT = 'spec/{package,examples}/*.spec.ts';
const SLOW = 'spec/**/*.slow.*';
const REPORTS = 'spec/support/reports.ts';
const LEAKS = 'spec/support/leaks.ts';

const LIBRARIES = ['@jridgewell/trace-mapping', 'eventsource-parser', 'idb', 'tinykeys'];

const project = (test) => ({
  plugins: [vue(), svelte({ configFile: false })],
  resolve: { alias: aliases },
  esbuild: { target: 'es2022', jsx: 'automatic' },
  // Found in mid-run, these would reload the page.
  optimizeDeps: {
    include: [
      'react/jsx-dev-runtime',
      'svelte/legacy',
      'svelte/store',
      'svelte/reactivity',
      'react-dom/server',
      'fast-check',
      ...LIBRARIES,
    ],
  },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 10_000 } },
    setupFiles: [LEAKS, REPORTS],
    execArgv: ['--expose-gc'],
    ...test,
    exclude: [...(test.exclude ?? []), '**/node_modules', ...(process.env.BELFRY_SLOW ? [] : [SLOW])],
  },
});

export default defineConfig({
  test: {
    // Vitest leaves a core free, which on two halves the speed. CI can wait, and gives that core to browsers and servers.
    maxWorkers: process.env.CI ? undefined : Math.max(2, availableParallelism() - 1),
    projects: [
      project({ name: 'node', include: ['spec/**/*.spec.ts'], exclude: [BROWSER, BUILT] }),
      project({ name: 'package', include: [BUILT], globalSetup: 'spec/package/install.js' }),
      // Tracking takes raises off their fast path, so the core runs once more without it.
      project({
        name: 'untracked',
        include: ['spec/{lifetime,stream,emitter,operators,state}/*.spec.ts'],
        setupFiles: [REPORTS],
      }),
      project({
        name: 'chromium',
        include: [BROWSER],
        globalSetup: 'spec/socket/browser-server.js',
        browser: {
          enabled: true,
          headless: true,
          screenshotFailures: false,
          api: { host: '127.0.0.1' },
          provider: playwright({ launchOptions: await launchOptions() }),
          instances: [{ browser: 'chromium' }],
        },
      }),
    ],
  },
});
