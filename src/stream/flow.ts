import { throwAll } from '../errors/attempt.js';
import { report } from '../errors/report.js';

/** The user's own code is running, such as the handler at the end of a pipe. */
export const OUTSIDE = 0;
/** The operators of a pipe are subscribing. */
export const SUBSCRIBING = 1;
/** The value of a raise is travelling down a pipe. */
const FEEDING = 2;

/** What the top of the call stack is doing. It tells whether there is a raise for an error to go to. */
export const flow = { state: OUTSIDE };

/** On their way back to the raises in progress, the outermost first. */
const errors: unknown[] = [];

/** Gives `error` to the raise in progress, round the operators, which would end on it. With none, reports it. */
export function passOn(error: unknown): void {
  if (flow.state === FEEDING) errors.push(error);
  else report(error);
}

/** Has `target` take the value of a raise, and throws what was passed on meanwhile. */
export function feed<T>(target: { next(value: T): unknown }, value: T): unknown {
  const { state } = flow;
  const from = errors.length;
  let answer;
  flow.state = FEEDING;
  try {
    answer = target.next(value);
  } catch (error) {
    errors.push(error);
  } finally {
    flow.state = state;
  }
  if (errors.length > from) throwAll(errors.splice(from));
  return answer;
}
