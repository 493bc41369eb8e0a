import { EventEmitter } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { parentPort, Worker } from 'node:worker_threads';
import { fromEvent } from 'belfry';
import { EventSocket, fromMessages } from 'belfry/socket';
import { WebSocket, WebSocketServer, type MessageEvent } from 'ws';
import { emits } from './same.js';

type Events = { data: [text: string]; move: [x: number, y: number]; end: [] };
class Subclass extends EventEmitter<Events> {
  own = true;
}
for (const emitter of [new EventEmitter<Events>()]) {
  emits(fromEvent(emitter, 'data', { prepend: true }))<string>();
  emits(fromEvent(emitter, 'move'))<[x: number, y: number]>();
  emits(fromEvent(emitter, 'end'))<undefined>();
  // @ts-expect-error No such name.
  fromEvent(emitter, 'dta');
}
emits(fromEvent(new Subclass(), 'data'))<unknown>();
// @ts-expect-error No such name.
fromEvent(new Subclass(), 'dta');
emits(fromEvent(new EventEmitter(), 'anything'))<unknown>();
emits(fromEvent<number>(new EventEmitter(), 'anything'))<number>();
emits(fromEvent(createServer(), 'error'))<Error>();
emits(fromEvent(process, 'exit'))<number>();
emits(fromEvent(new EventTarget(), 'anything'))<Event>();

declare const socket: WebSocket;
emits(fromEvent(socket, 'message'))<MessageEvent>();
emits(fromEvent(socket, 'ping'))<Buffer>();
emits(fromEvent(socket, 'close', { prepend: true }))<[code: number, reason: Buffer]>();
emits(fromEvent(new WebSocketServer(), 'connection'))<[WebSocket, IncomingMessage]>();
new EventSocket('ws://host', { WebSocket });
for (const port of [new Worker(''), parentPort!]) fromMessages(port);
