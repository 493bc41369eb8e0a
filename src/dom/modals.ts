// Decides whether a shortcut with `underModal: false` is behind a modal dialog.
import { isElement, listen, matches, method } from './built-in.js';
import type { LayerStack } from './layer-stack.js';
import { isModal } from './native-layers.js';
import { isShown, pathAround, pathAt } from './paths.js';
import { createRegistry } from './registry.js';

/**
 * Records the modal dialog that each keystroke begins in, because a handler in that dialog may close it before the
 * keystroke reaches a shortcut. Returns the function that stops this.
 */
export const watchModals = /* @__PURE__ */ createRegistry((stack: LayerStack) => {
  const record = (event: Event): unknown => stack.focusedModals.set(event, findModal(event.composedPath()));
  return listen(stack.view, 'keydown', record, { capture: true });
});

/** Whether `event` was pressed while a modal dialog was open, which `target` isn't in. */
export function isUnderModal(stack: LayerStack, target: EventTarget, event: KeyboardEvent): boolean {
  const focused = stack.focusedModals.get(event);
  if (focused) return !pathAround(target).includes(focused);
  // The focus leaves a dialog when its focused element is removed. The backdrop then reveals a dialog in a shadow root.
  const { document } = stack;
  return !!findModal([...method(document, 'querySelectorAll')('dialog, [aria-modal]'), ...pathAt(document, 0, 0)]);
}

function findModal(candidates: EventTarget[]): Element | undefined {
  return candidates
    .filter(isElement)
    .find((element) => isModal(element) || (matches(element, '[aria-modal=true]') && isShown(element)));
}
