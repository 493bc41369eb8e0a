import { vi } from 'vitest';
import { own } from '../../support/helpers';
import { createSocket } from '../server';

/** An opening `EventSocket` on a virtual clock, whose connections do what the test tells them. */
export function scripted(options = {}) {
  vi.useFakeTimers({ now: 0 });
  own(() => vi.useRealTimers());
  const attempts = [];
  class Scripted extends EventTarget {
    readyState = 0;
    bufferedAmount = 0;
    sent = [];
    constructor() {
      super();
      attempts.push(this);
    }
    fire(name, fields?) {
      this.readyState = { open: 1, close: 3 }[name] ?? this.readyState;
      this.dispatchEvent(Object.assign(new Event(name), fields));
    }
    send(frame) {
      if (frame === '"refused"') throw new Error('No');
      this.sent.push(JSON.parse(frame));
      this.bufferedAmount += frame.length;
    }
    close() {
      this.readyState = 2;
    }
  }
  const client = createSocket('ws://127.0.0.1:1', {
    WebSocket: Scripted,
    ...options,
    retry: { minDelay: 100, maxDelay: 100, ...options.retry },
  });
  client.socket.open();
  return { ...client, attempts };
}
