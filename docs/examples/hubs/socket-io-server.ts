import { createServer } from 'node:http';
import { Server } from 'socket.io';
import type { ClientEvents, Line, ServerEvents } from './socket-io-events';

export const io = new Server<ClientEvents, ServerEvents>(createServer().listen(3000, '127.0.0.1'));

// A real server keeps the history in a database, and checks who may join.
const history = new Map<string, Line[]>();

io.on('connection', (socket) => {
  // A client can send any arguments, and a listener that throws ends the process.
  socket.on('join', (room, after, acknowledge) => {
    if (typeof room !== 'string' || typeof after !== 'number') return;
    socket.join(room);
    for (const line of history.get(room)?.slice(after) ?? []) socket.emit('said', line);
    if (typeof acknowledge === 'function') acknowledge();
  });
  socket.on('leave', (room) => socket.leave(room));
  socket.on('say', (room, text, acknowledge) => {
    if (typeof room !== 'string' || typeof text !== 'string') return;
    const lines = history.get(room) ?? [];
    const line = { room, seq: lines.length + 1, text };
    history.set(room, [...lines, line]);
    io.to(room).emit('said', line);
    if (typeof acknowledge === 'function') acknowledge(line.seq);
  });
});
