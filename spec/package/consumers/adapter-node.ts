import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { fromEvent, type EventStream } from 'belfry';
import { emits } from './same.js';

type Events = { data: [text: string]; move: [x: number, y: number] };

export class Plain extends EventEmitter {
  readonly ticks = fromEvent(this, 'tick');

  named<Name extends string>(name: Name): EventStream<unknown> {
    emits(this.ticks)<unknown>();
    emits(fromEvent<number>(this, 'tick'))<number>();
    return fromEvent(this, name);
  }
}

export class Typed extends EventEmitter<Events> {
  readonly texts = fromEvent(this, 'data');

  watch<Name extends keyof Events>(name: Name) {
    emits(this.texts)<unknown>();
    emits(fromEvent(this, 'move', { prepend: true }))<unknown>();
    // @ts-expect-error No such name.
    fromEvent(this, 'dta');
    return fromEvent(this, name);
  }
}

export class Source extends Readable {
  watch() {
    emits(fromEvent(this, 'error'))<Error>();
  }
}

export class Store extends EventTarget {
  watch() {
    emits(fromEvent(this, 'change'))<Event>();
  }
}

export function generic<E extends EventEmitter, T extends EventEmitter<Events>>(plain: E, typed: T) {
  emits(fromEvent(plain, 'anything'))<unknown>();
  emits(fromEvent(typed, 'data'))<unknown>();
  // @ts-expect-error No such name.
  fromEvent(typed, 'dta');
}

emits(fromEvent([new EventEmitter<Events>()], 'data'))<string>();
emits(fromEvent([new EventEmitter(), new EventEmitter()], 'anything'))<unknown>();
// @ts-expect-error No such name.
fromEvent([new EventEmitter<Events>()], 'dta');
