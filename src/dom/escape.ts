// Decides when a shortcut must leave Escape to a dialog, menu or popover that is above it.
import { hasMethods } from '../errors/arguments.js';
import { outsideZone } from '../zone/zone.js';
import { isElement } from './built-in.js';
import type { LayerStack } from './layer-stack.js';
import { closesOnEscape, dialogsAndPopoversIn } from './native-layers.js';
import { pathAround } from './paths.js';

/** What is above one subscription to an Escape shortcut. */
interface LayersAbove {
  /** Whether a keystroke is an Escape that one of those layers takes. */
  takeEscape: (event: KeyboardEvent) => boolean;
  stop: () => void;
}

export function isPlainEscape({ key, altKey, ctrlKey, metaKey, shiftKey }: KeyboardEvent): boolean {
  return key === 'Escape' && !(altKey || ctrlKey || metaKey || shiftKey);
}

/** The dialogs and popovers that are in the page now, open or not. Those in shadow roots aren't found. */
export function dialogsNowIn(view: Window | undefined): WeakSet<Element> {
  return new WeakSet(view && dialogsAndPopoversIn(view.document));
}

/**
 * Starts to track what opens above a shortcut that is being subscribed now.
 *
 * A dialog's component subscribes its shortcut just before it opens the dialog. So a dialog that opens in this task
 * isn't above the shortcut if it is new to the page, or if one click, keystroke or React render caused both.
 *
 * @param olderDialogs Those that were in the page when the shortcut was created.
 */
export function watchLayersAbove(
  stack: LayerStack,
  target: EventTarget,
  priority: number,
  olderDialogs: WeakSet<Element>,
): LayersAbove {
  const stopWatching = stack.watchNative();
  const eventTarget = stack.view.event?.target;
  // React renders in the message of a `MessagePort`, and may leave the `useEffect` that opens a dialog to the next one.
  const isDuringRender = hasMethods(eventTarget, 'postMessage', 'start');
  const isDuringInput = isElement(eventTarget);
  const subscribedAt = stack.tick();
  let taskEndedAt = Infinity;
  const cancelTimer = afterTasks(isDuringRender ? 2 : 1, () => (taskEndedAt = stack.now()));

  function stop(): void {
    cancelTimer();
    stopWatching();
  }

  function takeEscape(event: KeyboardEvent): boolean {
    if (!isPlainEscape(event)) return false;
    const aroundTarget = pathAround(target);
    const layer = stack.escapeTakers.get(event);
    if (layer && priority <= 0 && !layer.parts.some((part) => aroundTarget.includes(part))) return true;

    const native = stack.native.refresh(event.composedPath()).at(-1);
    if (!native || !closesOnEscape(native.element) || aroundTarget.includes(native.element)) return false;
    const mayBeOwnDialog = isDuringInput || isDuringRender || !olderDialogs.has(native.element);
    return native.openedAt > (mayBeOwnDialog ? taskEndedAt : subscribedAt);
  }
  return { takeEscape, stop };
}

/** Calls `callback` after `count` timers in a row. Returns a function that cancels this. */
function afterTasks(count: number, callback: () => void): () => void {
  const onTimer = (): unknown => (--count ? (timer = setTimeout(onTimer)) : callback());
  let timer = outsideZone(() => setTimeout(onTimer));
  return () => clearTimeout(timer);
}
