// The page of every tab: a chat as an app would write it. The tests read and drive it through `globalThis.app`.
import * as main from 'belfry';
import * as hub from 'belfry/hub';
import * as socket from 'belfry/socket';
import * as tabs from 'belfry/tabs';
import { interval, map, Subject } from 'rxjs';
import { io } from 'socket.io-client';
import { obeyControl } from './control.js';

const modules = { ...main, ...hub, ...socket, ...tabs, io, Subject };
const { EventSocket, fromServerEvents, fromSocketIo, Outbox, shareAcrossTabs } = modules;

const sequence = (line) => line.seq;

const definitions = {
  socket: {
    open: () => new EventSocket('/live', { route: (message) => message.key }),
    streams: {
      room: ({ source, last }, key) =>
        source.topic({ key, last, sequence, subscribe: ({ last }) => ({ type: 'join', after: last?.seq ?? 0 }) }),
    },
    calls: {
      say: ({ source, signal }, id, text) => source.request({ id, text }, { key: id }, { signal }),
      never: () => new Promise(() => app.started++),
    },
  },
  hub: {
    // With long polling, the server would count a closed tab's connection until its ping times out.
    open: () => fromSocketIo(io({ autoConnect: false, forceNew: true, transports: ['websocket'] })),
    streams: {
      room: ({ source, last }, key) =>
        source.topic('line', { key, last, sequence, subscribe: ({ last }) => ['join', last?.seq ?? 0] }),
    },
    calls: { say: ({ source, signal }, id, text) => source.with({ signal }).invoke('say', id, text) },
  },
  events: {
    open: () => '/events',
    streams: {
      room: ({ source, last }) => fromServerEvents(`${source}?after=${last?.seq ?? 0}`, { decode: JSON.parse }),
    },
  },
  // Each value names the tab that made it, and there is no sequence to hide a stale one.
  timer: {
    open() {},
    streams: { room: () => interval(20).pipe(map(() => ({ seq: app.label }))) },
  },
};

const app = (globalThis.app = {
  lines: [],
  roles: [],
  errors: [],
  events: [],
  started: 0,
  /** For the scenarios and benchmarks that bring their own code. */
  modules,

  /** Joins the chat. Resolves once this tab knows its role. */
  join({ name, label, kind = 'socket', takeOverAfter }) {
    app.label = label;
    app.chat = shareAcrossTabs(name, { ...definitions[kind], takeOverAfter });
    app.chat.errors.subscribe(({ code }) => app.errors.push(code));
    app.subscription = app.chat.streams.room('lobby').subscribe(({ seq }) => app.lines.push(seq));
    return new Promise((resolve) =>
      app.chat.role.subscribe(
        (role) => role !== app.roles.at(-1) && app.roles.push(role) && role !== 'idle' && resolve(),
      ),
    );
  },

  /** With `offline`, this tab's `send` never finishes. */
  openOutbox({ name, takeOverAfter, offline }) {
    const send = (text, { id }) => (offline ? new Promise(() => app.started++) : app.chat.calls.say(id, text));
    app.outbox = new Outbox(name, send, { takeOverAfter, retry: { minDelay: 20, maxDelay: 200 } });
  },

  /** Blocks this tab, starting in the next task. */
  hang(ms) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      for (const end = Date.now() + ms; Date.now() < end;);
    };
    port2.postMessage(0);
  },
});

addEventListener('error', ({ message }) => app.errors.push(message));
addEventListener('unhandledrejection', ({ reason }) => app.errors.push(String(reason)));
addEventListener('freeze', () => app.events.push('freeze'), true);
addEventListener('pageshow', ({ persisted }) => persisted && app.events.push('restored'));
obeyControl();
