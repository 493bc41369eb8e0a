// A plain Socket.IO server, which doesn't use Belfry. It also answers the HTTP requests of Next.js's server.
import { createServer } from 'node:http';
import { Server, type DefaultEventsMap } from 'socket.io';
import { z } from 'zod';
import { API_URL, MAX_TEXT_LENGTH, type Acknowledge, type ClientEvents, type ServerEvents } from '../lib/contract';
import { readToken } from '../lib/tokens';
import { allTickets, findTicket, messagesOf, save } from './store';

const Id = z.string().max(64);
const Reply = z.object({ ticketId: Id, text: z.string().trim().min(1).max(MAX_TEXT_LENGTH) });

const http = createServer(async ({ url = '', headers }, response) => {
  if (!(await readToken(headers.authorization?.replace('Bearer ', ''), 'api'))) return response.writeHead(401).end();
  const id = /^\/tickets\/(\w+)\/messages$/.exec(url)?.[1];
  const body = url === '/tickets' ? allTickets() : id && findTicket(id) && messagesOf(id);
  response.writeHead(body ? 200 : 404, { 'Content-Type': 'application/json' }).end(JSON.stringify(body ?? null));
});

const io = new Server<ClientEvents, ServerEvents, DefaultEventsMap, { user: string; expiresAt: number }>(http);

io.use(async (socket, next) => {
  const token = await readToken(socket.handshake.auth.token, 'api');
  if (!token) return next(new Error('Token expired'));
  socket.data = token;
  next();
});

io.on('connection', (socket) => {
  const expiry = setTimeout(() => socket.disconnect(), socket.data.expiresAt - Date.now());
  socket.on('disconnect', () => clearTimeout(expiry));

  socket.on('join', (room, acknowledge) => answer(acknowledge, () => void socket.join(Id.parse(room))));
  socket.on('leave', (room) => socket.leave(room));
  socket.on('tickets', (acknowledge) => answer(acknowledge, allTickets));
  socket.on('messages', (ticketId, acknowledge) => answer(acknowledge, () => messagesOf(ticketId)));
  socket.on('reply', (id, reply, acknowledge) =>
    answer(acknowledge, () => addReply(Id.parse(id), socket.data.user, Reply.parse(reply))),
  );
  socket.on('resolve', (ticketId, isResolved, acknowledge) =>
    answer(acknowledge, () => resolve(ticketId, z.boolean().parse(isResolved))),
  );
});

/** A client can send any arguments, and a listener that throws would end the process. */
function answer<Result>(acknowledge: Acknowledge<Result>, run: () => Result) {
  if (typeof acknowledge !== 'function') return;
  try {
    acknowledge(null, run());
  } catch (error) {
    acknowledge({ message: error instanceof Error ? error.message : 'The request failed' });
  }
}

function addReply(id: string, author: string, { ticketId, text }: z.infer<typeof Reply>) {
  // An outbox sends an item again if it never got the answer.
  const known = messagesOf(ticketId).find((message) => message.id === id);
  if (known) return known;

  const ticket = { ...requireTicket(ticketId), preview: `${author}: ${text}` };
  if (ticket.isResolved) throw new Error('The ticket is resolved');
  const message = { id, ticketId, author, isReply: true, text };
  save(ticket, message);
  io.to(ticketId).emit('message', message);
  io.to('tickets').emit('ticket', ticket);
  return message;
}

function resolve(ticketId: string, isResolved: boolean) {
  const ticket = { ...requireTicket(ticketId), isResolved };
  save(ticket);
  io.to('tickets').emit('ticket', ticket);
}

function requireTicket(id: string) {
  const ticket = findTicket(id);
  if (!ticket) throw new Error('There is no such ticket');
  return ticket;
}

const { hostname, port } = new URL(API_URL);
http.listen(Number(port), hostname, () => console.log(`The API is at ${API_URL}`));
