import { Observable, Subject } from 'rxjs';
import { Sink } from '../stream/sink.js';

/**
 * Shares one subscription to `source` among all subscribers, and starts a new one after it has ended. RxJS's `share` does
 * the same, but its options bring the conversion of every kind of input into the bundle.
 */
export function share<T>(source: Observable<T>): Observable<T> {
  let current: [Subject<T>, Sink<T>] | undefined;
  return new Observable((subscriber) => {
    // A sink drops its `call` before it passes on an end, so a subscriber that retries gets a new subscription.
    const running = current?.[1].call && current;
    const [subject, sink] = (current = running ?? createRelay());
    subject.subscribe(subscriber);
    subscriber.add(() => subject.observed || sink.dispose());
    if (!running) source.subscribe(sink);
  });
}

function createRelay<T>(): [Subject<T>, Sink<T>] {
  const subject = new Subject<T>();
  const sink = new Sink<T>({
    next: subject.next.bind(subject),
    error: (error) => subject.error(error),
    complete: () => subject.complete(),
  });
  return [subject, sink];
}
