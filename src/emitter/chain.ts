/** Raises kept causing each other, and all of them were abandoned. The message names the events. */
export class EventCycleError extends Error {
  override readonly name = 'EventCycleError';
}

const MAX_DEPTH = 256;
/** Names are noted only this close to the limit, which keeps ordinary raises free of the work. */
const NAMED_FROM = MAX_DEPTH - 16;

/**
 * The raises on the call stack, across all emitters.
 * A cycle is a flag that every walk checks, not an exception: a handler or an operator could swallow that.
 */
const chain = {
  depth: 0,
  /** The depth that a resumed `emitAsync` inherits from the raise that started it. */
  base: 0,
  cycle: undefined as EventCycleError | undefined,
};

// Exported apart, so that this module reads a constant, which the engine folds into the loop of a raise.
const exported = chain;
export { exported as chain };

const labels: string[] = [];

export function enter(event: { readonly label: string }): void {
  if (++chain.depth > NAMED_FROM) nearLimit(event.label);
}

function nearLimit(label: string): void {
  labels[chain.depth - NAMED_FROM - 1] = label;
  if (chain.depth > MAX_DEPTH) abandon(`over ${MAX_DEPTH} nested raises of ${[...new Set(labels)].join(', ')}`);
}

/** Returns the cycle that cut this raise short, if any. Leaving the outermost raise ends the abandonment. */
export function leave(): EventCycleError | undefined {
  const { cycle } = chain;
  chain.depth--;
  if (cycle !== undefined && !isRaising()) chain.cycle = undefined;
  return cycle;
}

export function abandon(reason: string): void {
  chain.cycle ??= new EventCycleError(`Event cycle: ${reason}`);
}

export function isRaising(): boolean {
  return chain.depth > chain.base;
}

/** True for the error that an abandoned inner raise threw. The outermost raise delivers it, once. */
export function isCurrentCycle(error: unknown): boolean {
  return !!error && error === chain.cycle;
}

interface Reporter<T> {
  readonly label: string;
  report(error: unknown, value: T): void;
}

type Calls<T> = readonly ((value: T) => unknown)[];

/** A whole raise of `calls`. Returns as `leave` does. */
export function raiseEach<T>(event: Reporter<T>, calls: Calls<T>, value: T): EventCycleError | undefined {
  enter(event);
  try {
    callEach(event, calls, value);
  } catch (stackOverflow) {
    // A `finally` would slow every raise.
    leave();
    throw stackOverflow;
  }
  return leave();
}

/** Calls each of `calls` until there is a cycle, at the speed of a bare loop. */
export function callEach<T>(event: Reporter<T>, calls: Calls<T>, value: T): void {
  for (let index = 0, end = calls.length; ;) {
    try {
      while (index < end && chain.cycle === undefined) {
        const call = calls[index++]!;
        call(value);
      }
      return;
    } catch (error) {
      if (!isCurrentCycle(error)) event.report(error, value);
    }
  }
}
