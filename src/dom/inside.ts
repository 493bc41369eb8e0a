import { refuse } from '../errors/arguments.js';
import { isElement, windowOf } from './built-in.js';

/** @inline */
export type Inside =
  Element | readonly Element[] | (() => Element | null | undefined | readonly (Element | null | undefined)[]);

/** Checks the `inside` argument. Returns its elements, or none if it is a function, which is not called yet. */
export function checkInside(inside: Inside): Element[] {
  if (typeof inside === 'function') return [];
  const elements = [inside].flat();
  if (!elements.length || !elements.every(isElement)) {
    const culprit = elements.length ? elements.find((each) => !isElement(each)) : inside;
    refuse('inside', 'an element, an array of elements, or a function that gives them', culprit);
  }
  return elements;
}

/** The current entries of `inside`. An entry is null or undefined while its element is absent. */
export function readInside(inside: Inside): (Element | null | undefined)[] {
  const entries = [typeof inside === 'function' ? inside() : inside].flat();
  for (const entry of entries) {
    if (entry != null && !isElement(entry)) refuse('What inside gives', 'an element, null, or an array of them', entry);
  }
  return entries;
}

/** Whether a press with this path is inside. A press on the iframe that holds an element may be on it, so it counts. */
export function isInside(entries: readonly (Element | null | undefined)[], path: EventTarget[]): boolean {
  return entries.some(
    (entry) => entry && (path.includes(entry) || (path[0] && path[0] === windowOf(entry)?.frameElement)),
  );
}

/** The windows to listen in: the global one, if there is one, and those of `elements`. */
export function windowsOf(elements: Element[]): Set<Window> {
  return new Set([globalThis.window, ...elements.map(windowOf)].filter((view) => !!view));
}
