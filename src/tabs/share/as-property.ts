import { Observable } from 'rxjs';
import type { PropertyChange } from '../../state/cell.js';
import type { ReadonlyProperty } from '../../state/readonly-property.js';
import { withServerValue } from '../../state/server-value.js';
import { toStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';

/**
 * Returns a read-only property whose value is the result of `read`. The class `ReadonlyProperty` would bring the emitter
 * with it, and add a third to the size of `shareAcrossTabs`.
 *
 * @param updates Emits whenever the value may have changed.
 */
export function asProperty<T>(
  read: () => T,
  updates: Observable<void>,
  owner: object,
  name: string,
  serverValue = read(),
): ReadonlyProperty<T> {
  const observe = (asChanges: boolean): Observable<T | PropertyChange<T>> =>
    new Observable((subscriber) => {
      let value = read();
      const sink = new Sink<void>({
        next() {
          const previous = value;
          value = read();
          if (value !== previous) subscriber.next(asChanges ? { value, previous } : value);
        },
        complete: () => subscriber.complete(),
      });
      subscriber.add(sink);
      updates.subscribe(sink);
      if (!asChanges) subscriber.next(value);
    });
  const property = Object.defineProperties(toStream(observe(false), { owner, name }), {
    value: { get: read },
    changes: { value: toStream(observe(true), { owner, name }) },
  }) as ReadonlyProperty<T>;
  return withServerValue(property, serverValue);
}
