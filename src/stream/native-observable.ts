import { Observable } from 'rxjs';
import { checkObservable, hasMethods } from '../errors/arguments.js';

/** The browser's own `Observable`, as `element.when('click')` returns it. */
export interface NativeObservable<T> {
  subscribe(observer: never, options: { signal: AbortSignal }): void;
  inspect(...args: never): unknown;
  first(): Promise<T>;
}

/** Wraps the browser's own `Observable` in one of RxJS. Returns undefined for anything else. */
export function fromNative<T>(input: unknown): Observable<T> | undefined {
  if (!hasMethods(input, 'subscribe', 'inspect', 'first')) return undefined;
  return new Observable((subscriber) => {
    const controller = new AbortController();
    subscriber.add(() => controller.abort());
    const observer = {
      next: (value: T) => subscriber.next(value),
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    };
    (input as NativeObservable<T>).subscribe(observer as never, { signal: controller.signal });
  });
}

/** Returns the argument called `name` as an RxJS Observable. Throws a `TypeError` if it is neither kind of Observable. */
export function toRxjs<T>(source: Observable<T> | NativeObservable<T>, name: string): Observable<T> {
  const observable = fromNative<T>(source) ?? source;
  checkObservable(observable, name);
  return observable as Observable<T>;
}
