// What the pages and the API server agree on.

export const API_URL = process.env.NEXT_PUBLIC_API_URL ?? 'http://localhost:3001';
export const USERS = ['Ann', 'Bob'];
export const MAX_TEXT_LENGTH = 2000;

export type Ticket = { id: string; subject: string; customer: string; preview: string; isResolved: boolean };
export type Message = { id: string; ticketId: string; author: string; isReply: boolean; text: string };
export type Reply = { ticketId: string; text: string };

export type Acknowledge<Result = void> = (error: { message: string } | null, result?: Result) => void;

export interface ServerEvents {
  ticket(ticket: Ticket): void;
  message(message: Message): void;
}

/** A room is `'tickets'`, or the id of one ticket. */
export interface ClientEvents {
  join(room: string, acknowledge: Acknowledge): void;
  leave(room: string): void;
  tickets(acknowledge: Acknowledge<Ticket[]>): void;
  messages(ticketId: string, acknowledge: Acknowledge<Message[]>): void;
  reply(id: string, reply: Reply, acknowledge: Acknowledge<Message>): void;
  resolve(ticketId: string, isResolved: boolean, acknowledge: Acknowledge): void;
}
