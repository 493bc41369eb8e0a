import { map, pairwise, type BehaviorSubject } from 'rxjs';
import type { ReadonlyProperty } from '../../state/readonly-property.js';
import { toStream } from '../../stream/event-stream.js';

/**
 * Returns a read-only property that follows `subject`. The class `ReadonlyProperty` would bring the emitter with it,
 * and add a third to the size of `shareAcrossTabs`.
 */
export function asProperty<T>(subject: BehaviorSubject<T>, name: string): ReadonlyProperty<T> {
  const values = toStream(subject, { owner: subject, name });
  const changes = values.pipe(
    pairwise(),
    map(([previous, value]) => ({ value, previous })),
  );
  return Object.defineProperties(values, {
    value: { get: () => subject.value },
    changes: { value: changes },
  }) as ReadonlyProperty<T>;
}
