import * as signalR8 from 'signalr-8';
import { describe } from 'vitest';
import { common, retrying } from './scenarios';
import { FOREVER, signalR } from './support/signalr';

const manual = [
  signalR('WebSockets'),
  signalR('long polling, client 8', { transport: 'LongPolling', library: signalR8 }),
];
const reconnecting = [
  signalR('automatic reconnect, client 8', { automatic: FOREVER, library: signalR8 }),
  signalR('automatic reconnect, long polling', { automatic: FOREVER, transport: 'LongPolling' }),
  signalR('stateful reconnect', { stateful: true }),
];

describe.each([...manual, ...reconnecting])('$name', common);
describe.each(manual)('$name', retrying);
