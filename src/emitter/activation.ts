import { toFinalizer } from '../lifetime/teardown.js';
import { ignore } from './handler-list.js';

/**
 * Implements the `activate` option. Call the returned function after every change of subscribers: it calls `activate`
 * when `isWanted()` has become true, and runs the teardown that `activate` returned when it has become false.
 */
export function createActivation(activate: () => unknown, isWanted: () => boolean): () => void {
  let switching = false;
  /** Defined exactly while `activate` is in effect. */
  let deactivate: (() => void) | undefined;

  return () => {
    // `activate` and its teardown may subscribe or dispose, which calls this again. The loop below handles that change.
    if (switching) return;
    switching = true;
    try {
      while (!!deactivate !== isWanted()) {
        const teardown = deactivate;
        deactivate = undefined;
        if (teardown) teardown();
        else deactivate = toFinalizer(activate() ?? ignore, 'The result of activate');
      }
    } finally {
      switching = false;
    }
  };
}
