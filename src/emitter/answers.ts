import { isCurrentCycle } from './chain.js';
import { ask, type Raisable } from './raise.js';

export function collect<T, R>(core: Raisable<T>, value: T): R[] {
  const results: R[] = [];
  const errors: unknown[] = [];
  try {
    ask(core, value, (call, answers) => {
      try {
        const answer = call(value) as R;
        if (answers) results.push(answer);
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

export function emitUntil<T, R>(core: Raisable<T>, value: T, stop: (answer: R | undefined) => unknown): R | undefined {
  let result: R | undefined;
  ask(core, value, (call, answers) => {
    const returned = call(value) as R;
    const answer = answers ? returned : undefined;
    if (!stop(answer)) return false;
    result = answer;
    return true;
  });
  return result;
}

export function emitThrough<T>(core: Raisable<T>, value: T): T {
  let current = value;
  ask(core, value, (call, answers) => {
    const answer = call(current);
    if (answers && answer !== undefined) current = answer as T;
    return false;
  });
  return current;
}

export function handlersFailed(event: { readonly label: string }, errors: unknown[]): AggregateError {
  return new AggregateError(errors, `${errors.length} of the handlers of ${event.label} failed`);
}
