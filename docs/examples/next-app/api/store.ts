// The current tickets and messages, in a file. There is no log of changes, so a client can't ask for what it has missed.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Message, Ticket } from '../lib/contract';
import { upsert } from '../lib/rows';
import { seed } from './seed';

const FILE = 'tickets.json';
let data: ReturnType<typeof seed> = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : seed();

export const allTickets = () => data.tickets;
export const findTicket = (id: string) => data.tickets.find((ticket) => ticket.id === id);
export const messagesOf = (ticketId: string) => data.messages.filter((message) => message.ticketId === ticketId);

export function save(ticket: Ticket, ...messages: Message[]) {
  const next = { tickets: upsert(data.tickets, ticket), messages: [...data.messages, ...messages] };
  // Renaming is atomic, so a crash can't leave half a file.
  writeFileSync(`${FILE}.new`, JSON.stringify(next));
  renameSync(`${FILE}.new`, FILE);
  data = next;
}
