// Named fields hide the members of a form, and named elements those of a document: with `<input name="matches">` in a
// form, `form.matches` is that input. The functions here read the DOM's own members, whatever hides them.

/** `node[key]` as the DOM defines it. It uses no global class, so it works for the nodes of any frame or of jsdom. */
export function read<T extends object, K extends keyof T>(node: T, key: K): T[K] {
  let definer: object = node;
  for (let link: object | null = node; link; link = Reflect.getPrototypeOf(link)) {
    if (Object.hasOwn(link, key)) definer = link;
  }
  return Reflect.get(definer, key, node);
}

/** `node[key]`, bound to `node`. A function that overrides the DOM's method is respected. */
export function method<T extends object, K extends keyof T>(node: T, key: K): T[K] {
  const found = typeof node[key] === 'function' ? node[key] : read(node, key);
  return (typeof found === 'function' ? found.bind(node) : found) as T[K];
}

export function isNode(value: unknown): value is Node {
  return typeof nodeTypeOf(value) === 'number';
}

export function isElement(value: unknown): value is Element {
  return nodeTypeOf(value) === 1;
}

export function isDocument(value: unknown): value is Document {
  return nodeTypeOf(value) === 9;
}

/** The host, if `value` is a shadow root. The node type is checked because a link also has a `host`. */
export function hostOf(value: unknown): Element | undefined {
  return nodeTypeOf(value) === 11 ? (value as ShadowRoot).host : undefined;
}

export function rootOf(node: Node): Node {
  return method(node, 'getRootNode')();
}

/** The window that shows `node`, if there is one. */
export function windowOf(node: Node): Window | null {
  return read(read(node, 'ownerDocument') ?? (node as Document), 'defaultView');
}

/** Like `element.matches`, but false for a selector that this browser doesn't know, such as `:popover-open`. */
export function matches(element: Element, selector: string): boolean {
  try {
    return method(element, 'matches')(selector);
  } catch {
    return false;
  }
}

/** Returns the function that removes the listener. */
export function listen<E extends Event>(
  target: EventTarget,
  name: string,
  listener: (event: E) => void,
  options?: { capture?: boolean | undefined; passive?: boolean | undefined },
): () => void {
  method(target, 'addEventListener')(name, listener as EventListener, options);
  return () => method(target, 'removeEventListener')(name, listener as EventListener, options);
}

function nodeTypeOf(value: unknown): unknown {
  return value && typeof value === 'object' ? read(value as Node, 'nodeType') : undefined;
}
