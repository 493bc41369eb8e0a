import { Observable, type OperatorFunction } from 'rxjs';
import { checkFunction, checkLimit, checkOneOf, checkOptions, hasMethods, refuse } from '../errors/arguments.js';
import { guarded, reportTo } from '../errors/report.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from '../stream/bounded-buffer.js';
import { Deque } from '../stream/deque.js';
import { linkPipe, Sink } from '../stream/sink.js';

export interface MapAsyncOptions<T> extends BufferOptions<T> {
  /**
   * What happens to a value that arrives while a task is running.
   * - `'queue'`, the default: it waits until the earlier tasks have finished.
   * - `'parallel'`: its task starts too, unless `concurrency` tasks are running. Results are emitted as they are ready.
   * - `'switch'`: the running task is aborted, and the new one starts.
   * - `'drop'`: it is dropped.
   * - `'latest'`: it waits, replacing the value that was waiting.
   */
  mode?: 'queue' | 'parallel' | 'switch' | 'drop' | 'latest' | undefined;
  /** How many tasks `'parallel'` runs at once. Default: no limit. */
  concurrency?: number | undefined;
  /**
   * Called with a task's error and its value. Without this option, the error is reported as RxJS's unhandled errors
   * are.
   */
  onError?: ((error: unknown, value: T) => void) | undefined;
  /** Called with `true` when work begins, and with `false` when none is left or the subscription ends. */
  onBusy?: ((busy: boolean) => void) | undefined;
  /** Called with each value that `overflow`, `'drop'` or `'latest'` drops. */
  onDrop?: ((value: T) => void) | undefined;
}

const OPTION_CHECKS = {
  mode: /* @__PURE__ */ checkOneOf('queue', 'parallel', 'switch', 'drop', 'latest'),
  concurrency: checkLimit,
  onError: checkFunction,
  onBusy: checkFunction,
};

/**
 * Calls an async `task` for each value, and emits the results. If a task fails, its error is reported and the stream
 * goes on. The stream completes when the source has completed and all tasks have finished.
 *
 * A task's `signal` aborts when the subscription is disposed or the source fails. A task that rejects because of that
 * abort isn't reported.
 *
 * An Observable that a task returns isn't subscribed to. Return `nextEvent(observable, { signal })` to wait for its value.
 *
 * @example
 * ```ts
 * import { Emitter, mapAsync } from 'belfry';
 *
 * const clicks = new Emitter<string>();
 * const send = async (order: string) => `sent ${order}`;
 * clicks.event.pipe(mapAsync(send, { mode: 'drop' })).subscribe(console.log);
 * clicks.emit('once'); // → sent once
 * clicks.emit('twice');
 * ```
 */
export function mapAsync<T, R>(
  task: (value: T, signal: AbortSignal) => R,
  options: MapAsyncOptions<NoInfer<T>> = {},
): OperatorFunction<T, Awaited<R>> {
  checkFunction(task, 'task');
  checkOptions(options, { ...OPTION_CHECKS, ...BUFFER_CHECKS });
  const { mode, concurrency, onError, onBusy } = options;
  if (!mode && concurrency && concurrency > 1) refuse('options.mode', "'parallel' for options.concurrency", mode);
  const maxRunning = mode === 'switch' ? Infinity : mode === 'parallel' ? (concurrency ?? Infinity) : 1;
  const bufferOptions = bufferOptionsOf(options);
  const warnOfObservable = createObservableWarning();

  // `mergeMap` and `concatMap` aren't used, because their queue has no limit and they don't show when they are idle.
  return (source) =>
    new Observable((subscriber) => {
      const running = new Set<AbortController>();
      const waiting = new Deque<T>();
      let busy = false;
      let sourceEnded = false;

      function setBusy(now: boolean): void {
        if (busy === now) return;
        busy = now;
        guarded(() => onBusy?.(now));
      }

      function abort(runs: AbortController[]): void {
        for (const run of runs) running.delete(run);
        for (const run of runs) run.abort();
      }

      function start(value: T): void {
        const run = new AbortController();
        const stale = mode === 'switch' ? [...running] : [];
        // The task is registered first, because an `abort` listener or `onBusy` may raise the source again, or dispose.
        running.add(run);
        abort(stale);
        if (!run.signal.aborted) setBusy(true);
        if (run.signal.aborted) return;

        const succeed = (result: Awaited<R>): unknown => running.delete(run) && subscriber.next(result);
        const fail = (error: unknown): void => {
          running.delete(run);
          if (!isAbortOf(run.signal, error)) reportTo(onError, error, value);
        };
        try {
          const result = task(value, run.signal);
          warnOfObservable(result);
          void Promise.resolve(result).then(thenAdvance(succeed), thenAdvance(fail));
        } catch (error) {
          fail(error);
        }
      }

      // Both steps happen in one microtask, so that no new value can find the queue full while a task could start.
      function thenAdvance<A>(settle: (outcome: A) => unknown): (outcome: A) => void {
        return (outcome) => {
          settle(outcome);
          advance();
        };
      }

      /** Starts the waiting tasks that may run now, and completes the stream if nothing is left to do. */
      function advance(): void {
        while (!subscriber.closed && waiting.length && running.size < maxRunning) start(waiting.shift());
        if (!running.size) setBusy(false);
        if (!running.size && sourceEnded) subscriber.complete();
      }

      const values = new Sink<T>({
        next: (value) => {
          if (waiting.length || running.size >= maxRunning) {
            const overflow = offer(waiting, value, bufferOptions, 'mapAsync');
            if (overflow) subscriber.error(overflow);
          } else {
            start(value);
            advance();
          }
        },
        error: (error) => subscriber.error(error),
        complete: () => {
          sourceEnded = true;
          advance();
        },
      });
      linkPipe(values, subscriber);
      subscriber.add(values);
      subscriber.add(() => {
        abort([...running]);
        setBusy(false);
      });
      if (!values.closed) source.subscribe(values);
    });
}

function bufferOptionsOf<T>(options: MapAsyncOptions<T>): BufferOptions<T> {
  if (options.mode === 'drop') return { ...options, limit: 0, overflow: 'drop-newest' };
  if (options.mode === 'latest') return { ...options, limit: 1, overflow: 'drop-oldest' };
  return options;
}

/**
 * Returns a function that warns once if a task's result is an Observable, whose request would never be sent. That is no
 * error, because a later operator such as `mergeAll` may subscribe to it.
 */
function createObservableWarning(): (result: unknown) => void {
  let hasWarned = false;
  return (result) => {
    if (hasWarned || !hasMethods(result, 'subscribe', 'pipe') || hasMethods(result, 'then')) return;
    hasWarned = true;
    console.warn(
      "mapAsync doesn't subscribe to the Observable that its task returned. " +
        'Return nextEvent(observable, { signal }), or make the task async to emit the Observable itself.',
    );
  };
}

/** Whether `error` results from the abort. `fetch` rejects with the reason itself, and Node with an `AbortError`. */
function isAbortOf(signal: AbortSignal, error: unknown): boolean {
  const { name, cause } = (error ?? {}) as Partial<Error>;
  return signal.aborted && (error === signal.reason || cause === signal.reason || name === 'AbortError');
}
