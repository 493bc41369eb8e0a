// The synchronous ways of raising that read what handlers return. `Emitter` documents each of them.
import { isCurrentCycle } from '../stream/call-stack.js';
import type { EventCore } from './event-core.js';
import { callHandlers, runRaise, traced, type Invoker } from './raise.js';

export function collect<T, R>(core: EventCore<T>, value: T): R[] {
  const results: R[] = [];
  const errors: unknown[] = [];
  try {
    raiseForResults(core, value, (call, hasResult) => {
      try {
        const result = call(value) as R;
        if (hasResult) results.push(result);
      } catch (error) {
        if (!isCurrentCycle(error)) errors.push(error);
      }
      return false;
    });
  } catch (cycle) {
    for (const error of errors) core.report(error, value);
    throw cycle;
  }
  if (errors.length) throw handlersFailed(core, errors);
  return results;
}

export function emitUntil<T, R>(core: EventCore<T>, value: T, stop: (result: R | undefined) => unknown): R | undefined {
  let stoppedAt: R | undefined;
  raiseForResults(core, value, (call, hasResult) => {
    const returned = call(value) as R;
    const result = hasResult ? returned : undefined;
    if (!stop(result)) return false;
    stoppedAt = result;
    return true;
  });
  return stoppedAt;
}

export function emitThrough<T>(core: EventCore<T>, value: T): T {
  let current = value;
  raiseForResults(core, value, (call, hasResult) => {
    const result = call(current);
    if (hasResult && result !== undefined) current = result as T;
    return false;
  });
  return current;
}

/** The caller needs the results now, so this raise never waits in a queue, and it throws if a cycle stops it. */
function raiseForResults<T>(core: EventCore<T>, value: T, invoke: Invoker<T>): void {
  const deliver = traced(core, value, () => callHandlers(core, core.beginRaise(value), value, invoke));
  runRaise(core, deliver);
}

export function handlersFailed(event: { readonly label: string }, errors: unknown[]): AggregateError {
  return new AggregateError(errors, `${errors.length} of the handlers of ${event.label} failed`);
}
