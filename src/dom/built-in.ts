// A form's fields and a document's named elements hide its members: with `<input name="matches">` in it,
// `form.matches` is that input. So `belfry/dom` reaches the members of a node that it didn't make through this file.

/** `node[key]` as the DOM defines it. It needs no global class, and so serves nodes of any frame, and of jsdom. */
export function read<T extends object, K extends keyof T>(node: T, key: K): T[K] {
  let definer: object = node;
  for (let link: object | null = node; link; link = Reflect.getPrototypeOf(link)) {
    if (Object.hasOwn(link, key)) definer = link;
  }
  return Reflect.get(definer, key, node);
}

/** `node[key]`, bound to `node`. What hides a method is never a function, so an override still counts. */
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

/** The host, if `value` is a shadow root. A link has a `host` too. */
export function hostOf(value: unknown): Element | undefined {
  return nodeTypeOf(value) === 11 ? (value as ShadowRoot).host : undefined;
}

export function rootOf(node: Node): Node {
  return method(node, 'getRootNode')();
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
