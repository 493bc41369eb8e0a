import { callStack, routeError } from '../stream/call-stack.js';
import type { EventCore, Replay } from './event-core.js';
import type { Entry } from './handler-list.js';
import { callHandlers, runRaiseAndReport } from './raise.js';

/** Implements the `replay` option: keeps the last `limit` values of `core`, and sends them to each new subscriber. */
export function createReplay<T>(core: EventCore<T>, limit: number): Replay<T> {
  // A ring buffer. `next` is where the next value goes, which is the oldest value once the buffer is full.
  const ring: T[] = [];
  let next = 0;
  return {
    record(value) {
      ring[next] = value;
      next = (next + 1) % limit;
    },
    replayTo(entry) {
      if (ring.length) replay(core, entry, ring.slice(next).concat(ring.slice(0, next)));
    },
  };
}

function replay<T>(core: EventCore<T>, entry: Entry<T>, values: T[]): void {
  const call = entry.call!;
  const original = [{ ...entry }];
  // A pipe may subscribe during another event's raise. Without an `onError` here, errors go to that raise.
  const reporter = core.onError ? core : { report: routeError };
  let sent = 0;
  const isActive = (): boolean => !!entry.call && !core.disposed && !callStack.cycle;
  const sendRest = (): void => {
    while (sent < values.length && isActive()) callHandlers(reporter, original, values[sent++]!);
  };
  // If the handler raises the event during the replay, it must get the remaining old values before the new one.
  entry.call = (value) => {
    sendRest();
    return isActive() ? call(value) : undefined;
  };
  runRaiseAndReport(core, values[0]!, sendRest);
  if (isActive()) entry.call = call;
}
