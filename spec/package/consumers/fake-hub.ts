import type { Hub, SocketIoContract } from 'belfry/hub';
import { fakeHub, type FakeHub } from 'belfry/testing';
import { of } from 'rxjs';
import { emits, is } from './same.js';

interface Chat {
  events: { said(room: string, text: string): void };
  methods: { Join(room: string): void; Say(text: string): number };
  streams: { Prices(symbol: string): number };
}

const rooms = new Set<string>();
export const fake = fakeHub<Chat>(
  { Join: (room) => rooms.add(room), Say: async (text) => text.length, Prices: (symbol) => of(symbol.length) },
  { queueLimit: 1 },
);
const { hub, calls, emit } = fake;
is(fake)<FakeHub<Chat>>();
is(hub)<Hub<Chat>>();
emit('said', 'lobby', 'hello');
for (const call of calls) if (call[0] === 'Prices') is(call[1])<string>();

// @ts-expect-error: no such event
emit('sayd', 'lobby', 'hello');
// @ts-expect-error: an argument of the wrong type
emit('said', 'lobby', 1);
// @ts-expect-error: a missing argument
emit('said', 'lobby');
// @ts-expect-error: no such method
fakeHub<Chat>({ Joyn() {} });
// @ts-expect-error: a result of the wrong type
fakeHub<Chat>({ Say: (text) => text });
// @ts-expect-error: a parameter of the wrong type
fakeHub<Chat>({ Join: (room: number) => room });
// @ts-expect-error: items of the wrong type
fakeHub<Chat>({ Prices: () => ['high'] });
// @ts-expect-error: no call has this name
calls.filter(([name]) => name === 'Joyn');

export const untyped = fakeHub({ Add: (a: number, b: number) => a + b, Echo: (value) => value });
untyped.emit('anything', 1, 'a');
emits(untyped.hub.event('anything'))<unknown>();

type FromServer = { said(text: string): void };
type ToServer = { say(text: string, acknowledge: (id: number) => void): void };
const socketIo = fakeHub<SocketIoContract<FromServer, ToServer>>({ say: (text) => text.length });
socketIo.emit('said', 'hello');
// @ts-expect-error: a result of the wrong type
fakeHub<SocketIoContract<FromServer, ToServer>>({ say: () => 'id' });
