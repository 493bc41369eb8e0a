import { Observable, type Subscriber } from 'rxjs';
import { EmitterEvent } from '../../emitter/emitter-event.js';
import { checkBoolean, checkFunction, checkOptions, checkString, refuse } from '../../errors/arguments.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../../lifetime/ending.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { callSite } from '../../probe/probe.js';
import { ReadonlyProperty } from '../../state/readonly-property.js';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { Client, type SocketStatus } from '../client/client.js';
import { CLIENT_CHECKS, toClientSettings } from '../client/options.js';
import { awaitReply, checkRequestOptions, type RequestOptions } from '../client/request.js';
import { checkTopicOptions, type TopicDefinition } from '../client/topic-options.js';
import type { RetryOptions } from '../retry.js';
import { callUser, type SocketError } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import { HubEvent } from './hub-event.js';
import { connect, stopIfUnused, type HubContext, type HubFrame } from './transport.js';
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
   * How the hub retries once the official client has stopped trying. By default it retries for ever, unless the server
   * has told the client not to come back. A `when` replaces that rule, and then sees an `error` with the code `remote`.
   */
  retry?: RetryOptions | undefined;
  /** The time limit in ms of one attempt that the hub starts, and of the wait for a join's reply. Default: 10,000. */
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
  readonly #client: Client<HubFrame, HubFrame>;
  readonly #events = new Map<string, HubEvent>();
  readonly #staysOpenOnceOpened: boolean;

  readonly status: ReadonlyProperty<SocketStatus>;

  /**
   * Failed attempts, a full queue, gaps in a topic, and giving up.
   * While it has no subscriber, the errors that mean lost data are reported as unhandled.
   */
  readonly errors: EmitterEvent<SocketError>;

  /** @internal */
  constructor(adapter: Adapter, options: HubOptions = {}) {
    super();
    checkOptions(options, CLIENT_CHECKS);
    const { retry, connectTimeout, queueLimit, closeWhenIdle = 5000 } = options;
    const settings = toClientSettings({ retry, connectTimeout, queueLimit, closeWhenIdle });
    const when = retry?.when ?? (({ error }) => error?.code !== 'remote');
    const context: HubContext = {
      adapter,
      timeout: settings.connectTimeout,
      onError: (error) => this.#client.onError(error),
      inZone: (action) => this.#client.inZone(action),
    };
    this.#client = new Client(
      'Hub',
      {
        transport: () => (attempt) => connect(attempt, context),
        encode: (frame) => frame,
        repliesNeedSameConnection: true,
      },
      { ...settings, retry: { ...settings.retry, when } },
    );
    this.#adapter = adapter;
    this.#staysOpenOnceOpened = options.closeWhenIdle === undefined;
    this.status = new ReadonlyProperty(this.#client.status);
    this.errors = new EmitterEvent(this.#client.errors);
  }

  /** Returns a stream of one of the server's events. Its payload is the one argument, or an array of several. */
  event<Name extends NameOf<Contract, 'events'>>(name: Name): EmitterEvent<EventPayload<Contract, Name>> {
    return new EmitterEvent(this.#eventCalled(name).core);
  }

  /**
   * Calls a method, or queues the call while the hub is offline, and resolves to the server's result. It rejects with
   * the code `remote` if the server fails, `closed` if the connection is lost first, and `request-timeout` after 30 s.
   */
  invoke<Name extends NameOf<Contract, 'methods'>>(
    name: Name,
    ...args: ArgumentsOf<Contract, 'methods', Name>
  ): Promise<ResultOf<Contract, 'methods', Name>> {
    return callSite()(() => this.#invoke(toCall(name, args), {}));
  }

  /** Returns an `invoke` that has other options than the defaults. */
  with(options: RequestOptions): Pick<Hub<Contract>, 'invoke'> {
    checkRequestOptions(options);
    const { timeout, signal, whenDisconnected } = options;
    return {
      invoke: (name, ...args) =>
        callSite()(() => this.#invoke(toCall(name, args), { timeout, signal, whenDisconnected })),
    };
  }

  /**
   * Calls a method without waiting for a result, or queues the call while the hub is offline.
   * Returns false, with an error on `errors`, if the queue is full or the hub is closed.
   */
  send<Name extends NameOf<Contract, 'methods'>>(name: Name, ...args: ArgumentsOf<Contract, 'methods', Name>): boolean {
    return this.#client.send({ call: toCall(name, args) });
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
  topic(event: string, given: object): EventStream<unknown> {
    const options = given as TopicDefinition<unknown, unknown> & { ack?: boolean | undefined };
    checkString(event, 'event');
    const hubEvent = this.#eventCalled(event);
    const checkMessage = (value: unknown, name: string): unknown =>
      typeof value === 'function' || copyCall(value, name);
    checkTopicOptions(options, { subscribe: checkMessage, unsubscribe: checkMessage, ack: checkBoolean });
    const { ack = this.#adapter.acknowledgesJoins } = options;
    const source = new EmitterEvent(hubEvent.core);
    return source.pipe(() =>
      this.#client.topics.create(options, {
        source,
        event: hubEvent,
        encode: (message) => ({ call: callUser('encode', 'A topic', () => copyCall(message, 'Its message')), ack }),
        identify: ({ call }) => callUser('encode', 'Comparing topics without a key', () => JSON.stringify(call)),
      }),
    );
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
    const event = this.#eventCalled(name);
    checkFunction(handler, 'handler');
    return event.handle(handler as (...args: unknown[]) => unknown);
  }

  /** Connects, unless the hub is connected or connecting. After `close()` or giving up, only this connects again. */
  open(): void {
    if (this.#staysOpenOnceOpened) this.#client.setUsed(this, true);
    this.#client.open();
  }

  /** Drops the connection, or ends the wait for the next attempt, and connects at once. An idle or closed hub stays so. */
  reconnect(): void {
    this.#client.reconnect();
  }

  /** Stops the client, rejects pending calls, and returns the calls that were still queued, as `[method, ...args]`. */
  close(): MethodCall<Contract>[] {
    this.#client.setUsed(this, false);
    const unsent = this.#client.close();
    // The client may have been started before the hub's first use.
    stopIfUnused(this.#adapter);
    return unsent.flatMap(({ call, isStream }) => (isStream ? [] : [call as unknown as MethodCall<Contract>]));
  }

  /** Closes the hub for good, completes its streams, and returns the calls that were still queued. */
  dispose(): MethodCall<Contract>[] {
    if (this.#client.disposed) return [];
    this.#client.disposed = true;
    announceEnd(this);
    const unsent = this.close();
    for (const event of [...this.#events.values(), this.#client.errors, this.#client.status]) event.dispose();
    return unsent;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#client.disposed, callback);
  }

  #eventCalled(name: string): HubEvent {
    checkString(name, 'name');
    const event = this.#events.get(name) ?? new HubEvent(name, this.#adapter, this.#client);
    this.#events.set(name, event);
    if (this.#client.disposed) event.dispose();
    return event;
  }

  #invoke<Result>(call: Call, options: RequestOptions): Promise<Result> {
    return awaitReply<Result>(options, (reply) => this.#client.request({ call, reply }, reply, options), {
      owner: this,
      name: call[0],
    });
  }

  #startStream(call: Call, subscriber: Subscriber<unknown>): void {
    const client = this.#client;
    const items = new Sink<unknown>({
      next: (item) => subscriber.next(item),
      error: (error) => (client.disposed ? subscriber.complete() : subscriber.error(error)),
      complete: () => subscriber.complete(),
    });
    const start = new Observable((reply) => client.request({ call, reply, isStream: true }, reply, {}));
    // A stream waits for a closed hub to open. If it failed at once, `retry` would subscribe again in an endless loop.
    const waiting: Sink<SocketStatus> = new Sink({
      next: () => {
        if (client.status.value === 'closed') return;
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

function copyCall(value: unknown, name: string): Call {
  if (!Array.isArray(value) || typeof value[0] !== 'string')
    refuse(name, 'an array of a method name and its arguments', value);
  return [...(value as unknown as Call)];
}
