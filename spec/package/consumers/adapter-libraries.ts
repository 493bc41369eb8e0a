import { fromCallback, fromEvent } from 'belfry';
import EventEmitter3 from 'eventemitter3';
import { EventEmitter as FbEmitter } from 'fbemitter';
import mitt from 'mitt';
import { createNanoEvents } from 'nanoevents';
import { emits } from './same.js';

enum Signal {
  Opened,
  Price,
}

const nano = createNanoEvents<{ price: (price: number) => void; say: (text: string) => void }>();
emits(fromEvent(nano, 'price'))<number>();
// @ts-expect-error No such name.
fromEvent(nano, 'prise');

const numbered = createNanoEvents<{ [Signal.Opened]: () => void; [Signal.Price]: (price: number) => void }>();
emits(fromEvent(numbered, Signal.Price))<number>();
emits(fromEvent(numbered, Signal.Opened))<undefined>();
// @ts-expect-error No such name.
fromEvent(numbered, 7);
fromEvent(mitt<{ [Signal.Price]: number }>(), Signal.Price).subscribe((price) => price.toFixed());
emits(fromEvent<number>(mitt(), 404))<number>();

emits(fromEvent(new FbEmitter(), 'anything'))<unknown>();
emits(fromCallback<number>((handler) => new FbEmitter().addListener('price', handler)))<number>();

export class Feed extends EventEmitter3<{ price: (price: number) => void }> {
  watch() {
    emits(fromEvent(this, 'price'))<number>();
    // @ts-expect-error No such name.
    fromEvent(this, 'prise');
  }
}

declare const deaf: { on(name: 'price', listener: (price: number) => void): void };
// @ts-expect-error Nothing to detach with.
fromEvent(deaf, 'price');
