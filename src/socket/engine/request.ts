import type { Subscriber } from 'rxjs';
import { checkOneOf, checkOptions, checkSignal, checkTimeout } from '../../errors/arguments.js';
import { onAbort } from '../../lifetime/abort.js';
import type { Origin } from '../../probe/probe.js';
import { after } from '../../zone/zone.js';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { SocketError } from '../socket-error.js';

export interface RequestOptions {
  /** How long to wait for the reply, in ms from the call. Time in the send queue counts. Default: 30,000. */
  timeout?: number | undefined;
  /** When it aborts, the request rejects with its reason. */
  signal?: AbortSignal | undefined;
  /**
   * What happens when there is no connection, or it is lost before the reply comes.
   * - `'wait'`, the default, queues the request, and sends it once.
   * - `'reject'` rejects at once with the code `closed`.
   * - `'resend'` queues the request, and sends it on each new connection until the reply comes.
   */
  whenDisconnected?: 'wait' | 'reject' | 'resend' | undefined;
}

export function checkRequestOptions(options: RequestOptions): void {
  checkOptions(options, {
    timeout: checkTimeout,
    signal: checkSignal,
    whenDisconnected: checkOneOf('wait', 'reject', 'resend'),
  });
}

/**
 * Returns a promise of a reply, with the time limit and the signal of `options`.
 * @param start Sends the request, and passes the reply or an error to `reply`, which closes however the request ends.
 * @param origin The event under which diagnostics list the pending request.
 */
export function awaitReply<T>(
  options: RequestOptions,
  start: (reply: Subscriber<T>) => void,
  origin: Origin,
): Promise<T> {
  checkRequestOptions(options);
  const { timeout = 30_000, signal } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    new EventStream(start, origin).subscribe(new Reply(resolve, reject, timeout, signal));
  });
}

/** The end of a pipe that settles a promise with its first value, unless the time limit or the signal comes first. */
class Reply<T> extends Sink<T> {
  readonly #signal: AbortSignal | undefined;

  constructor(resolve: (value: T) => void, reject: (error: unknown) => void, timeout: number, signal?: AbortSignal) {
    super({ next: resolve, error: reject, signal });
    this.#signal = signal;
    this.add(after(timeout, () => this.error(new SocketError('request-timeout', `No reply within ${timeout} ms`))));
    if (signal)
      this.add(
        onAbort(signal, () => {
          reject(signal.reason);
          this.dispose();
        }),
      );
  }

  override next(value: T): void {
    // If the signal has just aborted, its listener above has yet to reject. Disposing now would remove that listener.
    if (this.#signal?.aborted) return;
    super.next(value);
    this.dispose();
  }
}

export function closedBeforeReply(): SocketError {
  return new SocketError('closed', 'The connection closed before a reply came');
}
