import { asyncScheduler, EmptyError, TimeoutError, type Observable } from 'rxjs';
import { checkOptions, checkSignal, checkTimeout } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { callSite } from '../probe/probe.js';
import { toRxjs, type NativeObservable } from './native-observable.js';
import { Sink } from './sink.js';

export interface NextEventOptions {
  /** When this signal aborts, the promise rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** How many milliseconds to wait before rejecting with RxJS's `TimeoutError`. Default: no limit. */
  timeout?: number | undefined;
}

/**
 * Returns a promise of the next value of `source`, which may also be the browser's own `Observable`. It rejects with
 * the source's error, or with RxJS's `EmptyError` if the source completes first. It unsubscribes when it settles.
 */
export function nextEvent<T>(source: Observable<T> | NativeObservable<T>, options: NextEventOptions = {}): Promise<T> {
  const observable = toRxjs(source, 'source');
  checkOptions(options, { signal: checkSignal, timeout: checkTimeout });
  const { signal, timeout = Infinity } = options;
  const withCallSite = callSite();

  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const sink: Sink<T> = new Sink({
      next: (value) => {
        resolve(value);
        sink.dispose();
      },
      error: reject,
      complete: () => reject(new EmptyError()),
      signal,
    });
    if (signal) {
      sink.add(onAbort(signal, () => sink.dispose()));
      // This is a teardown because another `abort` listener may end the source before the callback above is called.
      sink.add(() => signal.aborted && reject(signal.reason as Error));
    }
    withCallSite(() => observable.subscribe(sink));
    // RxJS's `timeout` operator would add all of `from` to the bundle. The error is the one that it gives.
    const expire = (): void => sink.error(new TimeoutError({ meta: null, lastValue: null, seen: 0 }));
    if (timeout !== Infinity && !sink.closed) sink.add(asyncScheduler.schedule(expire, timeout));
  });
}
