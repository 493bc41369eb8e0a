import { EmitterEvent } from '../../emitter/emitter-event.js';
import type { EventCore } from '../../emitter/event-core.js';
import { HandlerSubscription } from '../../emitter/handler-subscription.js';
import { emit } from '../../emitter/raise.js';
import { checkNumber, checkString, refuse } from '../../errors/arguments.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import { callSite, JOINED } from '../../probe/probe.js';
import { HAS_GIVEN_UP } from '../../retry/given-up.js';
import { ReadonlyProperty } from '../../state/readonly-property.js';
import { withServerValue } from '../../state/server-value.js';
import type { EventStream } from '../../stream/event-stream.js';
import { checkUrl, toSocketUrl } from '../address.js';
import { Engine, createEvent, type SocketStatus } from '../engine/engine.js';
import { awaitReply, type RequestOptions } from '../engine/request.js';
import type { TopicGroup } from '../engine/topic-group.js';
import {
  checkTopicOptions,
  type NarrowingTopic,
  type SocketTopicDefinition,
  type TopicArgument,
} from '../engine/topic-options.js';
import type { Transport } from '../engine/transport.js';
import type { PerAttempt } from '../per-attempt.js';
import type { Schema } from '../schema.js';
import { byteSize, isLargerThan } from '../size.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import { Acks } from './acks.js';
import { encode, fingerprint, type AnyCodec, type Frame } from './codec.js';
import type { CloseArguments, WebSocketConnection } from './connection.js';
import { toSettings, type EventSocketOptions, type Settings } from './options.js';
import { checkReplyMatcher, Replies, type ReplyKey, type ReplyMatcher } from './replies.js';
import { findWebSocket } from './runtime.js';
import { connect } from './transport.js';

// These are the codes that the WebSocket standard lets a script send.
const checkCloseCode = /* @__PURE__ */ checkNumber(
  '1000, or from 3000 to 4999',
  (code) => code === 1000 || (Number.isInteger(code) && code >= 3000 && code <= 4999),
);

/**
 * A WebSocket that reconnects, queues messages while it is offline, and subscribes to its topics again. Creating one
 * does nothing: it connects on the first `open()`, `send`, `request`, or subscription to `messages` or a topic.
 *
 * @typeParam In The messages that arrive.
 * @typeParam Out The messages that are sent.
 */
export class EventSocket<In = unknown, Out = unknown> extends DisposableObject {
  readonly #settings: Settings<In, Out>;
  readonly #engine: Engine<Out, Frame>;
  readonly #replies = new Replies<In>();
  readonly #acks: Acks<In>;
  readonly #messages: EventCore<In>;
  /**
   * A *routed* topic has a `key` and no `match`, and gets the messages for which the `route` option returns that key.
   * Such topics subscribe to this event, which is never raised, to keep the socket connected and to end with it.
   */
  readonly #routedLifetime: EventCore<In>;
  /** The topics that `route` has found for the message which is being raised. */
  #currentGroup: TopicGroup<Frame> | undefined;
  #closeArguments: CloseArguments = [1000];

  /** The decoded messages of every connection. The stream completes only on `dispose()`. */
  readonly messages: EmitterEvent<In>;

  readonly status: ReadonlyProperty<SocketStatus>;

  /**
   * Bad frames, failed attempts, a full queue, and giving up.
   * While it has no subscriber, the errors that mean lost data are reported as unhandled.
   */
  readonly errors: EmitterEvent<SocketError>;

  /**
   * Raises an error on `errors`. `linkBus` calls it for the link's own errors.
   * @internal
   */
  readonly raiseError: ErrorHandler;

