import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { aliases } from '../../support/aliases.js';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
/** The first release that had `belfry/tabs`. */
const RELEASE = 'e51852d';

/** False in a shallow clone, and in a copy without git's history. */
export const hasRelease = () => spawnSync('git', ['cat-file', '-e', RELEASE], { cwd: ROOT }).status === 0;

/** An esbuild plugin that leads Belfry's entry points to their sources. `relocate` may change an entry's path. */
export const fromSource = (relocate = (path) => path) => ({
  name: 'belfry',
  setup: ({ onResolve }) =>
    aliases.forEach(({ find, replacement }) =>
      onResolve({ filter: find }, ({ path }) => ({ path: relocate(replacement, path) })),
    ),
});

async function bundle(plugin) {
  const entryPoints = [fileURLToPath(new URL('app.js', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false, plugins: [plugin] });
  return outputFiles[0].text;
}

/** Returns the script of app.js, with today's Belfry. */
export const bundleApp = () => bundle(fromSource());

/**
 * Returns the script of app.js, with the tabs, sockets and hubs of the release. Their sources come from git, and need no
 * build of their own. The main entry stays today's, because the release's needs a package that is no longer installed.
 */
export function bundleReleasedApp() {
  const folder = `${ROOT}.cache/release-${RELEASE}/`;
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASE, 'src'], { cwd: ROOT, maxBuffer: 2 ** 26 });
  execFileSync('tar', ['-x', '-C', folder], { input });
  return bundle(fromSource((path, entry) => (entry === 'belfry' ? path : path.replace(ROOT, folder))));
}
