import { Observable, type Subscriber } from 'rxjs';
import { EmitterEvent } from '../../emitter/emitter-event.js';
import { checkOptions, checkString } from '../../errors/arguments.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { callSite } from '../../probe/probe.js';
import { HAS_GIVEN_UP } from '../../retry/given-up.js';
import { ReadonlyProperty } from '../../state/readonly-property.js';
import { withServerValue } from '../../state/server-value.js';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { Engine, type SocketStatus } from '../engine/engine.js';
import { ENGINE_CHECKS, toEngineSettings } from '../engine/options.js';
import { awaitReply, checkRequestOptions, type RequestOptions } from '../engine/request.js';
import type { RetryOptions } from '../retry.js';
import { roughSize } from '../size.js';
import type { SocketError } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import { endSession, isShared } from './client-use.js';
import { HubEvents } from './hub-events.js';
import { createHubTopic } from './hub-topic.js';
import { HubTopicOrder } from './topic-order.js';
import { connect, type HubContext, type OutgoingCall } from './transport.js';
import type {
  ArgumentsOf,
  EventPayload,
  Handler,
  HubTopicOptions,
  MethodCall,
  NameOf,
  ResultOf,
  UntypedContract,
} from './types.js';

export interface HubOptions {
  /**
   * How the hub retries after the SignalR or Socket.IO client has stopped trying. By default it retries for ever, unless
   * the server has refused the client. If you pass `retry.when`, that function decides instead. It receives a refusal
   * as an `error` with the code `remote`.
   */
  retry?: RetryOptions | undefined;
  /** How long each try to connect may take, and the server's confirmation of a join, in ms. Default: 10,000. */
  connectTimeout?: number | undefined;
  /** How many calls may wait in the send queue. Default: 1,000. */
  queueLimit?: number | undefined;
  /**
   * Disconnects after this many ms without subscribers, handlers or calls, until the next use.
   * Default: 5,000, or never once `open()` has been called.
   */
  closeWhenIdle?: number | undefined;
}

/**
 * The events, methods and streams of a SignalR or Socket.IO server, across reconnections.
 * `fromSignalR` and `fromSocketIo` create one. It connects on first use.
 */
export class Hub<Contract = UntypedContract> extends DisposableObject {
  readonly #adapter: Adapter;
  readonly #engine: Engine<OutgoingCall, OutgoingCall>;
  readonly #events: HubEvents;
  readonly #order: HubTopicOrder;
  readonly #openDisablesIdleTimeout: boolean;

  readonly status: ReadonlyProperty<SocketStatus>;

  /**
   * Failed attempts, a full queue, gaps in a topic, and giving up.
   * While it has no subscriber, the errors that mean lost data are reported as unhandled.
   */
  readonly errors: EmitterEvent<SocketError>;

