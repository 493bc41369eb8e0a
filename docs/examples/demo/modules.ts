import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = new URL('../../../', import.meta.url);

const LIBRARIES = ['@jridgewell/trace-mapping', 'eventsource-parser', 'idb', 'rxjs', 'tinykeys'];

/** Returns a module of the page. Its own scripts aren't bundled, so that the inspector shows their true lines. */
export async function readModule(path: string): Promise<string | undefined> {
  if (path === '/app.js' || path === '/ticker.js') return readFile(new URL(`.${path}`, import.meta.url), 'utf8');
  const library = LIBRARIES.find((name) => path === `/node_modules/${name}.js`);
  if (library) {
    const stdin = { contents: `export * from '${library}'`, resolveDir: fileURLToPath(root) };
    return (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles[0]!.text;
  }
  const file = /^\/node_modules\/belfry\/((?:[\w@-]+[/.])+js)$/.exec(path)?.[1];
  return file && readFile(new URL(`dist/esm/${file}`, root), 'utf8').catch(() => undefined);
}
