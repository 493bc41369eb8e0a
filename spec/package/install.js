import { execSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Installs `specifier` and RxJS into an empty folder outside the checkout. */
export function createApp(specifier) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'belfry-app-')));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  execSync(`npm install --prefer-offline "${specifier(folder)}" rxjs@7.8`, { cwd: folder, stdio: 'pipe' });
  return folder;
}

/** Packing builds the package, so this runs before any test reads `dist`. */
export default function setup({ provide }) {
  let tarball;
  const app = createApp((folder) => {
    const name = execSync(`npm pack --silent --pack-destination "${folder}"`, { encoding: 'utf8' })
      .trim()
      .split('\n')
      .at(-1);
    return (tarball = join(folder, name));
  });
  provide('app', app);
  provide('tarball', tarball);
  return () => rmSync(app, { recursive: true });
}
