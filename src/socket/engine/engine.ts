import { Subscription, type Subscriber } from 'rxjs';
import { EventCore } from '../../emitter/event-core.js';
import { emit } from '../../emitter/raise.js';
import { after, captureZone } from '../../zone/zone.js';
import { StoredCell } from '../../state/stored-cell.js';
import { reportDropped } from '../report-dropped.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import type { EngineSettings } from './options.js';
import { OutgoingRequest } from './outgoing-request.js';
import { closedBeforeReply, type RequestOptions } from './request.js';
import { SendQueue, type Outgoing } from './send-queue.js';
import { stayConnected } from './session.js';
import { Topics } from './topics.js';
import type { Connection, Transport } from './transport.js';

export type SocketStatus = 'idle' | 'connecting' | 'open' | 'reconnecting' | 'closed';

/** The codes of the errors that mean lost data. They are reported if `errors` has no subscriber. */
const LOSES_DATA = /^(decode|invalid|too-large|encode|match|gap|queue-full|malformed-link-message)$/;

/** The close code with which a server refuses a message for its size. */
const MESSAGE_TOO_BIG = 1009;

/** What a socket or a hub supplies to the engine. */
export interface Protocol<Out, Frame> {
  /** Returns the way to connect. It throws if this runtime has none. */
  transport(): Transport<Frame>;
  /** Called when the engine closes, becomes idle or is told to reconnect, after its connection has ended. */
  onSessionEnd?(): void;
  /** True if a reply can only come on the connection that carried its request. */
  readonly repliesNeedSameConnection?: boolean;
  /** Returns true for a message that is queued even when the queue is full. */
  ignoresQueueLimit?(message: Out): boolean | undefined;
  /** Returns about how many bytes a frame takes. */
  readonly sizeOf: (frame: Frame) => number;
  /** Throws a `SocketError` if it can't. */
  encode(message: Out): Frame;
}

/**
 * The engine behind `EventSocket` and `Hub`. It holds the status, connects on first use, disconnects when idle, and
 * passes each new connection to the topics and then to the send queue.
 */
export class Engine<Out, Frame> {
  readonly status: StoredCell<SocketStatus>;
  readonly errors: EventCore<SocketError>;
  readonly topics: Topics<Frame>;
  readonly queue: SendQueue<Out, Frame>;
  /** Runs the app's code in the Zone.js zone that started the connection. */
  inZone = captureZone();
  connection: Connection<Frame> | undefined;
  disposed = false;
  /** True from giving up until the app opens or closes the engine. */
  hasGivenUp = false;

  readonly #protocol: Protocol<Out, Frame>;
  readonly #settings: EngineSettings;
  /** The requests that wait for a reply. */
  readonly #requests = new Set<OutgoingRequest<Out, Frame>>();
  /** Whatever else keeps the engine from being idle, such as an event that has subscribers. */
  readonly #reasonsToConnect = new Set<object>();
  /** A session covers all attempts and connections, from opening until the engine is idle, closed or told to reconnect. */
  #session: Subscription | undefined;
  #cancelIdleTimer: (() => void) | undefined;

  /** @param name The name under which diagnostics list the engine's events. */
  constructor(name: string, protocol: Protocol<Out, Frame>, settings: EngineSettings) {
    this.#protocol = protocol;
    this.#settings = settings;
    this.status = new StoredCell<SocketStatus>('idle', Object.is, `${name}.status`);
    this.errors = createEvent(`${name}.errors`);
    this.topics = new Topics({
      timeout: settings.connectTimeout,
      onError: this.onError,
      inZone: (action) => this.inZone(action),
    });
    this.queue = new SendQueue(this.#updateIdleTimer, protocol.sizeOf);
  }

  readonly onError: ErrorHandler = (error) => {
    if (this.errors.size) this.inZone(() => emit(this.errors, error));
    else if (LOSES_DATA.test(error.code) || (error.code === 'gave-up' && this.queue.size)) reportDropped(error);
  };

  /** Adds or removes one reason to stay connected. Adding one connects an idle engine. */
  setNeeded(reason: object, isNeeded: boolean): void {
    this.#reasonsToConnect[isNeeded ? 'add' : 'delete'](reason);
    this.#updateIdleTimer();
    if (isNeeded) this.#connectIfIdle();
  }

  /** Sends or queues `message`. Returns false, with an error on `errors`, if it can do neither. */
  send(message: Out): boolean {
    try {
      this.#enqueue(message, (frame) => ({ message, frame, onRefused: this.onError }));
      return true;
    } catch (error) {
      if (!(error instanceof SocketError)) throw error;
      this.onError(error);
      return false;
    }
  }

  /**
   * Sends or queues `message`, or throws. `reply` fails when no reply can come any more, and the message leaves the
   * queue when `reply` closes. The caller must pass the server's answer to `reply`.
   * @param onSent Called the first time that the message is sent.
   */
  request(message: Out, reply: Subscriber<unknown>, { whenDisconnected }: RequestOptions, onSent?: () => void): void {
    this.#enqueue(message, (frame) => {
      if (whenDisconnected === 'reject' && !this.connection)
        throw new SocketError('closed', 'Refused a message: no connection');
      const request = new OutgoingRequest(message, frame, reply, whenDisconnected, onSent);
      this.#requests.add(request);
      reply.add(this.#forget.bind(this, request));
      return request;
    });
  }

