import { refuse } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import { EventStream } from '../stream/event-stream.js';
import { isElement, listen, read } from './built-in.js';
import { focusPath, pointerPath } from './paths.js';

/** @inline */
type Inside =
  Element | readonly Element[] | (() => Element | null | undefined | readonly (Element | null | undefined)[]);

/**
 * The `pointerup` of each press that both begins and ends outside `inside`, and the window's `blur` when the focus
 * moves into an iframe outside it. A press that was under way at subscription doesn't count.
 *
 * @param inside A function is asked anew each time, and may give `null` for an element that isn't there.
 *
 * @example
 * ```ts
 * import { fromOutside } from 'belfry/dom';
 *
 * const menu = document.querySelector('menu')!;
 * fromOutside(menu).subscribe(() => (menu.hidden = true));
 * ```
 */
export function fromOutside(inside: Inside): EventStream<PointerEvent | FocusEvent> {
  const fixed = typeof inside === 'function' ? [] : [inside].flat();
  if (typeof inside !== 'function' && !(fixed.length && fixed.every(isElement))) {
    const culprit = fixed.length ? fixed.find((each) => !isElement(each)) : inside;
    refuse('inside', 'an element, an array of elements, or a function that gives them', culprit);
  }
  const elements = typeof inside === 'function' ? () => present(inside()) : () => fixed;

  return new EventStream(
    (subscriber) => {
      const ifOutside = (path: EventTarget[], action: () => void): void =>
        guarded(() => elements().some((element) => isOnPath(element, path)) || action());

      for (const view of windowsOf(fixed)) {
        const begunOutside = new Set<number>();
        // On the way down from the window, before any handler can stop the event or remove its target.
        const on = (name: string, listener: (event: PointerEvent) => void): void =>
          subscriber.add(listen(view, name, listener, { capture: true }));
        on('pointerdown', (event) => {
          begunOutside.delete(event.pointerId);
          ifOutside(event.composedPath(), () => begunOutside.add(event.pointerId));
        });
        on('pointercancel', (event) => begunOutside.delete(event.pointerId));
        on('pointerup', (event) => {
          if (begunOutside.delete(event.pointerId)) ifOutside(pointerPath(event, view), () => subscriber.next(event));
        });
        subscriber.add(onFrameFocus(view, (event, path) => ifOutside(path, () => subscriber.next(event))));
      }
    },
    { owner: fixed[0] ?? inside, name: 'outside' },
  );
}

function present(given: Element | null | undefined | readonly (Element | null | undefined)[]): Element[] {
  const elements = [given].flat().filter((element) => element != null);
  for (const element of elements) {
    if (!isElement(element)) refuse('What inside gives', 'an element, null, or an array of them', element);
  }
  return elements;
}

/** A path that begins at the iframe which holds `element` counts too: a press in there may well be on it. */
function isOnPath(element: Element, path: EventTarget[]): boolean {
  return path.includes(element) || path[0] === windowOf(element)?.frameElement;
}

/** None on a server. */
function windowsOf(elements: Element[]): Set<Window> {
  return new Set([globalThis.window, ...elements.map(windowOf)].filter((view) => !!view));
}

function windowOf(element: Element): Window | null {
  return read(read(element, 'ownerDocument'), 'defaultView');
}

/** A press in an iframe sends no event to the page around it, but it does take the focus. */
function onFrameFocus(view: Window, callback: (event: FocusEvent, path: EventTarget[]) => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unlisten = listen(view, 'blur', (event: FocusEvent) => {
    clearTimeout(timer);
    // Firefox moves `activeElement` only after the event.
    timer = setTimeout(() => {
      const path = focusPath(view);
      if (path[0] && read(path[0], 'localName') === 'iframe') callback(event, path);
    });
  });
  return () => {
    clearTimeout(timer);
    unlisten();
  };
}
