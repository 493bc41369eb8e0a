import type { Observable } from 'rxjs';
import { checkOptions, checkSignal } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../lifetime/ending.js';
import { callSite } from '../probe/probe.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from './bounded-buffer.js';
import { Deque } from './deque.js';
import { toRxjs, type NativeObservable } from './native-observable.js';
import { Sink } from './sink.js';

export interface IterateOptions<T> extends BufferOptions<T> {
  /** Makes the loop throw the signal's reason at its next step. */
  signal?: AbortSignal | undefined;
}

/**
 * The values of `source`, for `for await`. It subscribes at once, so nothing is missed before the loop starts.
 * Leaving the loop unsubscribes; so does `dispose()`, for an iterator that never gets to a loop.
 * An error of the source, or of overflow, is thrown after the values that came before it.
 */
export function iterate<T>(
  source: Observable<T> | NativeObservable<T>,
  options: IterateOptions<T> = {},
): AsyncIterableIterator<T> & DisposableObject {
  const observable = toRxjs(source, 'source');
  checkOptions(options, { ...BUFFER_CHECKS, signal: checkSignal });
  return callSite()(() => new EventIterator(observable, { ...options, signal: options.signal }));
}

interface Reader<T> {
  resolve(result: IteratorResult<T>): void;
  reject(error: unknown): void;
}

const DONE = { done: true, value: undefined } as const;

class EventIterator<T> extends DisposableObject implements AsyncIterableIterator<T> {
  #values = new Deque<T>();
  #failure: { error: unknown } | undefined;
  #ended = false;
  #stopWatchingSignal: (() => void) | undefined;
  readonly #readers = new Deque<Reader<T>>();
  readonly #sink: Sink<T>;

  constructor(source: Observable<T>, options: IterateOptions<T>) {
    super();
    const { signal } = options;
    this.#sink = new Sink({
      next: (value) => {
        const overflow = offer(this.#values, value, options, 'iterate');
        if (overflow) this.#sink.error(overflow);
        this.#serve();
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
      this.#readers.push({ resolve, reject });
      this.#serve();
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
    awaitEnd(this, this.#isSpent(), callback);
  }

  #isSpent(): boolean {
    return this.#ended && !this.#values.length;
  }

  #cancel(failure?: { error: unknown }): void {
    this.#values = new Deque();
    this.#end(failure);
    this.#sink.dispose();
  }

  #end(failure?: { error: unknown }): void {
    this.#ended = true;
    this.#failure = failure;
    this.#serve();
  }

  #serve(): void {
    const readers = this.#readers;
    while (readers.length && this.#values.length) readers.shift().resolve({ done: false, value: this.#values.shift() });
    if (!this.#isSpent()) return;
    announceEnd(this);
    this.#stopWatchingSignal?.();
    while (readers.length) {
      if (this.#failure) readers.shift().reject(this.#failure.error);
      else readers.shift().resolve(DONE);
      this.#failure = undefined;
    }
  }
}
