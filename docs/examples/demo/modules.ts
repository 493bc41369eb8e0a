import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = new URL('../../../', import.meta.url);

/** The page's own script as it is written, so that the inspector shows its true lines; then Belfry and RxJS. */
export async function readModule(path: string): Promise<string | undefined> {
  if (path === '/app.js') return readFile(new URL('app.js', import.meta.url), 'utf8');
  if (path === '/node_modules/rxjs.js') {
    const stdin = { contents: "export * from 'rxjs'", resolveDir: fileURLToPath(root) };
    return (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles[0]!.text;
  }
  const file = /^\/node_modules\/belfry\/((?:[\w@-]+[/.])+js)$/.exec(path)?.[1];
  return file && readFile(new URL(`dist/esm/${file}`, root), 'utf8').catch(() => undefined);
}
