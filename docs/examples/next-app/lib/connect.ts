import { fromSocketIo } from 'belfry/hub';
import { io, type Socket } from 'socket.io-client';
import { API_URL, type ClientEvents, type ServerEvents } from './contract';

async function freshToken(user: string) {
  const response = await fetch(`/token?user=${encodeURIComponent(user)}`);
  if (!response.ok) throw new Error(response.status === 401 ? 'Logged out' : 'No token');
  return response.text();
}

export function connect(user: string) {
  const socket: Socket<ServerEvents, ClientEvents> = io(API_URL, {
    autoConnect: false,
    transports: ['websocket'],
    auth: async (send) => send({ token: await freshToken(user) }),
  });
  return fromSocketIo(socket, { errorFirst: true, retry: { when: ({ reason }) => reason !== 'Logged out' } });
}
