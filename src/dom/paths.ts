import { hostOf, isElement, matches, method, read, windowOf } from './built-in.js';

/** The element under the pointer and its ancestors. */
export function pointerPath(event: PointerEvent, view: Window): EventTarget[] {
  const path = event.composedPath();
  // A captured pointer's events go to the capturing element, wherever the pointer is. Every touch is captured.
  const isCaptured = isElement(path[0]) && method(path[0], 'hasPointerCapture')?.(event.pointerId);
  return isCaptured ? pathAt(view.document, event.clientX, event.clientY) : path;
}

/** The element at a point of the window, and its ancestors. It is empty in jsdom, which has no layout. */
export function pathAt(document: Document, x: number, y: number): Element[] {
  return pathTo(innermost(document, (root) => method(root, 'elementFromPoint')?.(x, y)));
}

/** The elements that `target` is or is in. It is empty for a window or a document. */
export function pathAround(target: EventTarget): Element[] {
  return pathTo(isElement(target) ? target : hostOf(target));
}

/** The focused element and its ancestors. */
export function focusPath(document: Document): Element[] {
  return pathTo(innermost(document, (root) => read(root, 'activeElement')));
}

/** `element` and the ancestors that its events bubble through, across slots and shadow roots. */
export function pathTo(element: Element | null | undefined): Element[] {
  if (!element) return [];
  const parent = read(element, 'assignedSlot') ?? read(element, 'parentNode');
  return [element, ...pathTo(isElement(parent) ? parent : hostOf(parent))];
}

/** Whether one of `containers` is an ancestor of `element`, in the DOM or through a React portal. */
export function isWithin(element: Element, containers: Element[]): boolean {
  const ancestors = [...pathTo(element).slice(1), ...reactAncestorsOf(element)];
  return containers.some((container) => ancestors.includes(container));
}

/** Sorts elements in document order, also when they are in different shadow roots. */
export function compareDocumentOrder(a: Element, b: Element): number {
  const [pathA, pathB] = [pathTo(a).reverse(), pathTo(b).reverse()];
  const fork = pathA.findIndex((element, depth) => element !== pathB[depth]);
  if (!pathA[fork] || !pathB[fork]) return pathA.length - pathB.length;
  return method(pathA[fork], 'compareDocumentPosition')(pathB[fork]) & a.DOCUMENT_POSITION_FOLLOWING ? -1 : 1;
}

/** Whether `element` is in a page, and is neither hidden nor inert. */
export function isShown(element: Element): boolean {
  const view = windowOf(element);
  const path = pathTo(element);
  if (!view || !read(element, 'isConnected') || isInert(path)) return false;
  const { display, visibility } = view.getComputedStyle(element);
  if (visibility !== 'visible') return false;
  // `checkVisibility` is false for `display: contents`, whose children are shown. jsdom doesn't have it.
  const isRendered = display === 'contents' ? undefined : method(element, 'checkVisibility')?.();
  return isRendered ?? path.every((each) => view.getComputedStyle(each).display !== 'none');
}

/** A modal dialog doesn't inherit `inert` from its ancestors. */
function isInert(path: Element[]): boolean {
  const nearest = path.find((each) => matches(each, '[inert]') || matches(each, 'dialog:modal'));
  return !!nearest && matches(nearest, '[inert]');
}

/** Follows `pick` down through open shadow roots. */
function innermost(root: DocumentOrShadowRoot, pick: (root: DocumentOrShadowRoot) => Element | null): Element | null {
  const element = pick(root);
  const shadow = element && read(element, 'shadowRoot');
  return (shadow && shadow !== root && innermost(shadow, pick)) || element;
}

interface Fiber {
  return: Fiber | null;
  stateNode: unknown;
}

/**
 * When nested portals mount together, React inserts the inner one first and runs its effects first. So only React's own
 * tree, which is not a public API, shows which is the inner one.
 */
function reactAncestorsOf(element: Element): unknown[] {
  const key = Object.keys(element).find((name) => name.startsWith('__reactFiber$'));
  const ancestors = [];
  let fiber = key ? (Reflect.get(element, key) as Fiber | null) : null;
  while ((fiber = fiber?.return ?? null)) ancestors.push(fiber.stateNode);
  return ancestors;
}
