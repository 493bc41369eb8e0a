import { toFinalizer } from '../lifetime/teardown.js';

/** Returns a function that keeps `activate` in effect exactly while `isWanted()`. Call it after every change. */
export function createActivation(activate: () => unknown, isWanted: () => boolean): () => void {
  let active = false;
  let switching = false;
  let deactivate: (() => void) | undefined;

  return () => {
    // `activate` and its teardown may subscribe and dispose. The loop catches up with that once they return.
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
