import { fromSocketIo } from 'belfry/hub';
import { io } from 'socket.io-client';

export function connect(freshToken: () => Promise<string>) {
  const socket = io('http://127.0.0.1:3000', {
    autoConnect: false,
    auth: async (send) => send({ token: await freshToken() }),
  });
  return fromSocketIo(socket, { retry: { when: ({ reason }) => reason !== 'Logged out' } });
}
