// Decides when a shortcut must leave Escape to a dialog, menu or popover that is above it.
import { after } from '../zone/zone.js';
import { hostOf, isElement } from './built-in.js';
import { closesOnEscape, nativeLayersOf, tick, watchNativeLayers } from './native-layers.js';
import { focusPath, pathTo } from './paths.js';

/** For each Escape that a `fromDismiss` layer is going to take, the elements of that layer. */
export const reservedEscapes = /* @__PURE__ */ new WeakMap<Event, Element[]>();

export function isPlainEscape({ key, altKey, ctrlKey, metaKey, shiftKey }: KeyboardEvent): boolean {
  return key === 'Escape' && !(altKey || ctrlKey || metaKey || shiftKey);
}

/**
 * Starts to track what opens above a shortcut that is being subscribed now. `takeEscape` returns whether a keystroke
 * is an Escape that one of those layers takes.
 */
export function watchLayersAbove(
  view: Window,
  target: EventTarget,
  priority: number,
): { takeEscape: (event: KeyboardEvent) => boolean; stop: () => void } {
  const stopWatching = watchNativeLayers(view.document, focusPath(view));
  // When one click both subscribes the shortcut and opens a dialog, the shortcut is that dialog's own, in either order.
  const isDuringInput = isElement(view.event?.target);
  let subscribedAt = isDuringInput ? Infinity : tick();
  const cancelTimer = isDuringInput ? after(0, () => (subscribedAt = tick())) : undefined;

  function stop(): void {
    cancelTimer?.();
    stopWatching();
  }

  function takeEscape(event: KeyboardEvent): boolean {
    if (!isPlainEscape(event)) return false;
    const aroundTarget = pathTo(isElement(target) ? target : hostOf(target));
    const layer = reservedEscapes.get(event);
    if (layer && priority <= 0 && !layer.some((part) => aroundTarget.includes(part))) return true;

    const native = nativeLayersOf(view.document, event.composedPath()).at(-1);
    if (!native || !closesOnEscape(native.element)) return false;
    return native.openedAt > subscribedAt && !aroundTarget.includes(native.element);
  }
  return { takeEscape, stop };
}
