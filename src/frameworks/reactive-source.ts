// The code that Vue and Angular share. In both, a computed value selects the binding for the component's current state
// at once, and an effect switches to that binding when the framework next updates.
import { throwError } from 'rxjs';
import type { CallSite } from '../probe/probe.js';
import { Binding, type BindingHost } from './binding.js';
import { isRebuiltPipe } from './inline-pipe.js';
import { isSameSource, type Source } from './source.js';

/**
 * Returns the function to run in the computed value. If `read` throws, the function selects a source that fails with
 * that error, so the last source is left, and the error goes where a source's error does.
 *
 * @param throwsAtFirst Lets the error through instead, until a first source has been selected.
 */
export function createSelector<T>(read: () => Source<T>, throwsAtFirst: boolean): () => Binding<T> {
  let last: Binding<T> | undefined;
  let subscribed: Binding<T> | undefined;
  return () => {
    // State that changes and changes back before the framework updates must select the subscribed binding again.
    subscribed = [last, subscribed].find((known) => known?.running);
    try {
      const next = read();
      last = [last, subscribed].find((known) => known && isSameSource(next, known.source)) ?? new Binding(next);
    } catch (error) {
      if (throwsAtFirst && !last) throw error;
      last = new Binding<T>(throwError(() => error));
    }
    return last;
  };
}

interface SwitcherOptions<T> extends BindingHost {
  readonly read: () => Source<T>;
  /** Reads the computed value. */
  readonly selected: () => Binding<T>;
  readonly handler: (value: T) => unknown;
  /** Wraps a function, so that what it reads doesn't become a dependency of the effect that calls it. */
  readonly untrack: (test: () => boolean) => () => boolean;
  readonly withCallSite: CallSite;
  /** Delays passing on the error of a derived property until the framework has updated. Default: no delay. */
  readonly afterUpdate?: (callback: () => void) => void;
}

/** Keeps one binding subscribed at a time. `update` switches to the selected one, and `stop` unsubscribes until then. */
export function createSwitcher<T>(options: SwitcherOptions<T>): { update: () => void; stop: () => void } {
  const {
    read,
    selected,
    handler,
    untrack,
    withCallSite,
    returnsResult,
    afterUpdate = (callback) => callback(),
  } = options;
  let running: Binding<T> | undefined;
  const isSwitchPending = untrack(
    () => !!running && selected() !== running && !isRebuiltPipe(read, selected().source, running.source),
  );
  const onFailureChange = (): void => {
    if (isSwitchPending()) return;
    try {
      handler(running!.read(undefined as T));
    } catch (error) {
      // The update may remove the component, as when a user logs out. Its error then matters to nobody.
      const failed = running;
      afterUpdate(() => running === failed && options.fail(error));
    }
  };
  const host = returnsResult ? options : { ...options, onFailureChange };
  return {
    update() {
      const [previous, next] = [running, selected()];
      if (next === previous) return next.flush();
      running = next;
      next.handler = handler;
      next.isSwitchPending = isSwitchPending;
      withCallSite(() => next.start(host, previous));
    },
    stop() {
      const previous = running;
      running = undefined;
      previous?.stop();
    },
  };
}
