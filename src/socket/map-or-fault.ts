import { EMPTY, mergeMap, of, type OperatorFunction } from 'rxjs';
import { orFault, type Fault } from './socket-error.js';

/** Like `map`, but a `SocketError` from `project` goes to `fault`, and costs that value alone. */
export function mapOrFault<T, R>(project: (value: T) => R, fault: Fault): OperatorFunction<T, R> {
  return mergeMap((value) => orFault(fault, () => of(project(value))) ?? EMPTY);
}