  /** With a schema, the messages have the schema's type, whatever the codec returns. */
  constructor(
    url: PerAttempt<string | URL>,
    options: { schema: Schema<In>; codec: AnyCodec<unknown, Out> } & Omit<EventSocketOptions<In, Out>, 'codec'>,
  );
  /** @param url A function is called for every attempt, so it can fetch a fresh token. */
  constructor(url: PerAttempt<string | URL>, options?: EventSocketOptions<In, Out, AnyCodec<In, Out>>);
  constructor(url: PerAttempt<string | URL>, options: object = {}) {
    super();
    if (typeof url !== 'function') checkUrl(url, toSocketUrl);
    const settings = (this.#settings = toSettings<In, Out>(options));
    const protocol = { transport: () => this.#transport(url), encode: this.#encode, sizeOf: byteSize };
    const engine = (this.#engine = new Engine<Out, Frame>('EventSocket', protocol, settings));

    // Routed topics are served by one handler of `messages`, so that diagnostics show them inside that raise.
    // That handler must not keep the socket connected.
    const ownHandlers = settings.route ? 1 : 0;
    const messages: EventCore<In> = createEvent('EventSocket.messages', () =>
      engine.setNeeded(messages, messages.size > ownHandlers),
    );
    const routed: EventCore<In> = createEvent('EventSocket.topics', () => engine.setNeeded(routed, routed.size > 0));
    const router = (message: In): void => {
      if (this.#currentGroup) for (const topic of this.#currentGroup.topics) topic.receiveRouted?.(message);
    };
    // With the lowest priority, topics get a message after the subscribers of `messages`.
    if (ownHandlers) messages.attach(new HandlerSubscription(router, router, -Infinity));

    this.#acks = new Acks(engine.topics.server, engine.onError);
    this.#messages = Object.assign(messages, { [JOINED]: engine.topics.connected.property });
    this.#routedLifetime = routed;
    this.messages = new EmitterEvent(messages);
    this.status = withServerValue(new ReadonlyProperty(engine.status));
    this.errors = new EmitterEvent(engine.errors);
    this.raiseError = engine.onError;
  }

  /** How many bytes the open connection has yet to send. Messages in the send queue don't count. */
  get bufferedAmount(): number {
    return (this.#engine.connection as WebSocketConnection | undefined)?.socket.bufferedAmount ?? 0;
  }

  /**
   * Sends `message`, or queues it while the socket is offline. A message that was handed to a connection is not sent
   * again if that connection dies. Returns false, with an error on `errors`, if the queue is full, the socket is
   * closed, or the message can't be encoded.
   */
  send(message: Out): boolean {
    return this.#engine.send(message);
  }

  /**
   * Sends `message`, and resolves to the first later message for which the socket's `route` returns `match.key`.
   * Finding the request takes one look-up, however many are pending.
   */
  request(message: Out, match: ReplyKey, options?: RequestOptions): Promise<In>;
  /**
   * Sends `message`, and resolves to the first later message that `match` accepts.
   * It rejects with a `SocketError`, or with the signal's reason. The message then leaves the queue, if it is still there.
   *
   * Normally every pending request that accepts a message receives it. With more than 32 pending, the search stops at
   * the first request that rejects the message after one has accepted it. A later request that would also accept it
   * then misses it. Requests by `{ key }` have no such limit.
   */
  request<Reply extends In>(
    message: Out,
    match: (message: In) => message is Reply,
    options?: RequestOptions,
  ): Promise<Reply>;
  request(message: Out, match: (message: In) => unknown, options?: RequestOptions): Promise<In>;
  request(message: Out, match: ReplyMatcher<In>, options: RequestOptions = {}): Promise<In> {
    checkReplyMatcher(match, !!this.#settings.route);
    // The caller may reuse the object while the message is still queued.
    const matcher = typeof match === 'function' ? match : { key: match.key };
    const withCallSite = callSite();
    return withCallSite(() =>
      awaitReply<In>(
        options,
        (reply) => this.#engine.request(message, reply, options, () => this.#replies.add(reply, matcher)),
        this.#messages,
      ),
    );
  }

  /** Returns a stream of one topic's messages. The server is kept subscribed for as long as the stream has subscribers. */
  topic<Message extends In, Last extends In = In>(
    options: NarrowingTopic<In, Out, Message, Last>,
  ): EventStream<Message>;
  topic<Last extends In = In>(options: TopicArgument<In, Out, Last>): EventStream<In>;
  topic(options: SocketTopicDefinition<In, Out>): EventStream<In> {
    checkTopicOptions(options);
    const isRouted = !options.match;
    if (isRouted && (!this.#settings.route || options.key === undefined))
      refuse('options.match', 'a function, unless there is a key and a route', options.match);
    return this.#engine.topics.create(options, {
      source: isRouted ? new EmitterEvent(this.#routedLifetime) : this.messages,
      isRouted,
      sendJoin: options.ack && this.#acks.sendWith(options.ack),
      encode: this.#encode as (message: unknown) => Frame,
      identify: fingerprint,
    });
  }

  /** Connects, unless the socket is connected or connecting. After `close()` or giving up, only this connects again. */
  open(): void {
    this.#engine.open();
  }

  /**
   * Drops the connection, or ends the wait for the next attempt, and connects at once. The send queue, topics and
   * requests are kept. It does nothing if the socket is idle or closed.
   */
  reconnect(): void {
    this.#engine.reconnect();
  }

  /** Closes the connection or cancels the attempt, rejects pending requests, and returns the messages still queued. */
  close(code = 1000, reason?: string): Out[] {
    checkCloseCode(code, 'code');
    if (reason !== undefined) checkString(reason, 'reason');
    if (reason && isLargerThan(reason, 123)) throw new RangeError('reason must be at most 123 bytes of UTF-8');
    this.#closeArguments = reason === undefined ? [code] : [code, reason];
    const unsent = this.#engine.close();
    this.#closeArguments = [1000];
    return unsent;
  }

  /** Closes the socket for good, completes its streams, and returns the messages still queued. */
  dispose(): Out[] {
    this.#engine.disposed = true;
    announceEnd(this);
    const unsent = this.close();
    const { topics, errors, status } = this.#engine;
    for (const event of [this.#messages, this.#routedLifetime, topics.connected, errors, status]) event.dispose();
    return unsent;
  }

  /** @internal */
  get [HAS_GIVEN_UP](): boolean {
    return this.#engine.hasGivenUp;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#engine.disposed, callback);
  }

  readonly #encode = (message: Out): Frame => encode(this.#settings.codec, message);

  /** There is no telling which topic a dropped message was for. */
  readonly #onDropped: ErrorHandler = (error) => {
    const { groups, connected } = this.#engine.topics;
    this.#engine.inZone(() => {
      for (const { topics } of [...groups.values()]) for (const { joined } of topics) joined.interrupt();
      connected.interrupt();
    });
    this.raiseError(error);
  };

  readonly #keyOf = (message: In): unknown => {
    const { route } = this.#settings;
    try {
      return route!(message);
    } catch (cause) {
      this.#onDropped(new SocketError('match', 'route threw', cause));
    }
  };

  #transport(url: PerAttempt<string | URL>): Transport<Frame> {
    const settings = this.#settings;
    const WebSocket = findWebSocket(settings.WebSocket);
    return (attempt) =>
      connect(attempt, {
        url,
        WebSocket,
        settings,
        keyOf: settings.route && this.#keyOf,
        closeArguments: () => this.#closeArguments,
        onMessage: (message) => this.#engine.inZone(() => this.#receive(message)),
        onDropped: this.#onDropped,
        onError: this.raiseError,
      });
  }

  #receive(message: In): void {
    this.#acks.receive(message);
    const key = this.#routedLifetime.size || this.#replies.needsKey ? this.#keyOf(message) : undefined;
    this.#replies.receive(message, key);
    // The group is found before the raise. So if a handler subscribes to a new key, that topic doesn't get this message.
    const outer = this.#currentGroup;
    this.#currentGroup = this.#engine.topics.groups.get(key);
    emit(this.#messages, message);
    this.#currentGroup = outer;
  }
}
