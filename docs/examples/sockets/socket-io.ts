import type { EventBus } from 'belfry';
import { linkBus } from 'belfry/socket';
import type { Server } from 'socket.io';
import type { Socket } from 'socket.io-client';

// A client can send any value, so the handlers of this bus must check what they get.
type Bus = EventBus<{ saved: unknown }>;

export function linkClient(bus: Bus, socket: Socket) {
  return linkBus(bus, socket, { events: ['saved'] });
}

// The server's bus forwards each client's events to the others. A link ends when its client disconnects.
export function linkServer(bus: Bus, server: Server) {
  server.on('connection', (socket) => linkBus(bus, socket, { events: ['saved'] }));
}