  open(): void {
    if (!this.disposed && !this.#session) this.#start('connecting');
  }

  reconnect(): void {
    const session = this.#session;
    if (!session) return;
    this.#endSession();
    this.#setConnection(undefined);
    // Ending a connection notifies subscribers, and one of them may have closed the engine.
    if (this.#session === session) this.#start(this.status.value === 'connecting' ? 'connecting' : 'reconnecting');
  }

  /** Returns the messages that were still queued. */
  close(): Out[] {
    this.hasGivenUp = false;
    // The leaves that were waiting for these messages go out while there still is a connection.
    const unsent = this.queue.takeAll();
    // This notifies the subscribers of `joined`, and what they send must not stay in the queue.
    this.topics.use();
    unsent.push(...this.queue.takeAll());
    this.#stop('closed');
    return unsent;
  }

  #enqueue(message: Out, toItem: (frame: Frame) => Outgoing<Out, Frame>): void {
    this.#refuseIfClosed();
    // This call is made only so that it throws, before the message is accepted, if the runtime can't connect.
    if (!this.#session) this.#protocol.transport();
    try {
      const frame = this.#protocol.encode(message);
      // The user's codec may have closed the engine.
      this.#refuseIfClosed();
      this.queue.add(toItem(frame), this.#protocol.ignoresQueueLimit?.(message) ? Infinity : this.#settings.queueLimit);
    } finally {
      // Connecting notifies the subscribers of `status`, and what they send must come after this message.
      this.#updateIdleTimer();
      this.#connectIfIdle();
    }
  }

  #forget(request: OutgoingRequest<Out, Frame>): void {
    this.#requests.delete(request);
    this.queue.remove(request);
    this.#updateIdleTimer();
  }

  #refuseIfClosed(): void {
    if (this.status.value === 'closed') throw new SocketError('closed', 'Refused a message: the socket is closed');
  }

  #connectIfIdle(): void {
    if (this.status.value === 'idle') this.#start('connecting');
  }

  #start(status: SocketStatus): void {
    const transport = this.#protocol.transport();
    if (!this.#session) this.inZone = captureZone();
    const session = (this.#session = new Subscription());
    this.#updateIdleTimer();
    this.hasGivenUp = false;
    this.status.set(status);
    stayConnected(session, transport, this.#settings, {
      onConnection: (connection) =>
        this.inZone(() => {
          this.#setConnection(connection);
          if (!session.closed) this.status.set(connection ? 'open' : 'reconnecting');
        }),
      onEnd: ({ code }) => code === MESSAGE_TOO_BIG && this.inZone(() => this.#dropLargestMessage()),
      onError: this.onError,
      onGaveUp: (error) => {
        this.hasGivenUp = true;
        this.inZone(() => this.#stop('closed'));
        this.onError(error);
      },
    });
  }

  /** Switches to a new connection, or to none. */
  #setConnection(connection: Connection<Frame> | undefined): void {
    this.connection = connection;
    this.topics.use(connection);
    // A topic's `subscribe` function may have dropped the connection.
    if (this.connection === connection) this.queue.use(connection);
    if (connection) return;
    for (const { reply, whenDisconnected, isSent, resend } of [...this.#requests]) {
      const isLost = isSent && !resend && this.#protocol.repliesNeedSameConnection;
      if (isLost || whenDisconnected === 'reject') reply.error(closedBeforeReply());
    }
  }

  /** The server doesn't say which message was too large. If that is a request, it must not be sent again. */
  #dropLargestMessage(): void {
    const size = this.queue.largestSent;
    if (!size) return;
    const error = new SocketError('too-large', 'The server closed the connection because a message was too large');
    const request = [...this.#requests].find(({ isSent, frame }) => isSent && this.#protocol.sizeOf(frame) === size);
    if (request) request.reply.error(error);
    else this.onError(error);
  }

  #stop(status: 'idle' | 'closed'): void {
    const requests = [...this.#requests];
    this.#requests.clear();
    this.#setConnection(undefined);
    this.#endSession();
    this.#session = undefined;
    this.#updateIdleTimer();
    this.status.set(status);
    for (const { reply } of requests) reply.error(closedBeforeReply());
  }

  #endSession(): void {
    this.#session?.unsubscribe();
    this.#protocol.onSessionEnd?.();
  }

  readonly #updateIdleTimer = (): void => {
    this.#cancelIdleTimer?.();
    if (!this.#session || this.#reasonsToConnect.size || this.#requests.size) return;
    this.#cancelIdleTimer = after(this.#settings.closeWhenIdle, () => {
      // Queued messages keep the engine connected. The queue restarts this timer once they are sent.
      if (!this.queue.size) this.inZone(() => this.#stop('idle'));
    });
  };
}

/** Creates an event without importing `Emitter`, so that a socket's bundle omits `emitAsync`, `collect` and the rest. */
export function createEvent<T>(name: string, onSubscribersChanged?: () => void): EventCore<T> {
  const event = new EventCore<T>();
  event.name = name;
  if (onSubscribersChanged) event.features = { activation: onSubscribersChanged };
  return event;
}
