import type { BusEvent, EventBus } from '../../emitter/event-bus.js';
import { keyOf } from '../../emitter/named-core.js';
import { checkOptions, hasMethods, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { callSite } from '../../probe/probe.js';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import type { EventSocket } from '../websocket/event-socket.js';
import { LINK_VERSION, readLinkMessage, type LinkMessage } from './link-message.js';
import { openPort, PORT_CHECKS, type Channel, type Port, type PortOptions } from './port.js';
import { isSocketIo, openSocketIo, type SocketIo } from './socket-io.js';
import { SocketError } from '../socket-error.js';

export interface LinkOptions<Events> extends PortOptions {
  /** The names to mirror, in both directions. No other name leaves or reaches the bus. A number crosses as text. */
  events: readonly (keyof Events & (string | number))[];
}

interface Arrival {
  readonly message: LinkMessage;
  readonly channel: Channel;
}

/** What the links of one bus share, so that one can pass on what another brought in. */
interface Station {
  readonly id: string;
  /** The message that is about to be raised. */
  expected: Arrival | undefined;
  /** By the event object on `bus.all`: a handler's own raise of the same name and value is another object. */
  readonly arrivals: WeakMap<object, Arrival>;
}

const stations = new WeakMap<object, Station>();

/**
 * Mirrors the listed events between `bus` and whatever bus is linked at the other end of `channel`. They arrive there
 * through `emit`, and never come back. The link ends with its subscription, the bus, or the channel.
 */
export function linkBus<Events>(
  bus: EventBus<Events>,
  channel: Port | Pick<EventSocket<unknown, never>, 'send' | 'status'> | SocketIo,
  options: LinkOptions<NoInfer<Events>>,
): Subscription;
export function linkBus(bus: EventBus, channel: object, options: LinkOptions<Record<string, unknown>>): Subscription {
  if (!hasMethods(bus, 'emit', 'observe')) refuse('bus', 'an EventBus', bus);
  checkOptions(options, { ...PORT_CHECKS, events() {} });
  const names = toNames(options.events);
  const { socket, wire } = open(channel, options);
  const fail = (error: SocketError): void =>
    socket && !options.onError ? socket.fault(error) : reportTo(options.onError, error);
  const station = stationOf(bus);

  function receive(data: unknown): void {
    const message = readLinkMessage(data);
    if (message instanceof SocketError) return fail(message);
    if (!message || !names.has(message.type) || message.via.includes(station.id)) return;
    station.expected = { message, channel: wire };
    bus.emit(names.get(message.type) as string, message.value);
    station.expected = undefined;
  }

  function forward(event: BusEvent<Record<string | symbol, unknown>>): void {
    const arrival = arrivalOf(event, station);
    const type = keyOf(event.type);
    if (!names.has(type) || arrival?.channel === wire) return;
    try {
      wire.post({ belfry: LINK_VERSION, ...event, type, via: [...(arrival?.message.via ?? []), station.id] });
    } catch (cause) {
      fail(new SocketError('encode', `Couldn't send '${String(event.type)}' over the link`, cause));
    }
  }

  let refusal: { error: unknown } | undefined;
  const link = new EventStream(
    (subscriber) => {
      const complete = (): void => subscriber.complete();
      const error = (error: unknown): void => subscriber.error(error);
      subscriber.add(bus.all.withPriority('first').subscribe(new Sink({ next: forward, complete })));
      if (!subscriber.closed) subscriber.add(wire.messages.subscribe(new Sink({ next: receive, error, complete })));
    },
    { owner: bus, name: 'linkBus' },
  );
  const subscription = callSite()(() => link.subscribe({ error: (error: unknown) => (refusal = { error }) }));
  // Neither side ever fails later: this is a socket that has no WebSocket to connect with.
  if (refusal) throw refusal.error;
  return subscription;
}

/** Each name as it was listed, by the text that stands for it in a message. */
function toNames(events: unknown): Map<unknown, PropertyKey> {
  if (!Array.isArray(events) || !events.every((name) => typeof name === 'string' || typeof name === 'number'))
    refuse('options.events', 'an array of strings or numbers', events);
  return new Map(events.map((name) => [keyOf(name), name]));
}

function open(channel: object, options: PortOptions): { wire: Channel; socket?: EventSocket } {
  // A port is tested for first: a cross-origin window throws when asked for anything else.
  if (hasMethods(channel, 'postMessage')) return { wire: openPort(channel as Port, options) };
  if (isSocketIo(channel)) return { wire: openSocketIo(channel) };
  if (!hasMethods(channel, 'send', 'topic')) refuse('channel', 'a port, an EventSocket or a Socket.IO socket', channel);
  const socket = channel as EventSocket;
  return { socket, wire: { messages: socket.messages, post: (message) => socket.send(message) } };
}

function stationOf(bus: object): Station {
  const station = stations.get(bus) ?? {
    // Not `randomUUID`, which pages served over plain HTTP lack.
    id: Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join(''),
    expected: undefined,
    arrivals: new WeakMap(),
  };
  stations.set(bus, station);
  return station;
}

function arrivalOf(event: { type: PropertyKey; value: unknown }, station: Station): Arrival | undefined {
  const { expected } = station;
  if (expected && expected.message.type === keyOf(event.type) && Object.is(expected.message.value, event.value)) {
    station.arrivals.set(event, expected);
    station.expected = undefined;
  }
  return station.arrivals.get(event);
}
