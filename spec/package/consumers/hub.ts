import { HubConnectionBuilder } from '@microsoft/signalr';
import { Scope } from 'belfry';
import { fromSignalR, fromSocketIo, type Hub } from 'belfry/hub';
import type { SocketStatus } from 'belfry/socket';
import { HubConnectionBuilder as Builder8 } from 'signalr-8';
import { io, type Socket } from 'socket.io-client';
import { emits, is } from './same.js';

type Line = { room: string; seq: number; text: string };

interface Chat {
  events: {
    said(line: Line): void;
    moved(x: number, y: number): void;
    cleared(): void;
    confirm(text: string): boolean;
  };
  methods: {
    Join(room: string, after?: number): void;
    Leave(room: string): void;
    Say(room: string, text: string): number;
    Count(): Promise<number>;
  };
  streams: { Prices(symbol: string): number };
}

const connection = new HubConnectionBuilder().withUrl('/chat').build();
export const hub = fromSignalR<Chat>(connection, { retry: { when: ({ status }) => status !== 401 }, queueLimit: 10 });
is(fromSignalR<Chat>(new Builder8().withUrl('/chat').build()))<Hub<Chat>>();
new Scope().add(hub);

emits(hub.status)<SocketStatus>();
emits(hub.event('said'))<Line>();
emits(hub.event('moved'))<[x: number, y: number]>();
emits(hub.event('cleared'))<undefined>();
emits(hub.stream('Prices', 'BELL'))<number>();
is(hub.invoke('Say', 'lobby', 'hello'))<Promise<number>>();
is(hub.invoke('Count'))<Promise<number>>();
is(hub.with({ timeout: 1 }).invoke('Join', 'lobby'))<Promise<void>>();
is(hub.send('Leave', 'lobby'))<boolean>();
hub.handle('confirm', async (text) => text.length > 0);

export const lobby = hub.topic('said', {
  key: 'lobby',
  subscribe: ({ last }) => ['Join', 'lobby', last?.seq],
  unsubscribe: ['Leave', 'lobby'],
  match: (line) => line.room === 'lobby',
  sequence: (line) => line.seq,
});
emits(lobby)<Line>();
emits(
  hub.topic('said', { subscribe: ['Join', 'a'], match: (line): line is Line & { room: 'a' } => line.room === 'a' }),
)<Line & { room: 'a' }>();

// @ts-expect-error: no such event
hub.event('sayd');
// @ts-expect-error: no such method
hub.invoke('said');
// @ts-expect-error: an argument of the wrong type
hub.invoke('Say', 'lobby', 1);
// @ts-expect-error: a missing argument
hub.send('Say', 'lobby');
// @ts-expect-error: one argument too many
hub.with({}).invoke('Leave', 'lobby', 1);
// @ts-expect-error: a method is no stream
hub.stream('Count');
// @ts-expect-error: a result of the wrong type
hub.handle('confirm', () => 'yes');
// @ts-expect-error: no such method
hub.topic('said', { subscribe: ['Joyn', 'lobby'] });
// @ts-expect-error: an argument of the wrong type
hub.topic('said', { subscribe: ({ last }) => ['Join', 'lobby', last?.text] });
// @ts-expect-error: a missing argument
hub.topic('said', { subscribe: ['Join', 'lobby'], unsubscribe: ['Leave'] });
// @ts-expect-error: the builder is no connection
fromSignalR(new HubConnectionBuilder());
// @ts-expect-error: the other client
fromSignalR(io());
// @ts-expect-error: a contract without methods has none
fromSignalR<{ events: Chat['events'] }>(connection).send('Say');

export const untyped = fromSignalR(connection);
emits(untyped.event('anything'))<unknown>();
is(untyped.invoke('Anything', 1, 'a'))<Promise<unknown>>();
untyped.topic('anything', { subscribe: ['Join', 1], unsubscribe: () => ['Leave'] });
untyped.handle('add', (a: number, b: number) => a + b);

interface FromServer {
  said: (line: Line) => void;
  confirm(text: string, acknowledge: (isConfirmed: boolean) => void): void;
}
interface ToServer {
  join(room: string, after?: number): void;
  enter(room: string, acknowledge: () => void): void;
  say(room: string, text: string, acknowledge: (seq: number) => void): void;
  count(acknowledge?: (count: number) => void): void;
  list(filter: string | undefined, acknowledge: (names: string[]) => void): void;
}

const socket: Socket<FromServer, ToServer> = io();
export const typed = fromSocketIo(socket);
emits(typed.event('said'))<Line>();
emits(typed.event('confirm'))<string>();
is(typed.invoke('say', 'lobby', 'hello'))<Promise<number>>();
is(typed.invoke('count'))<Promise<number>>();
is(typed.invoke('list', undefined))<Promise<string[]>>();
typed.send('join', 'lobby');
typed.handle('confirm', (text) => text.length > 0);
emits(typed.topic('said', { subscribe: ({ last }) => ['join', 'lobby', last?.seq] }))<Line>();
emits(typed.topic('said', { subscribe: ['enter', 'lobby'], ack: true }))<Line>();

// @ts-expect-error: no such event
typed.event('say');
// @ts-expect-error: no such method
typed.send('said');
// @ts-expect-error: an argument of the wrong type
typed.invoke('say', 'lobby', 1);
// @ts-expect-error: the hub supplies the callback
typed.invoke('say', 'lobby', 'hello', () => {});
// @ts-expect-error: a result of the wrong type
typed.handle('confirm', () => 'yes');
// @ts-expect-error: the other client
fromSocketIo(connection);

type Failure = { code: number; message: string };
interface AsksErrorFirst {
  confirm(text: string, acknowledge: (error: Failure | null, isConfirmed?: boolean) => void): void;
}
interface AnswersErrorFirst {
  enter(room: string, acknowledge: (error?: Failure) => void): void;
  list(acknowledge: (error: Failure | null, lines?: Line[]) => void): void;
  find(acknowledge: (...reply: [error: Failure] | [error: null, line: Line | null]) => void): void;
}

const nodeStyle: Socket<AsksErrorFirst, AnswersErrorFirst> = io();
export const errorFirst = fromSocketIo(nodeStyle, { errorFirst: true, stripOffset: false, queueLimit: 10 });
is(errorFirst.invoke('enter', 'lobby'))<Promise<void>>();
is(errorFirst.invoke('list'))<Promise<Line[]>>();
is(errorFirst.invoke('find'))<Promise<Line | null>>();
is(fromSocketIo(nodeStyle, { errorFirst: false }).invoke('list'))<Promise<Failure | null>>();
errorFirst.handle('confirm', (text) => text.length > 0);
// @ts-expect-error: the handler returns the result, not the error
errorFirst.handle('confirm', () => null);
// @ts-expect-error: only Socket.IO has this option
fromSignalR(connection, { errorFirst: true });

const loose = fromSocketIo(io());
emits(loose.event('anything'))<unknown>();
is(loose.invoke('anything', 1))<Promise<unknown>>();
loose.topic('anything', { subscribe: ['join', 1] });
loose.handle('add', (a: number, b: number) => a + b);
