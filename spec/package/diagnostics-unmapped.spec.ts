import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';

// Without a map, no stack tells Belfry's calls from the user's. What does is that Belfry subscribes with a Sink.
it("lists none of Belfry's own RxJS subscriptions, even in a bundle without a map", async () => {
  const contents = `import { derive, Lifecycle } from 'belfry';
    import { trackSubscriptions } from 'belfry/debug';
    import { EventSocket } from 'belfry/socket';
    import { BehaviorSubject } from 'rxjs';
    import { WebSocket, WebSocketServer } from 'ws';
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () => {
      const outlived = [];
      const tracker = trackSubscriptions({ rxjs: true, onOutlived: ({ name }) => outlived.push(name) });
      const socket = new EventSocket('ws://127.0.0.1:' + server.address().port, { WebSocket, closeWhenIdle: 1e6 });
      const lifecycle = new Lifecycle(() => socket.send('hello'));
      lifecycle.start();
      lifecycle.stop();
      derive(new BehaviorSubject(1), String, { name: 'derived' }).subscribe();
      server.on('connection', (peer) => peer.on('message', () => {
        console.log(JSON.stringify([outlived, tracker.live().map(({ name }) => name)]));
        process.exit();
      }));
    });`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: inject('app') },
    nodePaths: ['node_modules'],
    bundle: true,
    platform: 'node',
    write: false,
  });
  const output = execFileSync(process.execPath, { input: outputFiles[0].text, encoding: 'utf8' });
  expect(JSON.parse(output)).toEqual([[], ['derived']]);
});
