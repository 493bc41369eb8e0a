import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const { env, platform, arch } = process;
const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome', 'chrome.exe'];
const QUIET = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

function installed() {
  const onPath = (env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const mac = ['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
    ['Google Chrome', 'Chromium'].map((name) => join(folder, `${name}.app/Contents/MacOS`, name)),
  );
  const windows = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA]
    .filter(Boolean)
    .map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe'));
  return [...onPath, '/opt/google/chrome/chrome', '/snap/bin/chromium', ...mac, ...windows].find(existsSync);
}

async function bundled() {
  if (platform !== 'linux' || arch !== 'x64') {
    throw new Error('The browser tests need Chrome or Chromium: install one, or set CHROME_BIN to its path.');
  }
  // This makes the package unpack its own shared libraries too, which a bare machine lacks.
  env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const { default: chromium } = await import('@sparticuz/chromium');
  return chromium.executablePath();
}

/** Playwright's launch options for the Chromium of this machine. */
export async function launchOptions() {
  const chosen = env.CHROME_BIN || env.CHROME_PATH || env.CHROMIUM_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`No browser at ${chosen}: correct or unset CHROME_BIN.`);
  return { executablePath: chosen || installed() || (await bundled()), args: QUIET };
}
