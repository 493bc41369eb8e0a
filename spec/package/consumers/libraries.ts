import { fromEvent } from 'belfry';
import mitt from 'mitt';
import type { Socket } from 'socket.io-client';
import { emits } from './same.js';

declare const client: Socket<{ price: (price: number) => void; say: (text: string) => void }>;
emits(fromEvent(client, 'price'))<number>();
// @ts-expect-error No such name.
fromEvent(client, 'prise');

fromEvent(mitt<{ price: number }>(), 'price').subscribe((price) => price.toFixed());
// @ts-expect-error No such name.
fromEvent(mitt<{ price: number }>(), 'prise');
