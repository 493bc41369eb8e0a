import { captureCaller, captureSite, type Site } from '../tracker/site.js';

export type Method = (...args: unknown[]) => unknown;

/** An intercepted call of a function or a constructor that starts something. */
export interface Call {
  readonly receiver: unknown;
  readonly args: unknown[];
  readonly site: Site;
  /** Calls the wrapped function, with the given arguments or else the original ones. */
  readonly proceed: (args?: unknown[]) => unknown;
}

interface StartOptions {
  /** Also wraps each function that is assigned to this global later on, as fake timers are. */
  followAssignments?: boolean;
  /** Receives the arguments of a call that is made inside another intercepted call, and so isn't intercepted. */
  onNested?: (args: unknown[]) => void;
}

const originals = new WeakMap<object, Method>();
let isTracking = true;

/** Runs `action` without tracking what it starts. */
export function untracked<R>(action: () => R): R {
  const wasTracking = isTracking;
  isTracking = false;
  try {
    return action();
  } finally {
    isTracking = wasTracking;
  }
}

/** Returns the function that `value` wraps, or `value` itself if it isn't one of these wrappers. */
export function unwrap<T>(value: T): T {
  return (originals.get(value as object) as T | undefined) ?? value;
}

/** The object in the prototype chain of `object` that defines `key`. */
export function definerOf(object: object | null | undefined, key: PropertyKey): object | undefined {
  if (!object) return;
  return Object.hasOwn(object, key) ? object : definerOf(Reflect.getPrototypeOf(object), key);
}

/**
 * A set of wrappers that are removed together. Each is a proxy, so it has the properties of the function that it wraps.
 * Libraries read those to recognise fake timers, for example. A function that doesn't exist is skipped.
 */
export class Patches {
  readonly #needsWholeStack: () => boolean;
  readonly #wrappers = new WeakSet<object>();
  readonly #restorers: (() => void)[] = [];
  #isOn = true;

  constructor(needsWholeStack: () => boolean) {
    this.#needsWholeStack = needsWholeStack;
  }

