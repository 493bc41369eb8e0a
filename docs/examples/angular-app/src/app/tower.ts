import { Injectable } from '@angular/core';
import { Property } from 'belfry';
import { injectDisposable } from 'belfry/angular';
import { EventSocket } from 'belfry/socket';
import { map } from 'rxjs';

type Message = { query?: string; bells?: { name: string; strokes: number }[] };
type Command = { watch: string } | { leave: string } | { ping: true };

@Injectable({ providedIn: 'root' })
export class Tower {
  readonly search = new Property('');
  readonly ringer = new Property('Ann');

  readonly socket = injectDisposable(
    () =>
      new EventSocket<Message, Command>('ws://127.0.0.1:8787', {
        route: (message) => message.query,
        heartbeat: { message: { ping: true }, interval: 5000, timeout: 5000 },
      }),
  );

  /** The server watches each query once. `replay` gives its latest message to a component that comes later. */
  watchBells(query: string) {
    return this.socket
      .topic({ key: query, subscribe: { watch: query }, unsubscribe: { leave: query }, replay: 1 })
      .pipe(map((message) => message.bells ?? []));
  }
}
