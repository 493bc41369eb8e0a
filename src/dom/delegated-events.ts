// Dispatches a root's events to its `delegate` subscriptions, as if each had a listener on the element that it matches.
import { hostOf, isElement, listen, method, rootOf } from './built-in.js';
import { createRegistry } from './registry.js';

interface Delegate {
  matches: (element: Element) => boolean;
  notify: (event: Event, element: Element) => void;
}

interface ListenerOptions {
  name: string;
  capture: boolean | undefined;
  passive: boolean | undefined;
}

type AddDelegate = (root: Node, delegate: Delegate) => () => void;

/** One registry for each event name and options, since only delegates that agree on those can share listeners. */
const registries = /* @__PURE__ */ new Map<string, AddDelegate>();

/** Returns the function that removes the delegate. */
export function addDelegate(root: Node, options: ListenerOptions, delegate: Delegate): () => void {
  const key = `${options.capture} ${options.passive} ${options.name}`;
  const add: AddDelegate =
    registries.get(key) ?? createRegistry((root: Node, delegates) => listenOn(root, options, delegates));
  registries.set(key, add);
  return add(root, delegate);
}

function listenOn(root: Node, options: ListenerOptions, delegates: ReadonlySet<Delegate>): () => void {
  const { name, capture, passive } = options;
  // An event that doesn't bubble passes the root only in the capture phase, and only the event shows whether it bubbles.
  const stops = (capture === undefined ? [true, false] : [capture]).map((isCapturing) => {
    const listener = (event: Event): void => {
      if (isCapturing === (capture ?? !event.bubbles)) dispatch(event, root, delegates);
    };
    return listen(root, name, listener, { capture: isCapturing, passive });
  });
  return () => stops.forEach((stop) => stop());
}

function dispatch(event: Event, root: Node, delegates: ReadonlySet<Delegate>): void {
  const elements = elementsReached(event, root);
  // Every selector is tested before any handler can change the DOM.
  const matches = [...delegates]
    .map((delegate) => ({ delegate, depth: elements.findIndex(delegate.matches) }))
    .filter(({ depth }) => depth >= 0)
    .sort((a, b) => a.depth - b.depth);

  let currentDepth = 0;
  let lastDepth = Infinity;
  const restores =
    matches.length > 1
      ? [
          intercept(event, 'stopPropagation', () => (lastDepth = Math.min(lastDepth, currentDepth))),
          intercept(event, 'stopImmediatePropagation', () => (lastDepth = -1)),
        ]
      : [];
  for (const { delegate, depth } of matches) {
    currentDepth = depth;
    if (depth <= lastDepth && delegates.has(delegate)) delegate.notify(event, elements[depth]!);
  }
  for (const restore of restores) restore();
}

/**
 * Calls `onCall` whenever the method is called, until the returned function is called. An event's `cancelBubble` isn't
 * enough: it doesn't show which method stopped the event, and an earlier listener may have set it.
 */
function intercept(event: Event, name: 'stopPropagation' | 'stopImmediatePropagation', onCall: () => void): () => void {
  const original = method(event, name);
  const override = Object.getOwnPropertyDescriptor(event, name);
  event[name] = () => {
    onCall();
    original();
  };
  return () => (override ? Object.defineProperty(event, name, override) : Reflect.deleteProperty(event, name));
}

/** The elements below `root` on which a listener would receive `event`, innermost first. */
function elementsReached(event: Event, root: Node): Element[] {
  const path = event.composedPath() as Node[];
  // Seen from outside a shadow root, its host is the target.
  const isTarget = (node: Node, index: number): boolean =>
    index === 0 || (hostOf(path[index - 1]) === node && rootOf(path[0]!) !== rootOf(node));
  return path
    .slice(0, path.indexOf(root))
    .filter((node, index): node is Element => isElement(node) && (event.bubbles || isTarget(node, index)));
}
