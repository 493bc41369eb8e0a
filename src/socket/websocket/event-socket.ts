import { Subject, takeUntil, timer, type Subscription } from 'rxjs';
import { EmitterEvent } from '../../emitter/emitter-event.js';
import { EventCore } from '../../emitter/event-core.js';
import { emit } from '../../emitter/raise.js';
import { checkNumber, checkString } from '../../errors/arguments.js';
import { report } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../../lifetime/ending.js';
import { callSite } from '../../probe/probe.js';
import { ReadonlyProperty } from '../../state/readonly-property.js';
import { StoredCell } from '../../state/stored-cell.js';
import type { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { checkUrl, toSocketUrl } from '../address.js';
import type { PerAttempt } from '../resolve.js';
import type { Schema } from '../schema.js';
import { isLargerThan } from '../size.js';
import { ask, orFault, SocketError, type Fault, type SocketErrorCode } from '../socket-error.js';
import { encode, type Codec } from './codec.js';
import type { Connection, Farewell } from './connection.js';
import { toSettings, type EventSocketOptions, type Settings } from './options.js';
import { Outbox, type Sender } from './outbox.js';
import { awaitReply, type RequestOptions } from './request.js';
import { findWebSocket } from './runtime.js';
import { session } from './session.js';
import { checkTopicOptions, type NarrowingTopic, type TopicArgument, type TopicDefinition } from './topic-options.js';
import { Topics } from './topics.js';

export type SocketStatus = 'idle' | 'connecting' | 'open' | 'reconnecting' | 'closed';

const LOSES_DATA: SocketErrorCode[] = [
  'decode',
  'invalid',
  'too-large',
  'encode',
  'match',
  'gap',
  'queue-full',
  'malformed-link-message',
];

// What the standard lets a script send.
const checkCloseCode = /* @__PURE__ */ checkNumber(
  '1000, or from 3000 to 4999',
  (code) => code === 1000 || (Number.isInteger(code) && code >= 3000 && code <= 4999),
);

/**
 * A WebSocket that reconnects, queues while offline, and restores its topics. Creating one does nothing: it connects
 * on the first `open()`, `send`, `request`, or subscription to `messages` or a topic.
 *
 * @typeParam In The messages that arrive.
 * @typeParam Out The messages that are sent.
 */
export class EventSocket<In = unknown, Out = unknown> extends DisposableObject {
  readonly #url: PerAttempt<string | URL>;
  readonly #settings: Settings<In, Out>;
  readonly #outbox: Outbox<Out>;
  readonly #topics: Topics<In, Out>;
  readonly #status = new StoredCell<SocketStatus>('idle', Object.is, 'EventSocket.status');
  readonly #errors = createEvent<SocketError>('EventSocket.errors');
  readonly #messages = this.#createDemand('EventSocket.messages');
  /** Never raised. Routed topics wait here, where they cost a message nothing. */
  readonly #routed = this.#createDemand('EventSocket.topics');
  readonly #disconnected = new Subject<void>();
  readonly #closed = new Subject<void>();
  #idleTimer: Subscription | undefined;
  #farewell: Farewell = [1000];
  #session: Sink<Connection> | undefined;
  #disposed = false;

  /** The decoded messages, across reconnections. Only `dispose()` ends it. */
  readonly messages: EmitterEvent<In> = new EmitterEvent(this.#messages);

  readonly status: ReadonlyProperty<SocketStatus> = new ReadonlyProperty(this.#status);

  /** Bad frames, failed attempts, overflow and giving up. With no subscriber here, those that lose data are reported. */
  readonly errors: EmitterEvent<SocketError> = new EmitterEvent(this.#errors);

  /** @internal */
  readonly fault: Fault = (error) => {
    if (this.#errors.size) emit(this.#errors, error);
    else if (LOSES_DATA.includes(error.code) || (error.code === 'gave-up' && this.#outbox.size)) report(error);
  };

  /** With a schema, the type of the messages is the schema's, whatever the codec gives. */
  constructor(
    url: PerAttempt<string | URL>,
    options: { schema: Schema<In>; codec: Codec<unknown, Out> } & Omit<EventSocketOptions<In, Out>, 'codec'>,
  );
  /** @param url A function is asked on every attempt, so it can fetch a fresh token. */
  constructor(url: PerAttempt<string | URL>, options?: EventSocketOptions<In, Out>);
  constructor(url: PerAttempt<string | URL>, options: object = {}) {
    super();
    if (typeof url !== 'function') checkUrl(url, toSocketUrl);
    this.#url = url;
    this.#settings = toSettings(options);
    this.#outbox = new Outbox(this.#settings, () => this.#watchIdleness());
    this.#topics = new Topics(this.#settings.codec, this.fault);
  }

  /** How many bytes the open connection has yet to send. The queue doesn't count. */
  get bufferedAmount(): number {
    return this.#outbox.bufferedAmount;
  }

  /**
   * Sends `message`, or queues it while offline. A message handed to a connection that then dies is not sent again.
   * Returns false, with an error on `errors`, if the queue is full, the socket is closed, or encoding fails.
   */
  send(message: Out): boolean {
    try {
      this.#post(message, { onRefused: this.fault });
      return true;
    } catch (error) {
      if (!(error instanceof SocketError)) throw error;
      this.fault(error);
      return false;
    }
  }

  /**
   * Sends `message`, and resolves to the first matching message that arrives after it has gone out.
   * Rejects with a `SocketError`, or with the signal's reason, and then takes the message back if it is still queued.
   */
  request<Reply extends In>(
    message: Out,
    match: (message: In) => message is Reply,
    options?: RequestOptions,
  ): Promise<Reply>;
  request(message: Out, match: (message: In) => unknown, options?: RequestOptions): Promise<In>;
  request(message: Out, match: (message: In) => unknown, options?: RequestOptions): Promise<In> {
    const rejects = options?.whenDisconnected === 'reject';
    const submit = (sender: Sender): (() => void) => {
      if (rejects && this.#status.value !== 'open') throw new SocketError('closed', 'Refused a message: no connection');
      return this.#post(message, sender);
    };
    const messages = this.messages.pipe(takeUntil(rejects ? this.#disconnected : this.#closed));
    return callSite()(() => awaitReply(messages, submit, match, options));
  }

  /** A stream of one topic's messages, which keeps the server subscribed for as long as it has subscribers. */
  topic<Message extends In>(options: NarrowingTopic<In, Out, Message>): EventStream<Message>;
  topic(options: TopicArgument<In, Out>): EventStream<In>;
  topic(options: TopicDefinition<In, Out>): EventStream<In> {
    checkTopicOptions(options, !!this.#settings.route);
    const source = options.match ? this.messages : new EmitterEvent(this.#routed);
    return source.pipe(() => this.#topics.create(options, source));
  }

  /** Connects, unless it is under way already. After `close()`, or after giving up, only this starts afresh. */
  open(): void {
    if (!this.#disposed && !this.#session) this.#start();
  }

  /** Drops the connection, or cuts the wait short. Keeps the queue, topics and requests. Does nothing if idle or closed. */
  reconnect(): void {
    const ending = this.#session;
    if (!ending) return;
    this.#disconnect();
    ending.dispose();
    // A subscriber to the handshake's messages hears of that, and may have closed the socket.
    if (this.#session === ending) this.#start(this.#status.value === 'connecting' ? 'connecting' : 'reconnecting');
  }

  /** Closes the connection or cancels the attempt, rejects pending requests, and returns the messages still queued. */
  close(code = 1000, reason?: string): Out[] {
    checkCloseCode(code, 'code');
    if (reason !== undefined) checkString(reason, 'reason');
    if (reason && isLargerThan(reason, 123)) throw new RangeError('reason must be at most 123 bytes of UTF-8');
    const unsent = this.#outbox.takeBack();
    this.#farewell = reason === undefined ? [code] : [code, reason];
    this.#stop('closed');
    return unsent;
  }

  /** Closes for good, completes the streams, and returns the messages still queued. */
  dispose(): Out[] {
    this.#disposed = true;
    announceEnd(this);
    const unsent = this.close();
    for (const source of [this.#messages, this.#routed, this.#errors, this.#status]) source.dispose();
    return unsent;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#disposed, callback);
  }

  /** An event whose subscribers keep the socket connected. */
  #createDemand(name: string): EventCore<In> {
    const core = createEvent<In>(name);
    const activation = (): void => {
      this.#watchIdleness();
      if (core.size) this.#wake();
    };
    core.features = { activation };
    return core;
  }

  #receive(message: In): void {
    const { route } = this.#settings;
    // Looked up first: a topic that a handler of this message subscribes to waits for the next.
    const routed =
      route && this.#routed.size
        ? orFault(this.fault, () => this.#topics.find(ask('match', 'route', () => route(message))))
        : undefined;
    emit(this.#messages, message);
    routed?.next(message);
  }

  #post(message: Out, sender: Sender): () => void {
    this.#refuseIfClosed();
    if (this.#status.value === 'idle') findWebSocket(this.#settings.WebSocket);
    try {
      const frame = encode(this.#settings.codec, message);
      // The codec is the user's code.
      this.#refuseIfClosed();
      // Queued before waking, which tells status subscribers, whose own messages must come after this one.
      return this.#outbox.post(message, frame, sender);
    } finally {
      this.#wake();
    }
  }

  #refuseIfClosed(): void {
    if (this.#status.value === 'closed') throw new SocketError('closed', 'Refused a message: the socket is closed');
  }

  #wake(): void {
    if (this.#status.value === 'idle') this.#start();
  }

  #start(status: SocketStatus = 'connecting'): void {
    const WebSocket = findWebSocket(this.#settings.WebSocket);
    const sink = (this.#session = new Sink<Connection>({
      next: (connection) => {
        // At each step, a callback of the user's may end this session.
        this.#topics.use(connection);
        if (!sink.closed) this.#outbox.use(connection);
        if (!sink.closed) this.#status.set('open');
      },
      error: (gaveUp) => {
        this.#stop('closed');
        this.fault(gaveUp as SocketError);
      },
    }));
    this.#watchIdleness();
    this.#status.set(status);
    if (sink.closed) return;
    session(this.#url, WebSocket, this.#settings, {
      message: (message) => this.#receive(message),
      error: this.fault,
      down: (willRetry) => {
        if (sink.closed) return;
        this.#disconnect();
        if (willRetry) this.#status.set('reconnecting');
      },
      farewell: () => this.#farewell,
    }).subscribe(sink);
  }

  #disconnect(): void {
    this.#topics.use();
    this.#outbox.use();
    this.#disconnected.next();
  }

  #stop(status: 'idle' | 'closed'): void {
    this.#disconnect();
    this.#session?.dispose();
    this.#session = undefined;
    this.#farewell = [1000];
    this.#closed.next();
    this.#idleTimer?.unsubscribe();
    this.#status.set(status);
  }

  #watchIdleness(): void {
    const { closeWhenIdle } = this.#settings;
    this.#idleTimer?.unsubscribe();
    if (closeWhenIdle === Infinity || this.#messages.size || this.#routed.size || !this.#session) return;
    // With messages still queued it stays, and the outbox sets this timer again once they are out.
    this.#idleTimer = timer(closeWhenIdle).subscribe(new Sink({ next: () => this.#outbox.size || this.#stop('idle') }));
  }
}

/** An `Emitter` would bring every other way of raising into the bundle. */
function createEvent<T>(name: string): EventCore<T> {
  return Object.assign(new EventCore<T>(), { name });
}
