import 'zone.js/node';
import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import {
  Component,
  inject,
  PendingTasks,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
} from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { Emitter, Property, Scope } from 'belfry';
import { injectDisposable, injectProperty, injectSubscribe, injectValue } from 'belfry/angular';
import { EventSocket } from 'belfry/socket';
import { expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../socket/server';

function render(Class, template, provideChangeDetection = provideZoneChangeDetection) {
  Component({ selector: 'app-root', template, imports: [AsyncPipe], host: { id: crypto.randomUUID() } })(Class);
  const providers = [provideServerRendering(), provideChangeDetection()];
  const bootstrap = (context) => bootstrapApplication(Class, { providers }, context);
  return renderApplication(bootstrap, { document: '<app-root></app-root>', url: '/' });
}

it.each([
  ['with', provideZoneChangeDetection],
  ['without', provideZonelessChangeDetection],
])('renders current values %s Zone.js, subscribes to nothing, and disposes its objects', async (_, provide) => {
  const [activate, handler, count, owned] = [vi.fn(), vi.fn(), new Property(1), new Scope()];
  const { event } = new Emitter({ activate });
  class View {
    owned = injectDisposable(() => owned);
    count = injectValue(() => count);
    model = injectProperty(count);
    last = injectValue(event, 'initial');
    constructor() {
      injectSubscribe(count, handler);
      injectSubscribe(() => event, handler);
      this.model.update((n) => n + this.count());
    }
  }
  expect(await render(View, '{{ count() }} {{ model() }} {{ last() }}', provide)).toContain('2 2 initial');
  expect([activate.mock.calls, handler.mock.calls, owned.disposed]).toEqual([[], [], true]);
});

it('renders a property that is set while Zone.js waits', async () => {
  const name = new Property('loading');
  class View {
    name = injectValue(name);
    timer = setTimeout(() => name.set('loaded'));
  }
  expect(await render(View, '{{ name() }}')).toContain('loaded');
});

it('finishes a render that waits for the first message of a socket with a heartbeat', async () => {
  const server = await startServer((message, peer) => message === 'join' && peer.send('"snapshot"'));
  class View {
    socket = injectDisposable(() => new EventSocket(server.url, { WebSocket, heartbeat: { message: 'ping' } }));
    topic = this.socket.topic({ subscribe: 'join', match: () => true });
    constructor() {
      this.topic.subscribe(inject(PendingTasks).add());
    }
  }
  expect(await render(View, '{{ topic | async }}')).toContain('snapshot');
  await expect.poll(() => server.clients.size).toBe(0);
});