  /**
   * Passes each call of `object[key]` to `intercept`, which must call `proceed` and return the result. What is started
   * meanwhile isn't tracked, because it is how the platform, Zone.js or a test runner implements this call.
   */
  onStart(object: unknown, key: string, intercept: (call: Call) => unknown, options: StartOptions = {}): void {
    const apply = (original: Method, receiver: unknown, args: unknown[]): unknown => {
      const proceed = (given = args): unknown => Reflect.apply(original, receiver, given);
      if (!isTracking) options.onNested?.(args);
      if (!this.#isOn || !isTracking) return proceed();
      const site = this.#siteCapturer()(1);
      return untracked(() => intercept({ receiver, args, site, proceed }));
    };
    this.#wrap(object, key, { apply }, options.followAssignments);
  }

  /** Leaves untracked whatever `object[key]` starts. */
  hide(object: unknown, key: string): void {
    this.#wrap(object, key, {
      apply: (original, receiver, args: unknown[]) => untracked(() => Reflect.apply(original, receiver, args)),
    });
  }

  /** Calls `notify` after each call of `object[key]` that doesn't throw. */
  onEnd(
    object: unknown,
    key: PropertyKey,
    notify: (receiver: unknown, args: unknown[]) => void,
    { followAssignments }: StartOptions = {},
  ): void {
    const apply = (original: Method, receiver: unknown, args: unknown[]): unknown => {
      const result = Reflect.apply(original, receiver, args);
      if (this.#isOn) untracked(() => notify(receiver, args));
      return result;
    };
    this.#wrap(object, key, { apply }, followAssignments);
  }

  /** Calls `notify` with each new instance of the global class `name`. */
  onConstruct(name: string, notify: (instance: object, site: Site) => void): void {
    const construct = (original: Method, args: unknown[], newTarget: object): object => {
      const create = (): object => Reflect.construct(original, args, unwrap(newTarget as Method)) as object;
      if (!this.#isOn || !isTracking) return create();
      const site = this.#siteCapturer()(1);
      return untracked(() => {
        const instance = create();
        notify(instance, site);
        return instance;
      });
    };
    const original = unwrap(Reflect.get(globalThis, name) as Method | undefined);
    this.#wrap(globalThis, name, { construct });
    // This keeps `socket.constructor === WebSocket` true.
    const prototype = original?.prototype as object | undefined;
    if (prototype && prototype.constructor === original)
      this.#restorers.push(replace(prototype, 'constructor', Reflect.get(globalThis, name)));
  }

  /** A wrapper that another tool has wrapped in its turn stays installed, and only forwards calls. */
  remove(): void {
    this.#isOn = false;
    for (const restore of this.#restorers.splice(0).reverse()) restore();
  }

  // The caller calls the result, because the user's line is found by counting stack frames.
  #siteCapturer(): (skip: number) => Site {
    return this.#needsWholeStack() ? captureSite : captureCaller;
  }

  #wrap(object: unknown, key: PropertyKey, handler: ProxyHandler<Method>, followAssignments = false): void {
    const current = (object as Record<PropertyKey, unknown> | undefined)?.[key];
    if (typeof current !== 'function' || this.#wrappers.has(current)) return;
    const wrappers = new WeakMap<object, Method>();
    const wrap = (value: unknown): unknown => {
      if (typeof value !== 'function') return value;
      const wrapper = wrappers.get(value) ?? new Proxy(value as Method, handler);
      wrappers.set(value, wrapper);
      originals.set(wrapper, value as Method);
      this.#wrappers.add(wrapper);
      return wrapper;
    };
    this.#restorers.push(
      followAssignments ? wrapGlobal(key, wrap) : replace(object as object, key, wrap(unwrap(current))),
    );
  }
}

/** Sets `object[key]`, and returns the function that restores it unless something else has replaced it since. */
function replace(object: object, key: PropertyKey, value: unknown): () => void {
  // A spy that is removed after tracking has stopped puts an old wrapper back.
  const original: unknown = unwrap(Reflect.get(object, key));
  const isOwn = Object.hasOwn(object, key);
  if (isOwn) Reflect.set(object, key, value);
  else Reflect.defineProperty(object, key, { value, writable: true, configurable: true });
  return () => {
    if (Reflect.get(object, key) !== value) return;
    if (isOwn) Reflect.set(object, key, original);
    else Reflect.deleteProperty(object, key);
  };
}

/** Makes a global give `wrap(value)` for whichever value it is assigned. Returns the function that ends this. */
function wrapGlobal(key: PropertyKey, wrap: (value: unknown) => unknown): () => void {
  const initial: unknown = unwrap(Reflect.get(globalThis, key));
  const before = Object.getOwnPropertyDescriptor(globalThis, key) ?? { writable: true, configurable: true };
  let value = initial;
  let isOn = true;

  const accessor: PropertyDescriptor = {
    configurable: true,
    enumerable: !!before.enumerable,
    get: () => (isOn ? wrap(value) : value),
    set(assigned: unknown) {
      value = unwrap(assigned);
      // A spy replaces only the getter, and an assignment must remove the spy as it would from a plain property.
      if (isOn) Reflect.defineProperty(globalThis, key, accessor);
      else restore();
    },
  };

  function restore(): void {
    Reflect.defineProperty(globalThis, key, before);
    if (Reflect.get(globalThis, key) !== value) Reflect.set(globalThis, key, value);
  }

  Reflect.defineProperty(globalThis, key, accessor);
  return () => {
    isOn = false;
    // Fake timers that are still installed will put the wrapper back. The setter stays until then, to unwrap it.
    if (value === initial && Object.getOwnPropertyDescriptor(globalThis, key)?.get === accessor.get) restore();
  };
}
