import type { Subscriber } from 'rxjs';
import { outsideZone } from '../../zone/zone.js';
import type { Attempt, Connection } from '../engine/transport.js';
import { Disconnection } from '../retry.js';
import { callUser, type ErrorHandler, type SocketError } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import { useClient } from './client-use.js';

/** A call, and what is to happen with the server's reply. */
export interface OutgoingCall {
  readonly call: Call;
  /** Receives the result of an `invoke`, or the items of a stream. */
  readonly reply?: Subscriber<unknown>;
  readonly isStream?: boolean;
  /** Whether the call joins or leaves a topic. */
  readonly isForTopic?: boolean;
}

export interface HubContext {
  readonly adapter: Adapter;
  /** How long to wait for the official client to connect, in ms. */
  readonly timeout: number;
  readonly onError: ErrorHandler;
  readonly inZone: (action: () => void) => void;
  /** Returns whether a join is pending. If so, `resume` is called when that may have changed. */
  readonly isJoining: (resume: () => void) => boolean;
}

/**
 * Makes one attempt: starts the official client, and follows its state until it stops or the attempt ends.
 * An attempt may span several connections, because the official client can reconnect by itself.
 */
export function connect(attempt: Attempt<OutgoingCall>, context: HubContext): void {
  let connection: AdapterConnection | undefined;
  attempt.add(() => connection?.end());
  useClient(
    context.adapter,
    attempt,
    {
      connected(isRecovered) {
        connection?.end();
        if (!attempt.closed) attempt.open((connection = new AdapterConnection(attempt, context, isRecovered)));
      },
      retrying(end) {
        connection?.end();
        attempt.interrupt(end);
      },
      stopped: (end) => attempt.fail(end),
      restart: () => attempt.restart(),
    },
    context.timeout,
  );
}

/** One stretch of time in which the official client is connected. */
class AdapterConnection implements Connection<OutgoingCall> {
  readonly isRecovered: boolean;
  readonly #attempt: Attempt<OutgoingCall>;
  readonly #context: HubContext;
  #hasEnded = false;

  constructor(attempt: Attempt<OutgoingCall>, context: HubContext, isRecovered: boolean) {
    this.#attempt = attempt;
    this.#context = context;
    this.isRecovered = isRecovered;
  }

  send({ call, reply, isStream, isForTopic }: OutgoingCall): boolean {
    const { adapter, onError } = this.#context;
    if (!this.#isOpen()) return false;
    if (!reply)
      this.#call(
        () => adapter.send(call, !!isForTopic),
        () => {},
        onError,
      );
    else if (isStream) this.#stream(call, reply);
    else
      this.#call(
        () => adapter.invoke(call, reply),
        (result) => reply.next(result),
        (error) => reply.error(error),
      );
    return !adapter.takeBack?.();
  }

  subscribe({ call }: OutgoingCall, onReply: (error?: SocketError) => void): boolean {
    const { adapter } = this.#context;
    if (!this.#isOpen()) return false;
    this.#call(
      () => adapter.invoke(call),
      (reply) => onReply(adapter.refusalIn?.(reply)),
      onReply,
    );
    return !adapter.takeBack?.();
  }

  /** The send queue waits for joins, so that a call runs in the rooms that it was made in. */
  isBusy(resume: () => void): boolean {
    return this.#context.isJoining(resume);
  }

  end(): void {
    this.#hasEnded = true;
  }

  #isOpen(): boolean {
    return !this.#hasEnded && this.#context.adapter.isConnected();
  }

  #call(start: () => Promise<unknown> | undefined, onResult: (result: unknown) => void, onError: ErrorHandler): void {
    void callUser('encode', 'The client', () => outsideZone(start))?.then(
      (result) => this.#hasEnded || this.#context.inZone(() => onResult(result)),
      (cause) => this.#fail(cause, onError),
    );
  }

  #stream(call: Call, reply: Subscriber<unknown>): void {
    const { adapter, inZone } = this.#context;
    const cancel = callUser('encode', 'The client', () =>
      outsideZone(() =>
        adapter.stream!(call, {
          next: (item) => inZone(() => reply.next(item)),
          error: (cause) => this.#fail(cause, (error) => reply.error(error)),
          complete: () => inZone(() => reply.complete()),
        }),
      ),
    );
    // This hub may have closed while another keeps the client connected.
    reply.add(() => adapter.isConnected() && outsideZone(cancel));
  }

  #fail(cause: unknown, onError: ErrorHandler): void {
    // Once the connection has ended, the engine has rejected the call, or is going to send it again.
    if (this.#hasEnded) return;
    const error = this.#context.adapter.toError(cause);
    if (error.code !== 'connect') this.#context.inZone(() => onError(error));
    // The hub reconnects, because the lost call may have been a join, and joins are sent again only on a new connection.
    else if (this.#isOpen()) this.#attempt.fail(new Disconnection(error));
  }
}
