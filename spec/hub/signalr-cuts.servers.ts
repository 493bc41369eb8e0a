import { describe } from 'vitest';
import { cuts } from './scenarios';
import { FOREVER, signalR } from './support/signalr';

describe.each([
  signalR('WebSockets'),
  signalR('automatic reconnect', { automatic: FOREVER }),
  signalR('both reconnects', { automatic: FOREVER, stateful: true }),
  { ...signalR('long polling', { transport: 'LongPolling' }), bytesBetweenCuts: 8000 },
])('$name', cuts);
