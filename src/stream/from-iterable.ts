import { observable, Observable, type Subscriber } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import { iterateNodeStream, iterateWebStream, type NodeStream } from './stream-iterators.js';

/**
 * Returns an Observable of an iterable, an async iterable or a `ReadableStream`, and undefined for anything else.
 * RxJS's `from` isn't used, because it releases these only when their next value arrives, and drops errors of the
 * release.
 */
export function fromIterable<T>(input: unknown): Observable<T> | undefined {
  // If the input is also an Observable, a promise or array-like, it is left to `from`, which prefers those.
  const isObservableOrPromise = hasMethods(input, observable) || hasMethods(input, 'then');
  if (isObservableOrPromise || typeof (input as ArrayLike<T> | undefined)?.length === 'number') return undefined;

  if (hasMethods(input, 'getReader')) return fromAsync(() => iterateWebStream(input as ReadableStream<T>));
  if (hasMethods(input, Symbol.asyncIterator, 'pipe', 'destroy')) {
    return fromAsync(() => iterateNodeStream(input as NodeStream<T>));
  }
  if (hasMethods(input, Symbol.asyncIterator))
    return fromAsync(() => (input as AsyncIterable<T>)[Symbol.asyncIterator]());
  return hasMethods(input, Symbol.iterator) ? fromSync(input as Iterable<T>) : undefined;
}

function fromSync<T>(iterable: Iterable<T>): Observable<T> {
  return new Observable((subscriber) => {
    try {
      for (const value of iterable) {
        subscriber.next(value);
        if (subscriber.closed) return;
      }
    } catch (error) {
      return subscriber.closed ? report(error) : subscriber.error(error);
    }
    subscriber.complete();
  });
}

function fromAsync<T>(open: () => AsyncIterator<T>): Observable<T> {
  return new Observable((subscriber) => {
    pull(open, subscriber).catch((error) => subscriber.error(error));
  });
}

async function pull<T>(open: () => AsyncIterator<T>, subscriber: Subscriber<T>): Promise<void> {
  const iterator = open();
  const release = (): void => void new Promise((resolve) => resolve(iterator.return?.())).catch(report);
  subscriber.add(release);
  try {
    while (!subscriber.closed) {
      const result = await iterator.next();
      if (result.done) break;
      subscriber.next(result.value);
    }
  } finally {
    // As in `for await`, `return` isn't called on an iterator that has ended by itself.
    subscriber.remove(release);
  }
  if (!subscriber.closed) subscriber.complete();
}
