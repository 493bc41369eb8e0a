import { EmptyError, identity, timeout, type Observable } from 'rxjs';
import { checkOptions, checkSignal, checkTimeout } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { callSite } from '../probe/probe.js';
import { toRxjs, type NativeObservable } from './native-observable.js';
import { Sink } from './sink.js';

export interface NextEventOptions {
  /** Rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds until it rejects with RxJS's `TimeoutError`. Default: no limit. */
  timeout?: number | undefined;
}

/**
 * A promise of the next value of `source`. It rejects with the source's error, or with RxJS's `EmptyError` if the
 * source completes first. However it settles, the subscription is gone.
 */
export function nextEvent<T>(source: Observable<T> | NativeObservable<T>, options: NextEventOptions = {}): Promise<T> {
  const observable = toRxjs(source, 'source');
  checkOptions(options, { signal: checkSignal, timeout: checkTimeout });
  const { signal, timeout: first = Infinity } = options;
  const atCaller = callSite();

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
      // However it ends: another listener of the signal may end the source first.
      sink.add(() => signal.aborted && reject(signal.reason as Error));
    }
    atCaller(() => observable.pipe<T>(first === Infinity ? identity : timeout({ first })).subscribe(sink));
  });
}
