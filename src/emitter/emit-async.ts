import { checkFunction, checkLimit, checkOptions, checkSignal } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { callStack, EventCycleError, isRaising, resumeAtDepth } from '../stream/call-stack.js';
import type { EventCore } from './event-core.js';
import type { Entry } from './handler-list.js';
import { callHandlers, runRaise, traced, type Invoker } from './raise.js';
import { handlersFailed } from './results.js';

export interface EmitAsyncOptions<A> {
  /** How many handlers may be running at once. Default: 1. */
  concurrency?: number | undefined;
  /**
   * Called with each handler's awaited result, or with `undefined` after an observer or a pipe. Once it returns a truthy
   * value, no more handlers start. The result that stopped the raise is included in the results.
   */
  until?: ((result: A | undefined) => unknown) | undefined;
  /** When this signal aborts, no more handlers start, and the promise rejects at once with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Implements `Emitter.emitAsync`. It starts handlers until `concurrency` of them are pending, and starts more each time
 * one settles. Each such step is a synchronous raise, so cycles and queues work as they do for `emit`.
 */
export function emitAsync<T, A>(core: EventCore<T>, value: T, options?: EmitAsyncOptions<A>): Promise<A[]> {
  // A default for the parameter would give the closures below a second context, which slows a raise by a tenth.
  const { concurrency = 1, until, signal } = options ?? {};
  if (signal?.aborted) return Promise.reject(signal.reason as Error);

  const { depth } = callStack;
  // Both arrays are in the order in which the handlers started. `failures` has gaps, which `flat` removes.
  const results: A[] = [];
  const failures: [unknown][] = [];
  let entries: readonly Entry<T>[] = [];
  let nextEntry = 0;
  let startedCount = 0;
  let resultCount = 0;
  let pendingCount = 0;
  /** Whether no more handlers may start. */
  let stopped = false;
  let rejection: { reason: unknown } | undefined;
  let resolve: (results: A[]) => void;
  let reject: (reason: unknown) => void;
  const promise = new Promise<A[]>((...settlers) => ([resolve, reject] = settlers));
  const stopWatchingSignal = signal && onAbort(signal, () => rejectNow(signal.reason));

  /** Rejects without waiting for the pending handlers. The errors that the promise can't carry are reported. */
  function rejectNow(reason: unknown): void {
    if (rejection) {
      const isSameError =
        reason === rejection.reason ||
        (reason instanceof EventCycleError && rejection.reason instanceof EventCycleError);
      if (!isSameError) core.report(reason, value);
      return;
    }
    rejection = { reason };
    stopped = true;
    stopWatchingSignal?.();
    for (const error of failures.flat()) core.report(error, value);
    reject(reason);
  }

  function takeError(position: number, error: unknown): void {
    if (until || rejection || error instanceof EventCycleError) rejectNow(error);
    else failures[position] = [error];
  }

  function takeResult(resultIndex: number, result: unknown): void {
    if (resultIndex >= 0) results[resultIndex] = result as A;
    try {
      if (!stopped && until?.(result as A)) stopped = true;
    } catch (error) {
      rejectNow(error);
    }
  }

  const startHandler: Invoker<T> = (call, hasResult) => {
    const position = startedCount++;
    const resultIndex = hasResult ? resultCount++ : -1;
    try {
      const returned = call(value);
      const result = hasResult ? returned : undefined;
      if (typeof (result as PromiseLike<A> | undefined)?.then === 'function') {
        pendingCount++;
        Promise.resolve(result).then(
          (awaited) => {
            takeResult(resultIndex, awaited);
            resume();
          },
          (error: unknown) => {
            takeError(position, error);
            resume();
          },
        );
      } else {
        takeResult(resultIndex, result);
      }
    } catch (error) {
      takeError(position, error);
    }
    return stopped || pendingCount >= concurrency;
  };

  function startHandlers(): void {
    nextEntry = callHandlers(core, entries, value, startHandler, nextEntry);
  }

  /** Runs `deliver` as a raise, then settles the promise if no handler is pending. */
  function step(deliver?: () => void): void {
    try {
      if (deliver) runRaise(core, deliver);
    } catch (cycle) {
      rejectNow(cycle);
    }
    // The outermost raise delivers a cycle, so an inner promise must not also cause an unhandled rejection.
    if (callStack.cycle && isRaising()) promise.catch(() => {});
    if (pendingCount || rejection) return;
    stopWatchingSignal?.();
    if (failures.length) reject(handlersFailed(core, failures.flat()));
    else resolve(results);
  }

  function resume(): void {
    pendingCount--;
    // Later handlers count as nested as deeply as the first. Otherwise an `await` would hide a cycle.
    resumeAtDepth(depth, () => step(stopped || nextEntry >= entries.length ? undefined : startHandlers));
  }

  step(
    traced(core, value, () => {
      // The list may change between steps, so this raise needs its own copy.
      entries = core.beginRaise(value).slice();
      // On a bus, `beginRaise` calls the handlers of `all`, which may abort the signal.
      if (!stopped) startHandlers();
    }),
  );
  return promise;
}

export function checkEmitAsyncOptions(options: unknown): void {
  if (options === undefined) return;
  checkOptions(options, { concurrency: checkLimit, until: checkFunction, signal: checkSignal });
}
