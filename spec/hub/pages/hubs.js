import { HubConnectionBuilder, LogLevel } from '@microsoft/signalr';
import { fromSignalR, fromSocketIo } from 'belfry/hub';
import { io } from 'socket.io-client';

/** Makes a hub for the server that the page's hash names. The client logs its errors to the console. */
export function createHub() {
  if (location.hash === '#socket.io') return fromSocketIo(io({ autoConnect: false }), { retry: { minDelay: 5 } });
  const connection = new HubConnectionBuilder().withUrl('/hub').configureLogging(LogLevel.Error).build();
  return fromSignalR(connection, { retry: { minDelay: 5 } });
}

export const roomOf = (hub, room) =>
  hub.topic('said', {
    key: room,
    subscribe: ({ last }) => ['Join', room, last?.seq ?? null],
    unsubscribe: ['Leave', room],
    sequence: (line) => line.seq,
  });
