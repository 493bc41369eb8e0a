import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable } from '../report.js';

const PAGE = `
  export { Emitter, fromEvent, Property, Scope } from 'belfry';
  export { debounceTime, filter, map, merge, switchMap } from 'rxjs';`;

/** What typical apps import. */
const apps = {
  'a page: Emitter, Property, Scope, fromEvent and five operators': PAGE,
  'a live React app: those, EventSocket, useValue and useSubscribe': `${PAGE}
    export { useSubscribe, useValue } from 'belfry/react';
    export { EventSocket } from 'belfry/socket';`,
  'the same in RxJS alone: subjects, fromEvent, webSocket, retry and the operators': `
    export { BehaviorSubject, fromEvent, retry, Subject, Subscription } from 'rxjs';
    export { debounceTime, filter, map, merge, switchMap } from 'rxjs';
    export { webSocket } from 'rxjs/webSocket';`,
};

/** Bytes of the minified bundle, gzipped, with RxJS and without React. */
async function gzippedSize(app) {
  const { outputFiles } = await build({
    stdin: { contents: apps[app], resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    external: ['react'],
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

export default {
  rows: apps,
  async run(rows) {
    const results = await Promise.all(rows.map(async (app) => [app, ((await gzippedSize(app)) / 1000).toFixed(1)]));
    printTable('What an app pays, RxJS included', ['Imports', 'kB, minified and gzipped'], results);
  },
};
