import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';
import { compile } from '../support/compile';

const OPTIONS = { lib: ['ESNext', 'DOM'], types: [], declaration: true };

/** A project inside the app that has Belfry installed. It has a copy of its own, so that only it sees `packages`. */
function createProject(name, packages) {
  const folder = join(inject('app'), name);
  cpSync(join(inject('app'), 'node_modules/belfry'), join(folder, 'node_modules/belfry'), { recursive: true });
  for (const name of packages) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  return folder;
}

it.each([
  ['module', { module: 'NodeNext' }],
  ['commonjs', { module: 'NodeNext' }],
  ['module', { module: 'preserve', exactOptionalPropertyTypes: true }],
])('types the events and methods of both clients, in a package of type %s with %j', (type, options) => {
  const folder = createProject(`hub-${type}-${options.module}`, [
    '@microsoft/signalr',
    'signalr-8',
    'socket.io-client',
  ]);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  for (const file of ['hub.ts', 'same.ts']) cpSync(`spec/package/consumers/${file}`, join(folder, file));
  expect(compile([join(folder, 'hub.ts')], { ...OPTIONS, ...options })).toEqual([]);
});

it('compiles for SignalR in a project without Socket.IO', () => {
  const file = join(createProject('hub-signalr', ['@microsoft/signalr']), 'main.mts');
  writeFileSync(
    file,
    `import { HubConnectionBuilder } from '@microsoft/signalr';
    import { fromSignalR } from 'belfry/hub';
    export const hub = fromSignalR(new HubConnectionBuilder().withUrl('/chat').build());`,
  );
  expect(compile([file], { ...OPTIONS, skipLibCheck: false })).toEqual([]);
});

it.each([
  ['fromSignalR', 'hub/signalr', 'socket-io'],
  ['fromSocketIo', 'hub/socket-io', 'signalr'],
])('bundles %s without WebSocket code or either client', async (name, own, other) => {
  const stdin = { contents: `export { ${name} } from 'belfry/hub'`, resolveDir: inject('app') };
  const { metafile } = await build({ stdin, bundle: true, write: false, metafile: true, format: 'esm' });
  const files = Object.keys(Object.values(metafile.outputs)[0].inputs).join('\n');
  expect(files).toContain(own);
  expect(files).not.toMatch(new RegExp(`websocket|server-events|socket/link|@microsoft|socket\\.io|${other}`, 'i'));
});
