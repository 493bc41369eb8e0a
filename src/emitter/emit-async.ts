import { checkFunction, checkLimit, checkOptions, checkSignal } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { handlersFailed } from './answers.js';
import { chain, EventCycleError, isRaising } from './chain.js';
import type { Entry } from './handler-list.js';
import { probed, run, walk, type Raisable, type Visitor } from './raise.js';

export interface EmitAsyncOptions<A> {
  /** How many handlers may be pending at once. Default: 1. */
  concurrency?: number | undefined;
  /** Asked after every subscriber. Once it holds, no further handler starts, and its answer is among the results. */
  until?: ((answer: A | undefined) => unknown) | undefined;
  /** Starts no further handler, and rejects at once with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export function checkEmitAsyncOptions(options: unknown): void {
  if (options !== undefined)
    checkOptions(options, { concurrency: checkLimit, until: checkFunction, signal: checkSignal });
}

export function emitAsync<T, A>(core: Raisable<T>, value: T, options?: EmitAsyncOptions<A>): Promise<A[]> {
  const { concurrency = 1, until, signal } = options ?? {};
  if (signal?.aborted) return Promise.reject(signal.reason as Error);

  const { depth } = chain;
  // Both are indexed in the order the handlers start. `flat` closes the gaps in `failures`.
  const results: A[] = [];
  const failures: [unknown][] = [];
  let entries: readonly Entry<T>[] = [];
  let started = 0;
  let answering = 0;
  let next = 0;
  let pending = 0;
  let stopped = false;
  let rejection: { reason: unknown } | undefined;
  let resolve: (results: A[]) => void;
  let reject: (reason: unknown) => void;
  const promise = new Promise<A[]>((...settlers) => ([resolve, reject] = settlers));
  const stopWatchingSignal = signal && onAbort(signal, () => abort(signal.reason));

  function abort(reason: unknown): void {
    if (rejection) {
      // The raiser has its answer already, so a later error can only be reported.
      const isKnown =
        reason === rejection.reason ||
        (reason instanceof EventCycleError && rejection.reason instanceof EventCycleError);
      if (!isKnown) core.report(reason, value);
      return;
    }
    rejection = { reason };
    stopped = true;
    stopWatchingSignal?.();
    for (const error of failures.flat()) core.report(error, value);
    reject(reason);
  }

  function fail(position: number, error: unknown): void {
    if (until || rejection || error instanceof EventCycleError) abort(error);
    else failures[position] = [error];
  }

  function accept(slot: number, answer: unknown): void {
    if (slot >= 0) results[slot] = answer as A;
    try {
      if (!stopped && until?.(answer as A)) stopped = true;
    } catch (error) {
      abort(error);
    }
  }

  const start: Visitor<T> = (call, answers) => {
    const position = started++;
    const slot = answers ? answering++ : -1;
    try {
      const returned = call(value);
      const answer = answers ? returned : undefined;
      if (typeof (answer as PromiseLike<A> | undefined)?.then === 'function') {
        pending++;
        Promise.resolve(answer).then(
          (awaited) => {
            accept(slot, awaited);
            resume();
          },
          (error: unknown) => {
            fail(position, error);
            resume();
          },
        );
      } else {
        accept(slot, answer);
      }
    } catch (error) {
      fail(position, error);
    }
    return stopped || pending >= concurrency;
  };

  function startMore(): void {
    next = walk(core, entries, value, start, next);
  }

  function advance(deliver?: () => void): void {
    try {
      if (deliver) run(core, deliver);
    } catch (cycle) {
      abort(cycle);
    }
    // The outermost raise tells of a cycle, so the inner ones must not count as unhandled rejections.
    if (chain.cycle && isRaising()) promise.catch(() => {});
    if (pending || rejection) return;
    stopWatchingSignal?.();
    if (failures.length) reject(handlersFailed(core, failures.flat()));
    else resolve(results);
  }

  function resume(): void {
    pending--;
    // The later handlers are as deeply nested as the first, though the call stack has emptied.
    chain.base = chain.depth = depth;
    advance(stopped || next >= entries.length ? undefined : startMore);
    chain.base = chain.depth = 0;
  }

  advance(
    probed(core, value, () => {
      entries = core.begin(value).slice();
      // On a bus, a handler of `all` may have aborted the signal by now.
      if (!stopped) startMore();
    }),
  );
  return promise;
}
