/*
 * What is true of the current call stack, across all emitters and streams. No other module keeps such state.
 *
 * - Depth: how many raises are nested. Too many means that events keep raising each other.
 * - Cycle: once that is detected, every raise on the stack stops, and the outermost one delivers one error.
 * - Error route: whether a raise is sending a value down a pipe. If so, an error of the handler at the end of the pipe
 *   goes to that raise. It can't be thrown there, because the operators in between would catch it and end the pipe.
 *
 * Only this module writes that state, and each write is undone when its call ends. No function may assume that it starts
 * on an empty stack, because Zone.js can run a promise's callbacks in the middle of a raise.
 */
import { throwAll } from '../errors/attempt.js';
import { report } from '../errors/report.js';

/** Events kept raising each other, so Belfry stopped all the raises involved. The message names the events. */
export class EventCycleError extends Error {
  override readonly name = 'EventCycleError';
}

/** The user's own code is running, such as the handler at the end of a pipe. */
export const USER_CODE = 0;
/** The operators of a pipe are subscribing to their sources. */
export const PIPE_SUBSCRIBING = 1;
/** The operators of a pipe are passing on the value of a raise. */
const PIPE_DELIVERING = 2;

const stack = {
  /** The number of nested raises. */
  depth: 0,
  /** Set while raises are being stopped. It is checked and not thrown, because a handler could catch an exception. */
  cycle: undefined as EventCycleError | undefined,
  /** What the top of the stack is doing: one of the three constants above. */
  running: USER_CODE,
};

// V8 optimises reads of a module's constant only if the constant itself isn't exported.
export const callStack: Readonly<typeof stack> = stack;

const MAX_DEPTH = 256;
/** Event names are recorded only beyond this depth, so that ordinary raises don't pay for it. */
const RECORD_NAMES_FROM = 240;
const deepestEvents: string[] = [];
/** The part of the depth that a resumed `emitAsync` inherited. Those raises are no longer on the stack. */
let inheritedDepth = 0;
let isReportingCycle = false;

/** Errors on their way to the raises in progress, those for the outermost raise first. */
const routedErrors: unknown[] = [];

/** Counts a raise as started. Every call must be paired with `leaveRaise`. */
export function enterRaise(event: { readonly label: string }): void {
  if (stack.depth >= RECORD_NAMES_FROM) checkDepth(event.label);
  stack.depth++;
}

function checkDepth(label: string): void {
  deepestEvents[stack.depth - RECORD_NAMES_FROM] = label;
  if (stack.depth >= MAX_DEPTH) {
    stopCycle(`over ${MAX_DEPTH} nested raises of ${[...new Set(deepestEvents)].join(', ')}`);
  }
}

/** Returns the cycle that stopped this raise, if any. Once the outermost raise has left, events work again. */
export function leaveRaise(): EventCycleError | undefined {
  const { cycle } = stack;
  stack.depth--;
  if (cycle !== undefined && !isRaising()) stack.cycle = undefined;
  return cycle;
}

export function isRaising(): boolean {
  return stack.depth > inheritedDepth;
}

/** Calls `action` as if `depth` more raises were in progress. */
export function resumeAtDepth(depth: number, action: () => void): void {
  inheritedDepth += depth;
  stack.depth += depth;
  try {
    action();
  } finally {
    inheritedDepth -= depth;
    stack.depth -= depth;
  }
}

/** Calls `action` with `argument`. During the call, `callStack.running` is `running`. */
export function runAs<A>(running: number, action: (argument: A) => unknown, argument?: A): void {
  const outer = stack.running;
  stack.running = running;
  try {
    action(argument as A);
  } finally {
    stack.running = outer;
  }
}

/** Makes every raise on the stack skip its remaining handlers. */
export function stopCycle(reason: string): void {
  stack.cycle ??= new EventCycleError(`Event cycle: ${reason}`);
}

/** True for the error that a stopped inner raise threw. Callers ignore it, as the outermost raise delivers it. */
export function isCurrentCycle(error: unknown): boolean {
  return !!error && error === stack.cycle;
}

/** Reports `cycle` through `event`, unless an outer raise is still going to. */
export function reportCycle<T>(event: { report(error: unknown, value: T): void }, cycle: unknown, value: T): void {
  if (isRaising()) return;
  // An `onError` that starts the cycle again would otherwise be called for ever.
  if (isReportingCycle) return report(cycle);
  isReportingCycle = true;
  try {
    event.report(cycle, value);
  } finally {
    isReportingCycle = false;
  }
}

/** Sends `error` to the raise whose value is passing through a pipe. If there is no such raise, reports it. */
export function routeError(error: unknown): void {
  if (stack.running === PIPE_DELIVERING) routedErrors.push(error);
  else report(error);
}

/** Sends the value of a raise into `pipe`, then throws the errors that `routeError` received meanwhile. */
export function deliverToPipe<T>(pipe: { next(value: T): unknown }, value: T): unknown {
  const { running } = stack;
  const errorsBefore = routedErrors.length;
  let result;
  stack.running = PIPE_DELIVERING;
  try {
    result = pipe.next(value);
  } catch (error) {
    routedErrors.push(error);
  } finally {
    stack.running = running;
  }
  if (routedErrors.length > errorsBefore) throwAll(routedErrors.splice(errorsBefore));
  return result;
}
