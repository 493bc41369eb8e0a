import { toFinalizer } from '../lifetime/teardown.js';

/**
 * Implements the `activate` option. Call the returned function after every change of subscribers: it calls `activate`
 * when `isWanted()` has become true, and runs the teardown that `activate` returned when it has become false.
 */
export function createActivation(activate: () => unknown, isWanted: () => boolean): () => void {
  let active = false;
  let switching = false;
  let deactivate: (() => void) | undefined;

  return () => {
    // `activate` and its teardown may subscribe or dispose, which calls this again. The loop below handles that change.
    if (switching) return;
    switching = true;
    try {
      while (active !== isWanted()) {
        if (active) {
          const finalize = deactivate;
          active = false;
          deactivate = undefined;
          finalize?.();
        } else {
          const teardown = activate();
          if (teardown != null) deactivate = toFinalizer(teardown, 'The result of activate');
          active = true;
        }
      }
    } finally {
      switching = false;
    }
  };
}
