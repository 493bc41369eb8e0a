import { Subscription } from 'rxjs';
import { isElement, listen, read } from './built-in.js';
import { focusPath, pointerPath } from './paths.js';
import { isOnScrollbar, scrollPositionOf } from './scrollbar.js';

/** Called at one end of a press, with the elements that it is on, innermost first. */
export type PressHandler<Result> = (path: EventTarget[], event: PointerEvent | FocusEvent) => Result;

/** The function that ends each press in progress, by pointer id. */
export type Presses = Map<number, (event: PointerEvent) => void>;

/**
 * Calls `onStart` when a press begins in `view`. If that returns a function, the function is called when the press
 * ends. Using a scrollbar is not a press. The focus moving into an iframe is one, which begins and ends at once.
 */
export function watchPresses(
  view: Window,
  onStart: PressHandler<PressHandler<void> | undefined>,
  endByPointer: Presses = new Map(),
): Subscription {
  const listeners = new Subscription();
  // The window's capture phase comes before any handler that could stop the event or remove its target.
  const on = (name: string, listener: (event: PointerEvent) => void): void =>
    listeners.add(listen(view, name, listener, { capture: true }));

  on('pointerdown', (down) => {
    endByPointer.delete(down.pointerId);
    const path = down.composedPath();
    const target = isElement(path[0]) ? path[0] : undefined;
    const onEnd = onStart(path, down);
    if (!onEnd || (target && isOnScrollbar(down, target))) return;
    // An overlay scrollbar takes up no room, so the only sign of it is that the press scrolls its target.
    const position = target && scrollPositionOf(target);
    endByPointer.set(down.pointerId, (up) => {
      const hasScrolled = target && read(target, 'isConnected') && scrollPositionOf(target) !== position;
      if (!hasScrolled) onEnd(pointerPath(up, view), up);
    });
  });
  on('pointercancel', (event) => endByPointer.delete(event.pointerId));
  on('pointerup', (event) => {
    const end = endByPointer.get(event.pointerId);
    endByPointer.delete(event.pointerId);
    end?.(event);
  });
  listeners.add(watchFrameFocus(view, (path, event) => onStart(path, event)?.(path, event)));
  return listeners;
}

/** A press in an iframe sends no event to the page around it, but it does take the focus. */
function watchFrameFocus(view: Window, onFocus: PressHandler<void>): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unlisten = listen(view, 'blur', (event: FocusEvent) => {
    clearTimeout(timer);
    // Firefox updates `activeElement` only after the event.
    timer = setTimeout(() => {
      const path = focusPath(view.document);
      if (path[0] && read(path[0], 'localName') === 'iframe') onFocus(path, event);
    });
  });
  return () => {
    clearTimeout(timer);
    unlisten();
  };
}
