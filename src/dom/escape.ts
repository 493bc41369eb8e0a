// Decides when a shortcut must leave Escape to a dialog, menu or popover that is above it.
import { after } from '../zone/zone.js';
import { hostOf, isElement } from './built-in.js';
import { LayerStack } from './layer-stack.js';
import { closesOnEscape } from './native-layers.js';
import { pathTo } from './paths.js';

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
  const stack = LayerStack.of(view);
  const stopWatching = stack.watchNative();
  // When one click both subscribes the shortcut and opens a dialog, the shortcut is that dialog's own, in either order.
  const isDuringInput = isElement(view.event?.target);
  let subscribedAt = isDuringInput ? Infinity : stack.tick();
  const cancelTimer = isDuringInput ? after(0, () => (subscribedAt = stack.tick())) : undefined;

  function stop(): void {
    cancelTimer?.();
    stopWatching();
  }

  function takeEscape(event: KeyboardEvent): boolean {
    if (!isPlainEscape(event)) return false;
    const aroundTarget = pathTo(isElement(target) ? target : hostOf(target));
    const layer = stack.escapeTakers.get(event)?.parts;
    if (layer && priority <= 0 && !layer.some((part) => aroundTarget.includes(part))) return true;

    const native = stack.native.refresh(event.composedPath()).at(-1);
    if (!native || !closesOnEscape(native.element)) return false;
    return native.openedAt > subscribedAt && !aroundTarget.includes(native.element);
  }
  return { takeEscape, stop };
}
