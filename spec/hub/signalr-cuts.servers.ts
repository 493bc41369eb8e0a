import { describe } from 'vitest';
import { cuts } from './scenarios';
import { FOREVER, signalR } from './support/signalr';

describe.each([
  signalR('WebSockets'),
  signalR('automatic reconnect', { automatic: FOREVER }),
  // After a cut within its handshake, a stateful client may wait for a reply that never comes. The hub reports that.
  { ...signalR('both reconnects', { automatic: FOREVER, stateful: true }), mayStall: true },
  { ...signalR('long polling', { transport: 'LongPolling' }), bytesBetweenCuts: 8000 },
])('$name', cuts);
