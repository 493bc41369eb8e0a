import { report } from '../errors/report.js';
import { hooks, type Origin } from '../probe/probe.js';
import { chain, enter, isCurrentCycle, isRaising, leave, raiseEach, type EventCycleError } from './chain.js';
import type { Call, Entry } from './handler-list.js';
import type { QueuedEvent, RaiseQueue } from './raise-queue.js';

/** What a raise needs of an event. */
export interface Raisable<T> extends Origin, QueuedEvent {
  readonly disposed: boolean;
  readonly onError: unknown;
  readonly features: { readonly queue?: RaiseQueue | undefined } | undefined;
  calls(): readonly Call<T>[];
  /** Starts the delivery of `value`, and gives the handlers to call. */
  begin(value: T): readonly Entry<T>[];
  report(error: unknown, value: T): void;
}

/**
 * Calls one handler for a raise that takes answers, and returns true to stop the walk.
 * `answers` is false for observers and piped subscribers, whose result means nothing.
 */
export type Visitor<T> = (call: (value: T) => unknown, answers: boolean) => boolean;

/**
 * Walks over the handlers. Without a visitor it calls each and reports what it throws.
 * Returns the index to go on from.
 */
export function walk<T>(
  core: Pick<Raisable<T>, 'report'>,
  entries: readonly Entry<T>[],
  value: T,
  visit?: Visitor<T>,
  from = 0,
): number {
  let index = from;
  for (const end = entries.length; index < end && chain.cycle === undefined;) {
    const entry = entries[index++]!;
    const { call } = entry;
    if (call === undefined || entry.request?.signal?.aborted) continue;
    try {
      if (visit === undefined) call(value);
      else if (visit(call, typeof entry.listener === 'function')) break;
    } catch (error) {
      if (isCurrentCycle(error)) break;
      if (visit) throw error;
      core.report(error, value);
    }
  }
  return index;
}

export function emit<T>(core: Raisable<T>, value: T): void {
  if (core.features !== undefined || hooks.probe !== undefined) return emitWithFeatures(core, value);
  const cycle = raiseEach(core, core.calls(), value);
  if (cycle !== undefined) reportCycle(core, cycle, value);
}

function emitWithFeatures<T>(core: Raisable<T>, value: T): void {
  if (hooks.probe !== undefined || core.features?.queue !== undefined) return emitIndirectly(core, value);
  let cycle;
  enter(core);
  try {
    walk(core, core.begin(value), value);
  } finally {
    cycle = leave();
  }
  if (cycle !== undefined) reportCycle(core, cycle, value);
}

// Apart from `emit`, which would otherwise allocate this closure's context on every call.
export function emitIndirectly<T>(core: Raisable<T>, value: T): void {
  emitTo(core, value, () => core.begin(value));
}

/** Raises now, or from the queue. `handlers` is asked when the delivery begins. */
export function emitTo<T>(core: Raisable<T>, value: T, handlers: () => readonly Entry<T>[]): void {
  const deliver = probed(core, value, () => walk(core, handlers(), value));
  if (!core.features?.queue?.defer(deliver, core)) runSilently(core, value, deliver);
}

/** Raises for answers. It can't wait in a queue, and it throws a cycle, since it has no true answer to give. */
export function ask<T>(core: Raisable<T>, value: T, visit: Visitor<T>): void {
  run(
    core,
    probed(core, value, () => walk(core, core.begin(value), value, visit)),
  );
}

export function probed<T>(core: Raisable<T>, value: T, deliver: () => void): () => void {
  return hooks.probe?.raise(core, value, deliver) ?? deliver;
}

/** Runs `deliver` as a link of the chain of raises, then whatever it queued. Throws a cycle. */
export function run<T>(core: Raisable<T>, deliver: () => void): void {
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

/** Like `run`, for a `deliver` that doesn't throw. Reports a cycle. */
export function runSilently<T>(core: Raisable<T>, value: T, deliver: () => void): void {
  try {
    run(core, deliver);
  } catch (cycle) {
    reportCycle(core, cycle as EventCycleError, value);
  }
}

let reportingCycle = false;

export function reportCycle<T>(core: Raisable<T>, cycle: EventCycleError, value: T): void {
  if (isRaising()) return;
  // An `onError` that starts the cycle again would otherwise be called for ever.
  if (reportingCycle) return report(cycle);
  reportingCycle = true;
  core.report(cycle, value);
  reportingCycle = false;
}
