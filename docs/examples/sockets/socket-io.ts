import type { EventBus } from 'belfry';
import { linkBus } from 'belfry/socket';
import type { Server } from 'socket.io';
import type { Socket } from 'socket.io-client';

type Bus = EventBus<{ saved: string }>;

export function linkClient(bus: Bus, socket: Socket) {
  return linkBus(bus, socket, { events: ['saved'] });
}

// The server's bus passes each client's events on to the others. A link ends when its client leaves.
export function linkServer(bus: Bus, server: Server) {
  server.on('connection', (socket) => linkBus(bus, socket, { events: ['saved'] }));
}
