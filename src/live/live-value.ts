import type { Observable } from 'rxjs';
import { createActivation } from '../emitter/activation.js';
import { checkObservable, refuse } from '../errors/arguments.js';
import { ReadonlyProperty } from '../state/readonly-property.js';
import { withServerValue } from '../state/server-value.js';
import { StoredCell } from '../state/stored-cell.js';
import { FrameThrottle, isSameState } from './frame-throttle.js';
import { findJoined } from './joined.js';
import type { LiveState } from './live-state.js';
import { checkLiveValueOptions, type LiveValueOptions } from './options.js';
import { Synchronizer } from './synchronizer.js';

/** A read-only property of `{ status, data, error }` that follows data on a server. `liveValue` creates it. */
export interface LiveValue<Data, Initial = undefined> extends ReadonlyProperty<LiveState<Data, Initial>> {
  /**
   * Loads the data again now. If the changes have failed, it subscribes to them again, and loads once they are joined.
   * Without subscribers it does nothing, since the next subscriber causes a load.
   */
  readonly reload: () => void;
}

/**
 * Loads a snapshot, and keeps it current with the changes that a server pushes. It loads again whenever changes may have
 * been missed, and its `status` is `'live'` only while none have been. It starts with its first subscriber, and stops
 * after the last.
 *
 * @param changes A stream that `joined` takes, or any Observable together with the `joined` option.
 */
export function liveValue<Data, Change>(
  changes: Observable<Change>,
  options: LiveValueOptions<Data, Change> & { initial: NoInfer<Data> },
): LiveValue<Data, Data>;
export function liveValue<Data, Change>(
  changes: Observable<Change>,
  options: LiveValueOptions<Data, Change>,
): LiveValue<Data>;
export function liveValue<Data, Change>(
  changes: Observable<Change>,
  options: LiveValueOptions<Data, Change>,
): LiveValue<Data> | LiveValue<Data, Data> {
  checkObservable(changes, 'changes');
  checkLiveValueOptions(options);
  const joined =
    options.joined ??
    findJoined(changes) ??
    refuse('options.joined', "an Observable of booleans when joined() doesn't take changes", undefined);

  const synchronizer = new Synchronizer(changes, joined, options, () => throttle.update());
  const cell = new StoredCell(synchronizer.state, isSameState, 'liveValue');
  const throttle: FrameThrottle<Data> = new FrameThrottle(cell, () => synchronizer.state);
  const stop = (): void => {
    synchronizer.stop();
    throttle.publish(true);
  };
  cell.features!.activation = createActivation(
    () => {
      synchronizer.start();
      return stop;
    },
    () => cell.size > 0,
  );
  const reload = (): void => {
    if (cell.size) synchronizer.reload();
  };
  return Object.assign(withServerValue(new ReadonlyProperty(cell)), { reload });
}
