import { EventBus } from 'belfry';
import {
  EventSocket,
  fromMessages,
  fromServerEvents,
  linkBus,
  type EventSocketOptions,
  type HeartbeatOptions,
  type TopicOptions,
} from 'belfry/socket';
import type { Socket as ServerSocket } from 'socket.io';
import type { Socket } from 'socket.io-client';
import * as v from 'valibot';
import { z } from 'zod';
import { emits, is } from './same.js';

type Message = { room: string; seq: number };
const zod = z.object({ room: z.string(), seq: z.string().transform(Number) });
const valibot = v.object({ room: v.string(), seq: v.number() });

const socket = new EventSocket('/live', { schema: zod, route: (message) => message.room });
emits(socket.messages)<Message>();
emits(new EventSocket('/live', { schema: valibot }).messages)<Message>();
const codec = { encode: (text: string) => text, decode: (frame: string | ArrayBuffer): unknown => frame };
is(new EventSocket('/live', { codec, schema: zod, route: ({ room }) => room }))<EventSocket<Message, string>>();
is(new EventSocket('/live', { codec }))<EventSocket<unknown, string>>();
// @ts-expect-error The schema gives another type.
new EventSocket<string>('/live', { schema: zod });
emits(fromMessages(new MessageChannel().port1, { schema: valibot }))<Message>();
emits(fromServerEvents('/events', { decode: (text): unknown => JSON.parse(text), schema: zod }))<Message>();
emits(fromServerEvents('/events', { decode: (text) => JSON.parse(text), schema: valibot }))<Message>();
const texts = fromServerEvents('/events', { request: async () => ({ method: 'POST' }), retry: {} });
emits(texts)<string>();

emits(
  socket.topic({
    key: 'lobby',
    subscribe: ({ id, last }) => [is(id)<string>(), is(last)<Message | undefined>()],
    unsubscribe: ({ id }) => id,
    sequence: (message) => message.seq,
  }),
)<Message>();

type In = { type: 'say'; id: string } | { type: 'quit' };
const typed = new EventSocket<In, { join: string }>('/live', { heartbeat: { frame: 'ping', timeout: Infinity } });
emits(
  typed.topic({
    subscribe: ({ id }) => ({ join: id }),
    match: (message, { id }): message is In & { type: 'say' } => message.type === 'say' && message.id === id,
  }),
)<In & { type: 'say' }>();
// @ts-expect-error Not a message that can be sent.
typed.topic({ key: 'a', subscribe: () => ({ jion: 'a' }) });
// @ts-expect-error Nor is this.
typed.topic({ key: 'a', subscribe: 'a' });
// @ts-expect-error No such choice.
void typed.request({ join: '' }, Boolean, { whenDisconnected: 'retry' });
// @ts-expect-error One or the other.
new EventSocket('/live', { heartbeat: { message: 'ping', frame: 'ping' } });

// Code that is generic in its messages, or that names the options.
export function wrap<I, O>(
  options: EventSocketOptions<I, O>,
  heartbeat: HeartbeatOptions<O>,
  topic: TopicOptions<I, O>,
) {
  const wrapped = new EventSocket('/live', { ...options, heartbeat });
  wrapped.topic({ subscribe: heartbeat.message, unsubscribe: heartbeat.message, match: Boolean });
  return wrapped.topic(topic);
}
socket.topic({ subscribe: 1 as unknown, match: Boolean });
export const widened: EventSocket = typed;
export class Subclass extends EventSocket<In, string> {
  constructor(...args: ConstructorParameters<typeof EventSocket<In, string>>) {
    super(...args);
  }
}

enum Name {
  Saved,
  Closed,
}
declare const client: Socket<{ price: (price: number) => void }, { say: (text: string) => void }>;
declare const peer: ServerSocket;
const bus = new EventBus<{ [Name.Saved]: string }>();
for (const channel of [client, peer, socket]) linkBus(bus, channel, { events: [Name.Saved] });
// @ts-expect-error No such name.
linkBus(bus, client, { events: [Name.Closed] });

// Code that reads a topic's options finds them as it always has.
export function replay<I, O>(socket: EventSocket<I, O>, { subscribe, match }: TopicOptions<I, O>, message: I) {
  return match(message) && socket.send(subscribe);
}

// So does code that overrides `topic`.
export class Logging<I, O> extends EventSocket<I, O> {
  override topic(options: TopicOptions<I, O>) {
    return super.topic(options);
  }
}
export class Quiet extends EventSocket<In, string> {
  override topic(options: TopicOptions<In, string>) {
    return super.topic(options);
  }
}
emits(typed.topic({ subscribe: { join: '' }, match: (message) => message.type === 'quit' }))<{ type: 'quit' }>();
emits(typed.topic({ subscribe: { join: '' }, match: (message, { id }) => message.type + id }))<In>();
emits(new EventSocket('/live').topic({ subscribe: 1, match: (message, { id }) => message === id }))<unknown>();
emits(new EventSocket('/live').topic({ subscribe: 1, match: (message) => message === 1 }))<1>();
emits(new EventSocket('/live').topic({ subscribe: 1, match: (message) => String(message) }))<unknown>();

declare const stored: In | undefined;
declare const forAnyMessage: TopicOptions<unknown, { join: string }>;
emits(typed.topic({ subscribe: { join: '' }, match: Boolean, last: stored, replay: 1 }))<In>();
emits(typed.topic(forAnyMessage))<In>();
// @ts-expect-error `last` is a message.
typed.topic({ subscribe: { join: '' }, match: Boolean, last: 5 });

emits(
  typed.topic({
    subscribe: ({ id }) => ({ join: id }),
    match: Boolean,
    ack: (message, { id }) => message.type === 'say' && message.id === id,
  }),
)<In>();
// @ts-expect-error Only a hub's `ack` is a boolean.
typed.topic({ subscribe: { join: '' }, match: Boolean, ack: true });
