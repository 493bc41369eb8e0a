import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable } from '../report.js';

const PAGE = `
  export { Emitter, fromEvent, Property, Scope } from 'belfry';
  export { debounceTime, filter, map, merge, switchMap } from 'rxjs';`;

const FULL_APP = `${PAGE}
  export { fromShortcut } from 'belfry/dom';
  export { fromSignalR } from 'belfry/hub';
  export { useSubscribe, useValue } from 'belfry/react';
  export { Outbox, shareAcrossTabs } from 'belfry/tabs';`;

/** What typical apps import. */
const apps = {
  'a page: Emitter, Property, Scope, fromEvent and five operators': PAGE,
  'a React app with a socket: those, EventSocket, useValue and useSubscribe': `${PAGE}
    export { useSubscribe, useValue } from 'belfry/react';
    export { EventSocket } from 'belfry/socket';`,
  'a React app with a hub, tabs, an outbox and shortcuts': FULL_APP,
  'the same, with liveValue and SharedScope': `${FULL_APP}
    export { liveValue } from 'belfry';
    export { SharedScope } from 'belfry/tabs';`,
  'an app with a socket in RxJS alone: subjects, fromEvent, webSocket, retry and the operators': `
    export { BehaviorSubject, fromEvent, retry, Subject, Subscription } from 'rxjs';
    export { debounceTime, filter, map, merge, switchMap } from 'rxjs';
    export { webSocket } from 'rxjs/webSocket';`,
};

/** The kB of the minified bundle, gzipped, with RxJS and without React. */
async function gzippedSize(app, conditions) {
  const { outputFiles } = await build({
    stdin: { contents: apps[app], resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    external: ['react'],
    conditions,
  });
  return (gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000).toFixed(1);
}

export default {
  rows: apps,
  async run(rows) {
    const results = await Promise.all(
      rows.map(async (app) => [app, await gzippedSize(app), await gzippedSize(app, ['es2015'])]),
    );
    printTable(
      'What an app pays, RxJS included',
      ['Imports', 'kB, minified and gzipped', "With RxJS's es2015 build"],
      results,
    );
  },
};
