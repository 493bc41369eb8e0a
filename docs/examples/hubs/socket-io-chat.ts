import { fromSocketIo } from 'belfry/hub';
import { io, type Socket } from 'socket.io-client';
import type { ClientEvents, ServerEvents } from './socket-io-events';

const socket: Socket<ServerEvents, ClientEvents> = io('http://127.0.0.1:3000', { autoConnect: false });
export const hub = fromSocketIo(socket);

const lobby = hub.topic('said', {
  key: 'lobby',
  subscribe: ({ last }) => ['join', 'lobby', last?.seq ?? 0],
  unsubscribe: ['leave', 'lobby'],
  match: (line) => line.room === 'lobby',
  sequence: (line) => line.seq,
  ack: true,
});

export const subscription = lobby.subscribe((line) => console.log(line.text));
await hub.invoke('say', 'lobby', 'Hello');
