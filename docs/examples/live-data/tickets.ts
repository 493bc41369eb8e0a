import { liveValue } from 'belfry';
import { fromSocketIo } from 'belfry/hub';
import { io, type Socket } from 'socket.io-client';
import type { ClientEvents, ServerEvents, Snapshot, Ticket } from './types';

const origin = 'http://127.0.0.1:3000';
const socket: Socket<ServerEvents, ClientEvents> = io(origin, { autoConnect: false });
export const hub = fromSocketIo(socket);
export const changes = hub.topic('changed', { subscribe: ['join', 'tickets'], ack: true });

export async function load({ signal }: { signal: AbortSignal }): Promise<Snapshot> {
  const response = await fetch(`${origin}/tickets`, { signal, cache: 'no-store' });
  if (!response.ok) throw new Error(`Loading the tickets failed with status ${response.status}`);
  return response.json();
}

export const upsert = (rows: Ticket[], row: Ticket) =>
  rows.some(({ id }) => id === row.id) ? rows.map((old) => (old.id === row.id ? row : old)) : [...rows, row];

export const tickets = liveValue(changes, {
  load,
  apply: ({ rows }, { seq, row }) => ({ seq, rows: upsert(rows, row) }),
  sequence: ({ seq }) => seq,
});
