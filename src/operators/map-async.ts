import { Observable, type OperatorFunction } from 'rxjs';
import { checkFunction, checkLimit, checkOneOf, checkOptions, refuse } from '../errors/arguments.js';
import { guarded, reportTo } from '../errors/report.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from '../stream/bounded-buffer.js';
import { Deque } from '../stream/deque.js';
import { linkPipe, Sink } from '../stream/sink.js';

export interface MapAsyncOptions<T> extends BufferOptions<T> {
  /**
   * What a value does while a task runs.
   * - `'queue'`, the default: waits its turn.
   * - `'parallel'`: starts too, up to `concurrency`, and otherwise waits. Results come as they are ready.
   * - `'switch'`: aborts the running task, and starts.
   * - `'drop'`: is dropped.
   * - `'latest'`: waits, in place of the one that was waiting.
   */
  mode?: 'queue' | 'parallel' | 'switch' | 'drop' | 'latest' | undefined;
  /** How many tasks `'parallel'` runs at once. Default: no limit. */
  concurrency?: number | undefined;
  /** Gets each failure. Without it, that goes where RxJS's unhandled errors go. */
  onError?: ((error: unknown, value: T) => void) | undefined;
  /** Gets `true` when work begins, and `false` when none is left or the subscription ends. */
  onBusy?: ((busy: boolean) => void) | undefined;
  /** Gets each value that `overflow`, `'drop'` or `'latest'` drops. */
  onDrop?: ((value: T) => void) | undefined;
}

const OPTION_CHECKS = {
  mode: /* @__PURE__ */ checkOneOf('queue', 'parallel', 'switch', 'drop', 'latest'),
  concurrency: checkLimit,
  onError: checkFunction,
  onBusy: checkFunction,
};

/**
 * Runs an async `task` for each value, and gives the results. A failure is reported and costs that value alone.
 * Disposal aborts `signal`, as does an error of the source; a task that then rejects for that reason is no failure.
 * It completes once the source has and the work is done.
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
  const places = mode === 'switch' ? Infinity : mode === 'parallel' ? (concurrency ?? Infinity) : 1;
  const queue = queueOf(options);

  // Not `mergeMap` and its kin: their queue has no limit, and they can't tell whether more work follows a result.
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
        // First, since an abort listener or `onBusy` may raise the source again, or dispose.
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
          void Promise.resolve(task(value, run.signal)).then(thenAdvance(succeed), thenAdvance(fail));
        } catch (error) {
          fail(error);
        }
      }

      // In the same microtask, so that no value finds a place free and the queue still full.
      function thenAdvance<A>(settle: (outcome: A) => unknown): (outcome: A) => void {
        return (outcome) => {
          settle(outcome);
          advance();
        };
      }

      function advance(): void {
        while (!subscriber.closed && waiting.length && running.size < places) start(waiting.shift());
        if (!running.size) setBusy(false);
        if (!running.size && sourceEnded) subscriber.complete();
      }

      const values = new Sink<T>({
        next: (value) => {
          if (waiting.length || running.size >= places) {
            const overflow = offer(waiting, value, queue, 'mapAsync');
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

function queueOf<T>(options: MapAsyncOptions<T>): BufferOptions<T> {
  if (options.mode === 'drop') return { ...options, limit: 0, overflow: 'drop-newest' };
  if (options.mode === 'latest') return { ...options, limit: 1, overflow: 'drop-oldest' };
  return options;
}

/** `fetch` rejects with the reason itself; Node's functions and many libraries, with an error of their own. */
function isAbortOf(signal: AbortSignal, error: unknown): boolean {
  const { name, cause } = (error ?? {}) as Partial<Error>;
  return signal.aborted && (error === signal.reason || cause === signal.reason || name === 'AbortError');
}
