import { chromium } from 'playwright';
import { afterAll, onTestFinished } from 'vitest';
import { launchOptions } from './chromium';

let browser;
afterAll(() => browser?.close());

/** A page in Chromium, for a test that runs in Node. `logs` has its console output and its uncaught errors. */
export async function openPage() {
  browser ??= await chromium.launch(await launchOptions());
  const page = await browser.newPage();
  const logs = [];
  page.on('console', (message) => logs.push(message.text()));
  page.on('pageerror', (error) => logs.push(`Uncaught ${error}`));
  onTestFinished(() => page.close());
  return { page, logs };
}
