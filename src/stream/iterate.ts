import type { Observable } from 'rxjs';
import { checkOptions, checkSignal } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../lifetime/ending.js';
import { callSite } from '../probe/probe.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from './bounded-buffer.js';
import { Deque } from './deque.js';
import { toRxjs, type NativeObservable } from './native-observable.js';
import { Sink } from './sink.js';

export interface IterateOptions<T> extends BufferOptions<T> {
  /** When this signal aborts, the loop throws the signal's reason at its next step. */
  signal?: AbortSignal | undefined;
}

/**
 * Returns an async iterator over `source`, for `for await`. It subscribes at once and buffers values, so none is missed
 * before the loop starts. Leaving the loop unsubscribes. If you never start a loop, call `dispose()`.
 *
 * If the source fails or the buffer overflows, the loop first gets the earlier values and then throws.
 */
export function iterate<T>(
  source: Observable<T> | NativeObservable<T>,
  options: IterateOptions<T> = {},
): AsyncIterableIterator<T> & DisposableObject {
  const observable = toRxjs(source, 'source');
  checkOptions(options, { ...BUFFER_CHECKS, signal: checkSignal });
  return callSite()(() => new EventIterator(observable, { ...options, signal: options.signal }));
}

/** A call of `next` that is waiting for a value. */
interface PendingRead<T> {
  resolve(result: IteratorResult<T>): void;
  reject(error: unknown): void;
}

const DONE = { done: true, value: undefined } as const;

class EventIterator<T> extends DisposableObject implements AsyncIterableIterator<T> {
  #values = new Deque<T>();
  #failure: { error: unknown } | undefined;
  #ended = false;
  #stopWatchingSignal: (() => void) | undefined;
  readonly #pendingReads = new Deque<PendingRead<T>>();
  readonly #sink: Sink<T>;

  constructor(source: Observable<T>, options: IterateOptions<T>) {
    super();
    const { signal } = options;
    this.#sink = new Sink({
      next: (value) => {
        const overflow = offer(this.#values, value, options, 'iterate');
        if (overflow) this.#sink.error(overflow);
        this.#settleReads();
      },
      error: (error) => this.#end({ error }),
      complete: () => this.#end(),
      signal,
    });
    if (signal?.aborted) {
      this.#end({ error: signal.reason });
      return;
    }
    if (signal) this.#stopWatchingSignal = onAbort(signal, () => this.#cancel({ error: signal.reason }));
    source.subscribe(this.#sink);
  }

  next(): Promise<IteratorResult<T>> {
    return new Promise((resolve, reject) => {
      this.#pendingReads.push({ resolve, reject });
      this.#settleReads();
    });
  }

  return(): Promise<IteratorResult<T>> {
    this.dispose();
    return Promise.resolve(DONE);
  }

  dispose(): void {
    this.#cancel();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#isFinished(), callback);
  }

  /** Whether the source has ended and all its values have been read. */
  #isFinished(): boolean {
    return this.#ended && !this.#values.length;
  }

  /** Ends the iteration now, dropping the buffered values. */
  #cancel(failure?: { error: unknown }): void {
    this.#values = new Deque();
    this.#end(failure);
    this.#sink.dispose();
  }

  /** Ends the iteration after the buffered values. */
  #end(failure?: { error: unknown }): void {
    this.#ended = true;
    this.#failure = failure;
    this.#settleReads();
  }

  #settleReads(): void {
    const reads = this.#pendingReads;
    while (reads.length && this.#values.length) reads.shift().resolve({ done: false, value: this.#values.shift() });
    if (!this.#isFinished()) return;
    announceEnd(this);
    this.#stopWatchingSignal?.();
    while (reads.length) {
      if (this.#failure) reads.shift().reject(this.#failure.error);
      else reads.shift().resolve(DONE);
      this.#failure = undefined;
    }
  }
}
