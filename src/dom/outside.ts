import { report } from '../errors/report.js';
import { EventStream } from '../stream/event-stream.js';
import { checkInside, isInside, readInside, windowsOf, type Inside } from './inside.js';
import { watchPresses } from './presses.js';

/**
 * Emits the `pointerup` of each press that both begins and ends outside `inside`, and the window's `blur` when the
 * focus moves into an iframe outside it. Using a scrollbar doesn't count, nor does a press that began before you
 * subscribed. Every subscriber is notified, so use {@link fromDismiss} to close dialogs and menus that can nest.
 *
 * @param inside An element, an array of elements, or a function that returns either. The function is called for each
 * press, and may return `null` for an element that is absent.
 *
 * @example
 * ```ts
 * import { fromOutside } from 'belfry/dom';
 *
 * const cell = document.querySelector('td')!;
 * fromOutside(cell).subscribe(() => cell.classList.remove('selected'));
 * ```
 */
export function fromOutside(inside: Inside): EventStream<PointerEvent | FocusEvent> {
  const fixed = checkInside(inside);

  function isOutside(path: EventTarget[]): boolean {
    try {
      return !isInside(readInside(typeof inside === 'function' ? inside : fixed), path);
    } catch (error) {
      report(error);
      return false;
    }
  }

  return new EventStream(
    (subscriber) => {
      const onEnd = (path: EventTarget[], event: PointerEvent | FocusEvent): void => {
        if (isOutside(path)) subscriber.next(event);
      };
      for (const view of windowsOf(fixed)) {
        subscriber.add(watchPresses(view, (path) => (isOutside(path) ? onEnd : undefined)));
      }
    },
    { owner: fixed[0] ?? inside, name: 'outside' },
  );
}
