import { checkString, refuse } from '../errors/arguments.js';
import { EventStream } from '../stream/event-stream.js';
import { isElement, isNode } from './built-in.js';

/** Emits the current size of `element`, and then each new size. */
export function fromResize(element: Element, options?: ResizeObserverOptions): EventStream<ResizeObserverEntry> {
  checkElement(element);
  return observe(element, 'resize', (deliver) => {
    const observer = new ResizeObserver(deliver);
    observer.observe(element, options);
    return observer;
  });
}

/** Emits how much of `element` is in view now, and again each time that crosses a threshold. */
export function fromIntersection(
  element: Element,
  options?: IntersectionObserverInit,
): EventStream<IntersectionObserverEntry> {
  checkElement(element);
  return observe(element, 'intersection', (deliver) => {
    const observer = new IntersectionObserver(deliver, options);
    observer.observe(element);
    return observer;
  });
}

const EVERYTHING = { childList: true, attributes: true, characterData: true, subtree: true };

/** Emits each mutation of `node`. Without `options`, it observes every kind of mutation in the whole subtree. */
export function fromMutation(node: Node, options: MutationObserverInit = EVERYTHING): EventStream<MutationRecord> {
  if (!isNode(node)) refuse('node', 'a DOM node', node);
  return observe(node, 'mutation', (deliver) => {
    const observer = new MutationObserver(deliver);
    observer.observe(node, options);
    return observer;
  });
}

/** Emits whether `query` matches now, and again each time that changes. */
export function fromMediaQuery(query: string): EventStream<boolean> {
  checkString(query, 'query');
  return new EventStream(
    (subscriber) => {
      const list = matchMedia(query);
      const listener = (): void => subscriber.next(list.matches);
      list.addEventListener('change', listener);
      listener();
      return () => list.removeEventListener('change', listener);
    },
    { owner: globalThis, name: query },
  );
}

function observe<T>(
  owner: Node,
  name: string,
  start: (deliver: (entries: T[]) => void) => { disconnect(): void },
): EventStream<T> {
  // A dry run, so that the browser refuses wrong options at the call and not at some later subscription.
  try {
    start(() => {}).disconnect();
  } catch (cause) {
    throw new TypeError(`Can't observe ${name} with these options: ${(cause as Error).message}`, { cause });
  }
  return new EventStream(
    (subscriber) => {
      const observer = start((entries) => entries.forEach((entry) => subscriber.next(entry)));
      return () => observer.disconnect();
    },
    { owner, name },
  );
}

function checkElement(element: Element): void {
  if (!isElement(element)) refuse('element', 'a DOM element', element);
}