  /** @internal */
  constructor(adapter: Adapter, options: HubOptions = {}) {
    super();
    checkOptions(options, ENGINE_CHECKS);
    const { retry, connectTimeout, queueLimit, closeWhenIdle = 5000 } = options;
    const settings = toEngineSettings({ retry, connectTimeout, queueLimit, closeWhenIdle });
    const when = retry?.when ?? (({ error }) => error?.code !== 'remote');
    const context: HubContext = {
      adapter,
      timeout: settings.connectTimeout,
      onError: (error) => this.#engine.onError(error),
      inZone: (action) => this.#engine.inZone(action),
      isJoining: (resume) => this.#engine.topics.server.isJoining(resume),
    };
    this.#engine = new Engine(
      'Hub',
      {
        transport: () => (attempt) => connect(attempt, context),
        onSessionEnd: () => endSession(adapter),
        encode: (frame) => frame,
        sizeOf: ({ call }) => roughSize(call),
        repliesNeedSameConnection: true,
        // If a full queue refused a stream, RxJS's `retry` would subscribe again in an endless loop.
        ignoresQueueLimit: ({ isStream }) => isStream,
      },
      { ...settings, retry: { ...settings.retry, when } },
    );
    this.#adapter = adapter;
    this.#events = new HubEvents(adapter, this.#engine);
    this.#order = new HubTopicOrder(this.#engine.topics, this.#engine.queue);
    this.#openDisablesIdleTimeout = options.closeWhenIdle === undefined;
    this.status = withServerValue(new ReadonlyProperty(this.#engine.status));
    this.errors = new EmitterEvent(this.#engine.errors);
  }

  /** Returns a stream of one of the server's events. Its payload is the one argument, or an array of several. */
  event<Name extends NameOf<Contract, 'events'>>(name: Name): EmitterEvent<EventPayload<Contract, Name>> {
    return this.#events.stream(name);
  }

  /**
   * Calls a method, or queues the call while the hub is offline, and resolves to the server's result. It rejects with
   * the code `remote` if the server fails, `closed` if the connection is lost first, and `request-timeout` after 30 s.
   */
  invoke<Name extends NameOf<Contract, 'methods'>>(
    name: Name,
    ...args: ArgumentsOf<Contract, 'methods', Name>
  ): Promise<ResultOf<Contract, 'methods', Name>> {
    const withCallSite = callSite();
    return withCallSite(() => this.#invoke(toCall(name, args), {}));
  }

  /** Returns an object whose `invoke` uses these options. */
  with(options: RequestOptions): Pick<Hub<Contract>, 'invoke'> {
    checkRequestOptions(options);
    const { timeout, signal, whenDisconnected } = options;
    return {
      invoke: (name, ...args) => {
        const withCallSite = callSite();
        return withCallSite(() => this.#invoke(toCall(name, args), { timeout, signal, whenDisconnected }));
      },
    };
  }

  /**
   * Calls a method without waiting for a result, or queues the call while the hub is offline.
   * Returns false, with an error on `errors`, if the queue is full or the hub is closed.
   */
  send<Name extends NameOf<Contract, 'methods'>>(name: Name, ...args: ArgumentsOf<Contract, 'methods', Name>): boolean {
    return this.#engine.send({ call: toCall(name, args) });
  }

  /**
   * Returns a stream of the messages of `event` for one group or room. The hub joins for the first subscriber and on
   * each new connection, and leaves after the last. If the server refuses the join, the stream fails with `remote`.
   */
  topic<Name extends NameOf<Contract, 'events'>, Message extends EventPayload<Contract, Name>>(
    event: Name,
    options: HubTopicOptions<Contract, EventPayload<Contract, Name>> & {
      match: (message: EventPayload<Contract, Name>) => message is Message;
    },
  ): EventStream<Message>;
  topic<Name extends NameOf<Contract, 'events'>>(
    event: Name,
    options: HubTopicOptions<Contract, EventPayload<Contract, Name>>,
  ): EventStream<EventPayload<Contract, Name>>;
  topic(event: string, options: object): EventStream<unknown> {
    return createHubTopic(this.#engine.topics, this.#order, this.#adapter, this.#events, event, options);
  }

  /**
   * Returns the items of one of SignalR's streaming methods. Each subscriber starts a stream of its own once the hub is
   * connected, and disposing cancels it on the server. A lost connection fails it with `closed`; RxJS's `retry` starts
   * it again.
   */
  stream<Name extends NameOf<Contract, 'streams'>>(
    name: Name,
    ...args: ArgumentsOf<Contract, 'streams', Name>
  ): EventStream<ResultOf<Contract, 'streams', Name>> {
    const call = toCall(name, args);
    if (!this.#adapter.stream) throw new TypeError('stream needs a SignalR hub: Socket.IO has no streams');
    return new EventStream((subscriber) => this.#startStream(call, subscriber), { owner: this, name });
  }

  /**
   * Answers the server's calls of `name` with the result of `handler`, which may be async: as a client result on
   * SignalR, and as an acknowledgement on Socket.IO. Of several handlers for one name, the latest answers.
   */
  handle<Name extends NameOf<Contract, 'events'>>(
    name: Name,
    handler: Handler<ArgumentsOf<Contract, 'events', Name>, ResultOf<Contract, 'events', Name>>,
  ): Subscription {
    return this.#events.handle(name, handler);
  }

  /** Connects, unless the hub is connected or connecting. After `close()` or giving up, only this connects again. */
  open(): void {
    if (this.#openDisablesIdleTimeout) this.#engine.setNeeded(this, true);
    this.#engine.open();
  }

  /**
   * Drops the connection, or ends the wait for the next attempt, and connects at once, with nothing recovered. Queued
   * calls are kept. It does nothing if the hub is idle or closed.
   */
  reconnect(): void {
    this.#engine.reconnect();
  }

  /**
   * Disconnects, rejects pending calls, and returns the calls that were still queued, as `[method, ...args]`.
   * The next connection recovers nothing of this one, so it may belong to another user.
   */
  close(): MethodCall<Contract>[] {
    this.#engine.setNeeded(this, false);
    const unsent = this.#engine.close();
    return unsent.flatMap(({ call, isStream }) => (isStream ? [] : [call as unknown as MethodCall<Contract>]));
  }

  /** Closes the hub for good, completes its streams, and returns the calls that were still queued. */
  dispose(): MethodCall<Contract>[] {
    if (this.#engine.disposed) return [];
    this.#engine.disposed = true;
    announceEnd(this);
    // Ending the topics sends their leave calls. They matter only if the connection stays open for another hub.
    if (isShared(this.#adapter)) this.#events.dispose();
    const unsent = this.close();
    const { topics, errors, status } = this.#engine;
    for (const event of [this.#events, topics.connected, errors, status]) event.dispose();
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

  #invoke<Result>(call: Call, options: RequestOptions): Promise<Result> {
    return awaitReply<Result>(options, (reply) => this.#engine.request({ call, reply }, reply, options), {
      owner: this,
      name: call[0],
    });
  }

  #startStream(call: Call, subscriber: Subscriber<unknown>): void {
    const engine = this.#engine;
    const items = new Sink<unknown>({
      next: (item) => subscriber.next(item),
      error: (error) => (engine.disposed ? subscriber.complete() : subscriber.error(error)),
      complete: () => subscriber.complete(),
    });
    const start = new Observable((reply) => engine.request({ call, reply, isStream: true }, reply, {}));
    // If the hub is closed, the stream waits for `open()`. Failing at once would put RxJS's `retry` in an endless loop.
    const waiting: Sink<SocketStatus> = new Sink({
      next: () => {
        if (engine.status.value === 'closed') return;
        waiting.dispose();
        start.subscribe(items);
      },
      complete: () => subscriber.complete(),
    });
    subscriber.add(items);
    subscriber.add(waiting);
    this.status.subscribe(waiting);
  }
}

function toCall(name: string, args: unknown[]): Call {
  checkString(name, 'name');
  return [name, ...args];
}
