import { hostOf, isElement, method, read } from './built-in.js';

/** The element under the pointer, and what lies around it. */
export function pointerPath(event: PointerEvent, view: Window): EventTarget[] {
  const path = event.composedPath();
  // A captured pointer's events go to its captor wherever it is, and a finger is captured by what it first touched.
  const isCaptured = isElement(path[0]) && method(path[0], 'hasPointerCapture')?.(event.pointerId);
  if (!isCaptured) return path;
  return pathTo(innermost(view.document, (root) => method(root, 'elementFromPoint')(event.clientX, event.clientY)));
}

/** The element that has the focus, and those around it. */
export function focusPath(view: Window): Element[] {
  return pathTo(innermost(view.document, (root) => read(root, 'activeElement')));
}

/** Follows `pick` down through open shadow roots. */
function innermost(root: DocumentOrShadowRoot, pick: (root: DocumentOrShadowRoot) => Element | null): Element | null {
  const element = pick(root);
  const shadow = element && read(element, 'shadowRoot');
  return (shadow && shadow !== root && innermost(shadow, pick)) || element;
}

/** The elements that an event would bubble through. */
function pathTo(element: Element | null | undefined): Element[] {
  if (!element) return [];
  const parent = read(element, 'assignedSlot') ?? read(element, 'parentNode');
  return [element, ...pathTo(isElement(parent) ? parent : hostOf(parent))];
}
