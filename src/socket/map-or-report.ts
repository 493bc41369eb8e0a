import { EMPTY, mergeMap, of, type OperatorFunction } from 'rxjs';
import { tryOrReport, type ErrorHandler } from './socket-error.js';

/** Like `map`, but if `project` throws a `SocketError`, that goes to `onError` and only that value is dropped. */
export function mapOrReport<T, R>(project: (value: T) => R, onError: ErrorHandler): OperatorFunction<T, R> {
  return mergeMap((value) => tryOrReport(onError, () => of(project(value))) ?? EMPTY);
}
