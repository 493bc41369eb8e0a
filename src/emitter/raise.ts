/*
 * A raise takes one of two paths, which behave alike.
 *
 * - The fast path, `emitFast`, loops over bare functions and allocates nothing. Most calls of `emit` take it.
 * - The general path does everything else: it can wait in a queue, show up in diagnostics and read handlers' results.
 *   It has three steps, which callers combine: `callHandlers` is the loop, `traced` wraps that for diagnostics, and
 *   `runRaise` runs it as a raise. `emitGeneral` combines them for `emit`.
 */
import { report } from '../errors/report.js';
import { hooks } from '../probe/probe.js';
import { callStack, enterRaise, isCurrentCycle, leaveRaise, reportCycle } from '../stream/call-stack.js';
import type { EventCore } from './event-core.js';
import type { Call, Entry } from './handler-list.js';

// V8 reads a module's own constant faster than an import, which shows on the fast path.
const stack = callStack;
const enter = enterRaise;
const leave = leaveRaise;
const callSome = callFunctions;

/** Calls every handler of `core`, and reports what they throw. */
export function emit<T>(core: EventCore<T>, value: T): void {
  if (canEmitFast(core)) emitFast(core, value);
  else emitGeneral(core, value);
}

/** Whether the raise only has to call the current handlers, and can do so now. */
export function canEmitFast<T>({ features }: EventCore<T>): boolean {
  return (
    hooks.probe === undefined &&
    (features === undefined ||
      !(features.queue?.isRaising || features.replay || features.fallback || features.disposed))
  );
}

/** The fast path. Call it only if `canEmitFast`. A `delivery` runs in place of the usual loop over the handlers. */
export function emitFast<T>(core: EventCore<T>, value: T, delivery?: { run(): void }): void {
  const calls = core.calls();
  const queue = core.features?.queue;
  enter(core);
  try {
    if (queue !== undefined) queue.isRaising = true;
    if (delivery === undefined) callSome(core, calls, value, 0, calls.length);
    else delivery.run();
    if (queue !== undefined) queue.drain();
  } catch (stackOverflow) {
    // A `finally` block would slow every raise.
    leave();
    queue?.reset();
    throw stackOverflow;
  }
  const cycle = leave();
  if (cycle !== undefined) reportCycle(core, cycle, value);
}

/** The loop of the fast path. It calls the functions from index `from` up to `end`, and reports what they throw. */
export function callFunctions<T>(
  core: EventCore<T>,
  calls: readonly Call<T>[],
  value: T,
  from: number,
  end: number,
): void {
  // The outer loop only resumes the inner one after a handler has thrown.
  for (let index = from; ;) {
    try {
      while (index < end && stack.cycle === undefined) {
        const call = calls[index++]!;
        call(value);
      }
      return;
    } catch (error) {
      if (!isCurrentCycle(error)) core.report(error, value);
    }
  }
}

/** The general path of `emit`. If the event has a queue and is being raised already, the raise waits there. */
export function emitGeneral<T>(core: EventCore<T>, value: T): void {
  const deliver = traced(core, value, () => callHandlers(core, core.beginRaise(value), value));
  if (!core.features?.queue?.defer(deliver, core)) runRaiseAndReport(core, value, deliver);
}

/**
 * Calls one handler for a raise that reads results, and returns true to skip the remaining handlers.
 * `hasResult` is false for an observer or a pipe, whose return value means nothing.
 */
export type Invoker<T> = (call: Call<T>, hasResult: boolean) => boolean;

/**
 * The loop of the general path. It calls `entries` from index `from` on, and returns the index after the last one called.
 * Without `invoke`, a handler's error is reported and the loop goes on. With it, the error is thrown.
 */
export function callHandlers<T>(
  reporter: Pick<EventCore<T>, 'report'>,
  entries: readonly Entry<T>[],
  value: T,
  invoke?: Invoker<T>,
  from = 0,
): number {
  let index = from;
  for (const end = entries.length; index < end && stack.cycle === undefined;) {
    const entry = entries[index++]!;
    const { call } = entry;
    if (call === undefined || entry.request?.signal?.aborted) continue;
    try {
      if (invoke === undefined) call(value);
      else if (invoke(call, typeof entry.listener === 'function')) break;
    } catch (error) {
      if (isCurrentCycle(error)) break;
      if (invoke) throw error;
      reporter.report(error, value);
    }
  }
  return index;
}

/** Records a raise in the diagnostics, if they are on. Returns the function to call in place of `deliver`. */
export function traced<T>(core: EventCore<T>, value: T, deliver: () => void): () => void {
  return hooks.probe?.raise(core, value, deliver) ?? deliver;
}

/** Calls `deliver` as one raise of `core`, then the raises that it queued. If a cycle stops it, throws the cycle. */
export function runRaise<T>(core: EventCore<T>, deliver: () => void): void {
  const queue = core.features?.queue;
  let failure: { error: unknown } | undefined;
  enter(core);
  try {
    if (queue) queue.run(deliver);
    else deliver();
  } catch (error) {
    failure = { error };
  }
  const cycle = leave();
  if (cycle && failure) report(failure.error);
  if (cycle || failure) throw cycle ?? failure!.error;
}

/** Like `runRaise`, but reports a cycle in place of throwing it. `deliver` must not throw. */
export function runRaiseAndReport<T>(core: EventCore<T>, value: T, deliver: () => void): void {
  try {
    runRaise(core, deliver);
  } catch (cycle) {
    reportCycle(core, cycle, value);
  }
}
