import { EventEmitter } from 'node:events';
import { HubConnectionBuilder } from '@microsoft/signalr';
import { EventBus } from 'belfry';
import { fromSignalR, fromSocketIo } from 'belfry/hub';
import { linkBus } from 'belfry/socket';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { own } from '../support/helpers';

// Neither client is ever started.
const builder = () => new HubConnectionBuilder().withUrl('http://127.0.0.1/hub');
const connection = () => builder().build();
const socket = () => io('http://127.0.0.1', { autoConnect: false, forceNew: true });

describe.each([
  { toHub: fromSignalR, create: connection, other: socket },
  { toHub: fromSocketIo, create: socket, other: connection },
])('$toHub.name', ({ toHub, create, other }) => {
  it('throws a TypeError for something that is no client', () => {
    for (const wrong of [undefined, null, '/chat', {}, new EventEmitter(), builder(), other(), io]) {
      expect(() => toHub(wrong)).toThrow(TypeError);
      expect(() => toHub(wrong)).toThrow(/^(connection|socket) must be/);
    }
  });

  it.each([
    [{ queueLimit: -1 }, 'queueLimit'],
    [{ connectTimeout: '1' }, 'connectTimeout'],
    [{ closeWhenIdle: NaN }, 'closeWhenIdle'],
    [{ retry: { when: true } }, 'retry.when'],
    [{ heartbeat: {} }, 'heartbeat'],
  ])('names the wrong option in %j', (options, name) => {
    expect(() => toHub(create(), options)).toThrow(name);
  });

  it.each([
    ['name', (hub) => hub.event()],
    ['name', (hub) => hub.send(1)],
    ['name', (hub) => hub.invoke()],
    ['name', (hub) => hub.handle(null, () => {})],
    ['handler', (hub) => hub.handle('a')],
    ['timeout', (hub) => hub.with({ timeout: -1 })],
    ['whenDisconnected', (hub) => hub.with({ whenDisconnected: 'never' })],
    ['event', (hub) => hub.topic({ subscribe: ['Join'] })],
    ['options', (hub) => hub.topic('a')],
    ['subscribe', (hub) => hub.topic('a', { subscribe: 'Join' })],
    ['subscribe', (hub) => hub.topic('a', { subscribe: [] })],
    ['unsubscribe', (hub) => hub.topic('a', { subscribe: ['Join'], unsubscribe: { leave: 1 } })],
    ['match', (hub) => hub.topic('a', { subscribe: ['Join'], match: 'lobby' })],
  ])('throws at the call for a wrong %s, and stays idle', (name, call) => {
    const hub = own(toHub(create()));
    expect(() => call(hub)).toThrow(name);
    expect(hub.status.value).toBe('idle');
  });
});

it('is refused as the channel of linkBus', () => {
  const hub = own(fromSocketIo(socket()));
  expect(() => linkBus(own(new EventBus()), hub, { events: ['saved'] })).toThrow(/^channel must be .* not this Hub$/);
});
