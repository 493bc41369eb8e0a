import type { BusEvent, EventBus } from '../../emitter/event-bus.js';
import { keyOf } from '../../emitter/named-core.js';
import { checkOptions, hasMethods, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { callSite } from '../../probe/probe.js';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { SocketError } from '../socket-error.js';
import type { EventSocket } from '../websocket/event-socket.js';
import type { Channel } from './channel.js';
import { isForLink, LINK_VERSION, readLinkMessage, type LinkMessage } from './link-message.js';
import { openPort, PORT_CHECKS, type Port, type PortOptions } from './port.js';
import { isSocketIo, openSocketIo, type SocketIo } from './socket-io.js';

export interface LinkOptions<Events> extends PortOptions {
  /** The events to mirror, in both directions. No other event is sent or accepted. A number is sent as text. */
  events: readonly (keyof Events & (string | number))[];
}

/** A message, and the channel that it came from. */
interface Arrival {
  readonly message: LinkMessage;
  readonly channel: Channel;
}

/** What the links of one bus share, so that one link can forward what another has received. */
interface BusState {
  readonly id: string;
  /** The message that is about to be raised. */
  expected: Arrival | undefined;
  /** Keyed by the object that `bus.all` emits, which is a new one if a handler raises the same name and value. */
  readonly arrivals: WeakMap<object, Arrival>;
}

const states = new WeakMap<object, BusState>();

/**
 * Mirrors the listed events between `bus` and the bus that is linked at the other end of `channel`. Each is raised
 * there with `emit`, and isn't sent back. The link ends when it or the bus is disposed, or when the channel closes.
 */
export function linkBus<Events>(
  bus: EventBus<Events>,
  channel: Port | Pick<EventSocket<unknown, never>, 'send' | 'status'> | SocketIo,
  options: LinkOptions<NoInfer<Events>>,
): Subscription;
export function linkBus(bus: EventBus, target: object, options: LinkOptions<Record<string, unknown>>): Subscription {
  if (!hasMethods(bus, 'emit', 'observe')) refuse('bus', 'an EventBus', bus);
  checkOptions(options, { ...PORT_CHECKS, events() {} });
  const names = toNames(options.events);
  const channel = openChannel(target, options);
  const { onError = channel.onError } = options;
  const state = stateOf(bus);

  function receive(data: unknown): void {
    if (!isForLink(data)) return;
    const message = readLinkMessage(data);
    if (message instanceof SocketError) return reportTo(onError, message);
    if (!names.has(message.type) || message.via.includes(state.id)) return;
    state.expected = { message, channel };
    bus.emit(names.get(message.type) as string, message.value);
    state.expected = undefined;
  }

  function forward(event: BusEvent<Record<string | symbol, unknown>>, end: () => void): void {
    const arrival = arrivalOf(event, state);
    const type = keyOf(event.type);
    if (!names.has(type) || arrival?.channel === channel) return;
    try {
      channel.post({ belfry: LINK_VERSION, ...event, type, via: [...(arrival?.message.via ?? []), state.id] });
    } catch (cause) {
      // A `BroadcastChannel` has no event for its closing. This error is the only sign.
      if ((cause as Error | undefined)?.name === 'InvalidStateError') return end();
      reportTo(onError, new SocketError('encode', `Couldn't send '${String(event.type)}' over the link`, cause));
    }
  }

  let failure: { error: unknown } | undefined;
  const link = new EventStream(
    (subscriber) => {
      const complete = (): void => subscriber.complete();
      const error = (error: unknown): void => subscriber.error(error);
      subscriber.add(
        bus.all.withPriority('first').subscribe(new Sink({ next: (event) => forward(event, complete), complete })),
      );
      if (!subscriber.closed) subscriber.add(channel.messages.subscribe(new Sink({ next: receive, error, complete })));
    },
    { owner: bus, name: 'linkBus' },
  );
  const subscription = callSite()(() => link.subscribe({ error: (error: unknown) => (failure = { error }) }));
  // A channel fails only at once, and only if it is an `EventSocket` without a usable `WebSocket` constructor.
  if (failure) throw failure.error;
  return subscription;
}

/** Maps the `type` in a message to the name as the user listed it, which may be a number. */
function toNames(events: unknown): Map<unknown, PropertyKey> {
  if (!Array.isArray(events) || !events.every((name) => typeof name === 'string' || typeof name === 'number'))
    refuse('options.events', 'an array of strings or numbers', events);
  return new Map(events.map((name) => [keyOf(name), name]));
}

function openChannel(channel: object, options: PortOptions): Channel {
  // This test comes first, because reading any of the other methods from a cross-origin window throws.
  if (hasMethods(channel, 'postMessage')) return openPort(channel as Port, options);
  if (isSocketIo(channel)) return openSocketIo(channel);
  const isHub = hasMethods(channel, 'invoke');
  // A string isn't quoted, since it may be a URL with a token.
  if (!hasMethods(channel, 'send', 'topic') || isHub)
    refuse(
      'channel',
      'a port, an EventSocket or a Socket.IO socket',
      typeof channel === 'string' ? Object(channel) : channel,
    );
  const socket = channel as EventSocket;
  return {
    messages: socket.messages,
    post: (message) => socket.send(message),
    onError: (error) => socket.raiseError(error),
  };
}

function stateOf(bus: object): BusState {
  const state = states.get(bus) ?? {
    // `crypto.randomUUID` is missing on pages that are served over plain HTTP.
    id: Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join(''),
    expected: undefined,
    arrivals: new WeakMap(),
  };
  states.set(bus, state);
  return state;
}

/** Returns how `event` arrived, or `undefined` if the app raised it itself. */
function arrivalOf(event: { type: PropertyKey; value: unknown }, state: BusState): Arrival | undefined {
  const { expected } = state;
  if (expected && expected.message.type === keyOf(event.type) && Object.is(expected.message.value, event.value)) {
    state.arrivals.set(event, expected);
    state.expected = undefined;
  }
  return state.arrivals.get(event);
}
