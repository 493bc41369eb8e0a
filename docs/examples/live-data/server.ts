import { createServer } from 'node:http';
import { Server } from 'socket.io';
import type { ClientEvents, ServerEvents, Ticket } from './types';

// A real server keeps these in a database, and checks who is asking.
const tickets = new Map<string, Ticket>();
let seq = 0;

const http = createServer((_, response) => response.end(JSON.stringify({ seq, rows: [...tickets.values()] })));
export const io = new Server<ClientEvents, ServerEvents>(http.listen(3000, '127.0.0.1'));

io.on('connection', (socket) => {
  socket.on('join', async (room, acknowledge) => {
    if (room !== 'tickets' || typeof acknowledge !== 'function') return;
    await socket.join(room);
    acknowledge();
  });
  socket.on('save', (row, acknowledge) => {
    if (typeof row?.id !== 'string' || typeof acknowledge !== 'function') return;
    tickets.set(row.id, row);
    io.to('tickets').emit('changed', { seq: ++seq, row });
    acknowledge(seq);
  });
});
