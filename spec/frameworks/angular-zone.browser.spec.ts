import 'zone.js';
import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, provideZoneChangeDetection } from '@angular/core';
import { injectDisposable, injectValue } from 'belfry/angular';
import { EventSocket } from 'belfry/socket';
import { expect, inject, it } from 'vitest';
import { define, mountWith, testHelpers } from './angular-scenarios';

testHelpers(provideZoneChangeDetection);

it('becomes stable with a heartbeat, and shows messages and status in every way, also after a reconnection', async () => {
  const options = { heartbeat: { message: 'ping', interval: 20 }, retry: { minDelay: 5, maxDelay: 20 } };
  class View {
    socket = injectDisposable(() => new EventSocket(inject('origin'), options));
    topic = this.socket.topic({ subscribe: 'join', match: (message) => message !== 'ping' });
    status = injectValue(this.socket.status);
    value = injectValue(this.topic);
    opened = 0;
    field = '';
    constructor() {
      this.socket.status.subscribe((status) => status === 'open' && this.opened++);
      this.topic.subscribe((text) => (this.field = text));
    }
  }
  const changeDetection = ChangeDetectionStrategy.Default;
  define(View, '{{ status() }} {{ opened }} {{ value() }} {{ topic | async }} {{ field }}', {
    imports: [AsyncPipe],
    changeDetection,
  });
  const { app, instance, shows, errors } = await mountWith(provideZoneChangeDetection, View);
  await shows('open 1 join join join');
  await app.whenStable();
  instance.socket.send('cut');
  await shows('open 2 join join join');
  instance.socket.send('news');
  await shows('open 2 news news news');
  await app.whenStable();
  expect(errors).toEqual([]);
});
