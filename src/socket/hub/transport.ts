import type { Subscriber } from 'rxjs';
import { after, outsideZone } from '../../zone/zone.js';
import type { Attempt, Connection } from '../engine/transport.js';
import { Disconnection } from '../retry.js';
import { callUser, SocketError, type ErrorHandler } from '../socket-error.js';
import { closedBeforeReply } from '../engine/request.js';
import type { Adapter, Call } from './adapter.js';

/** A call, and what is to happen with the server's reply. */
export interface OutgoingCall {
  readonly call: Call;
  /** Receives the result of an `invoke`, or the items of a stream. */
  readonly reply?: Subscriber<unknown>;
  readonly isStream?: boolean;
  /** Set only for a call that joins or leaves a topic. With `ack`, the send queue waits for the reply to a join. */
  readonly topic?: { readonly ack: boolean };
}

export interface HubContext {
  readonly adapter: Adapter;
  /** How long to wait for the official client to connect, or for a join to be answered, in ms. */
  readonly timeout: number;
  readonly onError: ErrorHandler;
  readonly inZone: (action: () => void) => void;
}

type JoinCallback = (error?: SocketError) => void;

/** How many hubs are using each official client. */
const useCounts = /* @__PURE__ */ new WeakMap<object, number>();

export function isShared(adapter: Adapter): boolean {
  return (useCounts.get(adapter.client) ?? 0) > 1;
}

/** Stops the official client, unless a hub is using it. */
export function stopIfUnused(adapter: Adapter): void {
  if (!useCounts.get(adapter.client)) outsideZone(() => adapter.stop());
}

/**
 * Makes one attempt: starts the official client, and follows its state until it stops or the attempt ends.
 * An attempt may span several connections, because the official client can reconnect by itself.
 */
export function connect(attempt: Attempt<OutgoingCall>, context: HubContext): void {
  const { adapter } = context;
  const count = (change: number): unknown =>
    useCounts.set(adapter.client, (useCounts.get(adapter.client) ?? 0) + change);
  let connection: AdapterConnection | undefined;

  count(1);
  attempt.add(() => connection?.end());
  attempt.add(
    adapter.start(
      {
        connected(isRecovered) {
          connection?.end();
          if (!attempt.closed) attempt.open((connection = new AdapterConnection(attempt, context, isRecovered)));
        },
        retrying(error) {
          connection?.end();
          attempt.interrupt(error);
        },
        stopped: (end) => attempt.fail(end),
      },
      context.timeout,
    ),
  );
  attempt.add(() => {
    count(-1);
    stopIfUnused(adapter);
  });
}

/** One stretch of time in which the official client is connected. */
class AdapterConnection implements Connection<OutgoingCall> {
  readonly isRecovered: boolean;
  readonly #attempt: Attempt<OutgoingCall>;
  readonly #context: HubContext;
  /** The callback of each join that the server hasn't answered. */
  readonly #pendingJoins = new Set<JoinCallback>();
  /** The pending joins that haven't timed out, each with the function that cancels its timer. The queue waits for them. */
  readonly #awaitedJoins = new Map<JoinCallback, () => void>();
  #resumeQueue: (() => void) | undefined;
  #hasEnded = false;

  constructor(attempt: Attempt<OutgoingCall>, context: HubContext, isRecovered: boolean) {
    this.#attempt = attempt;
    this.#context = context;
    this.isRecovered = isRecovered;
  }

  send({ call, reply, isStream, topic }: OutgoingCall): boolean {
    const { adapter, onError } = this.#context;
    if (!this.#isOpen()) return false;
    if (!reply)
      this.#call(
        () => adapter.send(call, !!topic),
        () => {},
        onError,
      );
    else if (isStream) this.#stream(call, reply);
    else
      this.#call(
        () => adapter.invoke(call),
        (result) => reply.next(result),
        (error) => reply.error(error),
      );
    return true;
  }

  /**
   * Sends the call that joins a topic, and returns whether a reply is due.
   * If the join times out, `onSettled` is called then, and again when the late reply comes or the connection ends.
   */
  subscribe(frame: OutgoingCall, onSettled: JoinCallback): boolean {
    const { adapter, timeout, inZone } = this.#context;
    if (!frame.topic?.ack || !this.#isOpen()) {
      if (!this.send(frame)) onSettled(closedBeforeReply());
      return false;
    }
    const stopWaiting = (error: SocketError | undefined): void => {
      this.#awaitedJoins.get(onSettled)?.();
      this.#awaitedJoins.delete(onSettled);
      // A timeout, here or in the official client, doesn't mean that the server has refused. The join may still succeed.
      const isLate = error?.code === 'request-timeout';
      if (isLate) this.#context.onError(error);
      onSettled(isLate ? undefined : error);
      if (!this.#hasEnded && !this.#awaitedJoins.size) this.#resumeQueue?.();
    };
    const settle = (error: SocketError | undefined): void => {
      this.#pendingJoins.delete(onSettled);
      stopWaiting(error);
    };
    this.#call(
      () => adapter.invoke(frame.call),
      (reply) => settle(adapter.refusalIn?.(reply)),
      settle,
    );
    this.#pendingJoins.add(onSettled);
    // A join that is never answered must not hold the send queue for ever.
    const onTimeout = (): void =>
      stopWaiting(new SocketError('request-timeout', `A join had no reply within ${timeout} ms`));
    this.#awaitedJoins.set(
      onSettled,
      after(timeout, () => inZone(onTimeout)),
    );
    return true;
  }

  /** Returns whether the send queue must wait for joins, and calls `resume` when it can go on. */
  isBusy(resume: () => void): boolean {
    this.#resumeQueue = resume;
    return this.#awaitedJoins.size > 0;
  }

  end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    for (const cancelTimer of this.#awaitedJoins.values()) cancelTimer();
    for (const onSettled of this.#pendingJoins) onSettled(closedBeforeReply());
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
