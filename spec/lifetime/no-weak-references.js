// A program that uses each part of Belfry, and prints what it saw. Its test runs it without weak references.
import { once } from 'node:events';
import { derive, DisposableMap, Emitter, liveValue, nextEvent, Property, Scope, weak } from 'belfry';
import { fromDismiss, fromShortcut } from 'belfry/dom';
import { useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { Outbox, shareAcrossTabs } from 'belfry/tabs';
import { fakeHub, record } from 'belfry/testing';
import 'fake-indexeddb/auto';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { filter } from 'rxjs';
import { WebSocket, WebSocketServer } from 'ws';
import { page } from './remove-weak-references.js';

const uses = {
  signal() {
    const [controller, emitter] = [new AbortController(), new Emitter()];
    const scope = new Scope({ signal: controller.signal });
    scope.add(new DisposableMap()).set('a', emitter.event.subscribe());
    emitter.event.subscribe(() => {}, { signal: controller.signal });
    const before = emitter.handlerCount;
    controller.abort();
    return [before, emitter.handlerCount];
  },

  state() {
    const count = new Property(1);
    const doubles = record(derive([count], (n) => n * 2));
    count.set(2);
    return [doubles.values, renderToString(createElement(() => useValue(count)))];
  },

  dom() {
    const { document, KeyboardEvent } = page;
    const sources = [fromDismiss(document.querySelector('p')), fromShortcut('j', { target: document })];
    const logs = sources.map((source) => record(source));
    for (const key of ['Escape', 'j'])
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    return logs.map(({ values }) => values.length);
  },

  async socket() {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.on('connection', (peer) => peer.send('"hello"'));
    await once(server, 'listening');
    return nextEvent(new EventSocket(`ws://127.0.0.1:${server.address().port}`, { WebSocket }).messages);
  },

  async hub() {
    const { hub } = fakeHub({ count: () => 3 });
    const count = liveValue(hub.event('changed'), { load: () => hub.invoke('count') });
    return (await nextEvent(count.pipe(filter(({ status }) => status === 'live')))).data;
  },

  async tabs() {
    globalThis.window = Object.assign(globalThis, { addEventListener() {}, removeEventListener() {} });
    const shared = shareAcrossTabs('sums', { open: () => new Scope(), calls: { add: (_, a, b) => a + b } });
    const sent = new Promise((resolve, reject) => new Outbox('notes', resolve).add('note').catch(reject));
    return [await shared.calls.add(1, 2), await sent];
  },

  weak() {
    try {
      weak({});
    } catch (error) {
      return error.message;
    }
  },
};

const results = {};
for (const [name, use] of Object.entries(uses)) results[name] = await use();
process.stdout.write(JSON.stringify(results), () => process.exit());
