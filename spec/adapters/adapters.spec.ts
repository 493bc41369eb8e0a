import { EventEmitter, getEventListeners } from 'node:events';
import { createServer } from 'node:http';
import { fromCallback, fromEvent, nextEvent, once } from 'belfry';
import mitt from 'mitt';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { logOf, own, throwing } from '../support/helpers';

describe('fromEvent', () => {
  it('attaches to an EventTarget for each subscription, and detaches', () => {
    const target = new EventTarget();
    const pings = fromEvent(target, 'ping', { capture: true });
    expect(getEventListeners(target, 'ping')).toHaveLength(0);
    const subscriptions = [pings.subscribe(), pings.subscribe()];
    expect(getEventListeners(target, 'ping')).toHaveLength(2);
    for (const subscription of subscriptions) subscription.dispose();
    expect(getEventListeners(target, 'ping')).toHaveLength(0);
  });

  it('gives several arguments of a Node emitter as an array, and can prepend', () => {
    const [emitter, name, calls] = [new EventEmitter(), Symbol('name'), []];
    emitter.on(name, () => calls.push('theirs'));
    const subscription = fromEvent(emitter, name, { prepend: true }).subscribe((value) => calls.push(value));
    for (const args of [[], [1], [1, 2]]) emitter.emit(name, ...args);
    subscription.dispose();
    expect([calls, emitter.listenerCount(name)]).toEqual([[undefined, 'theirs', 1, 'theirs', [1, 2], 'theirs'], 1]);
  });

  it('listens to mitt', () => {
    const emitter = mitt();
    const log = logOf(fromEvent(emitter, 'a').pipe(once()));
    emitter.emit('a', 1);
    expect([log, emitter.all.get('a')]).toEqual([[1, 'complete'], []]);
  });

  it('listens to a ws socket through whichever interface has the event', async () => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    own(() => server.close());
    server.on('connection', (peer) => [peer.ping('there?'), peer.send('text')]);
    await nextEvent(fromEvent(server, 'listening'));
    const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
    own(() => socket.terminate());
    const sources = [
      fromEvent(socket, 'ping'),
      fromEvent(socket, 'message'),
      fromEvent(socket, 'message', { prepend: true }),
    ];
    const [ping, event, args] = await Promise.all(sources.map((source) => nextEvent(source)));
    expect([String(ping), event.data, args.map(String)]).toEqual(['there?', 'text', ['text', 'false']]);
    expect(socket.listenerCount('message')).toBe(0);
  });

  it('listens to a Socket.IO server and client', async () => {
    const http = createServer().listen(0, '127.0.0.1');
    const server = new Server(http);
    own(() => server.close());
    await nextEvent(fromEvent(http, 'listening'));
    const client = io(`http://127.0.0.1:${http.address().port}`, { transports: ['websocket'] });
    own(() => client.close());
    const [peer] = await Promise.all([
      nextEvent(fromEvent(server, 'connection')),
      nextEvent(fromEvent(client, 'connect')),
    ]);
    const received = Promise.all([nextEvent(fromEvent(client, 'move')), nextEvent(fromEvent(peer, 'say'))]);
    peer.emit('move', 1, 2);
    client.emit('say', 'hi');
    expect([await received, client.listeners('move'), peer.listenerCount('say')]).toEqual([[[1, 2], 'hi'], [], 0]);
  });

  it.each([
    [() => fromEvent(null, 'a'), /^target must be an EventTarget or an object with on and off, not null/],
    [() => fromEvent(mitt()), /^name must be a string or a symbol/],
    [() => fromEvent(new EventTarget(), 'a', { prepend: true }), /options.prepend/],
    [() => fromEvent(mitt(), 'a', { prepend: true }), /options.prepend/],
    [() => fromCallback(), /^attach must be a function/],
  ])('refuses a wrong argument: %s', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});

describe('fromCallback', () => {
  it('detaches even when the subscription ended while attaching', () => {
    const calls = [];
    const source = fromCallback((handler) => {
      handler(1);
      return { dispose: () => calls.push('detached') };
    });
    expect([logOf(source.pipe(once())), calls]).toEqual([[1, 'complete'], ['detached']]);
  });

  it('fails the stream when attach throws or returns no teardown', () => {
    expect(logOf(fromCallback(throwing('failed')))).toEqual([{ error: 'failed' }]);
    expect(logOf(fromCallback(() => {}))[0].error.message).toMatch(/^The result of attach must be/);
  });
});
