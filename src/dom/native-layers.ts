// Native layers are the open dialogs and popovers that the browser itself stacks, and closes on Escape.
import { hostOf, isElement, listen, matches, method, read, rootOf } from './built-in.js';
import { createRegistry } from './registry.js';

/** For each watched document, when each of its native layers opened. */
const openingTimes = /* @__PURE__ */ new WeakMap<Document, Map<Element, number>>();

let time = 0;

/** A logical clock, which orders the opening of layers and the subscribing of shortcuts. */
export function tick(): number {
  return ++time;
}

// Events keep the list current, so that a keystroke doesn't have to search the document.
const addWatcher = /* @__PURE__ */ createRegistry((document: Document) => {
  const times = new Map<Element, number>();
  openingTimes.set(document, times);
  addOpen(times, candidatesIn(document));
  const onToggle = ({ target, newState }: ToggleEvent): void => {
    if (newState !== 'open' || !isElement(target)) return;
    removeClosed(times);
    times.set(target, tick());
  };
  const unlisten = listen(document, 'beforetoggle', onToggle, { capture: true });
  return () => {
    openingTimes.delete(document);
    unlisten();
  };
});

/**
 * Tracks the native layers of `document` until the returned function is called.
 *
 * @param path Elements around which native layers may be open already.
 */
export function watchNativeLayers(document: Document, path: Element[]): () => void {
  const stop = addWatcher(document, {});
  forgetClosedLayers(document);
  addOpen(openingTimes.get(document)!, candidatesAround(path));
  return stop;
}

/**
 * Call this before something new takes its place in the order. No event announces a dialog in a shadow root, so one that
 * is closed now would keep its old place when it opens again.
 */
export function forgetClosedLayers(document: Document): void {
  const times = openingTimes.get(document);
  if (times) removeClosed(times);
}

/** The native layers of a watched document, the latest last. `path` is that of the event which is being handled. */
export function nativeLayersOf(document: Document, path: EventTarget[]): { element: Element; openedAt: number }[] {
  const times = openingTimes.get(document) ?? new Map<Element, number>();
  removeClosed(times);
  addOpen(times, candidatesAround(path.filter(isElement)));
  return Array.from(times, ([element, openedAt]) => ({ element, openedAt }));
}

export function isModal(element: Element): boolean {
  return matches(element, 'dialog:modal');
}

export function closesOnEscape(element: Element): boolean {
  if (matches(element, ':popover-open')) return read(element as HTMLElement, 'popover') !== 'manual';
  if (!matches(element, 'dialog[open]')) return false;
  const { closedBy } = element as { closedBy?: string };
  return closedBy ? closedBy !== 'none' : isModal(element);
}

function isOpen(element: Element): boolean {
  return isModal(element) || closesOnEscape(element);
}

function addOpen(times: Map<Element, number>, candidates: Element[]): void {
  for (const element of candidates) if (!times.has(element) && isOpen(element)) times.set(element, tick());
}

function removeClosed(times: Map<Element, number>): void {
  for (const element of times.keys()) if (!isOpen(element)) times.delete(element);
}

function candidatesIn(root: ParentNode): Element[] {
  return [...method(root, 'querySelectorAll')('dialog[open], [popover]')];
}

/** `beforetoggle` doesn't leave a shadow root, and older browsers don't send it for a dialog. This finds those layers. */
function candidatesAround(path: Element[]): Element[] {
  const shadowRoots = [...new Set(path.map(rootOf))].filter(hostOf) as ShadowRoot[];
  return [...[...path].reverse(), ...shadowRoots.flatMap(candidatesIn)];
}
