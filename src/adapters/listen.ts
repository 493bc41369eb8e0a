import type { Subscriber } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { detachAtEnd, toDetach } from './detach.js';

export interface FromEventOptions {
  /** On an `EventTarget`: listen in the capture phase. */
  capture?: boolean | undefined;
  /** On an `EventTarget`: declare that the handler never calls `preventDefault`. */
  passive?: boolean | undefined;
  /** On a Node emitter: add the listener before the existing ones. */
  prepend?: boolean | undefined;
}

/** Adds a listener that sends events to `subscriber`, and removes it when `subscriber` ends. */
type Listen = (subscriber: Subscriber<unknown>) => void;

export type Target = Record<string, (...args: unknown[]) => unknown>;

/**
 * The names of the methods that add and remove a listener. If there is no `remove`, `add` returns the way to remove it.
 */
type Methods = readonly [add: string, remove?: string];

const DOM: Methods = ['addEventListener', 'removeEventListener'];
const INTERFACES: Methods[] = [
  ['on', 'off'],
  ['addListener', 'removeListener'],
  ['on', 'removeListener'],
  DOM,
  ['on'],
  ['addListener'],
];

/** Returns one `Listen` for a target, or one for each target in a list. Throws a `TypeError` for anything else. */
export function findListens(
  target: Target,
  name: PropertyKey,
  options: FromEventOptions | undefined,
  label: string,
): Listen[] {
  const prepend = options?.prepend;
  const methods = !prepend && prefersDom(target, name) ? DOM : INTERFACES.find((methods) => supports(target, methods));
  if (!methods) {
    if (!isList(target)) refuse(label, 'an EventTarget or an object with on and off', target);
    return Array.from(target, (member, index) => findListens(member, name, options, `${label}[${index}]`)).flat();
  }
  const add = prepend ? 'prependListener' : methods[0];
  const remove = methods[1];
  if (prepend && !hasMethods(target, add)) refuse(label, 'a Node emitter for options.prepend', target);
  // An emitter gets no third argument, which some libraries would take for the listener's `this`.
  const domOptions = options && methods === DOM && { capture: options.capture, passive: options.passive };

  const listen: Listen = (subscriber) => {
    const listener = (...args: unknown[]): void => subscriber.next(args.length > 1 ? args : args[0]);
    const call = (method: string): unknown =>
      domOptions ? target[method]!(name, listener, domOptions) : target[method]!(name, listener);
    const result = call(add);
    detachAtEnd(subscriber, remove ? () => call(remove) : toDetach(result, add, target));
  };
  return [listen];
}

// A form has a `length` but isn't a list of targets, even if a field's name hides one of its methods.
function isList(value: Target | null): value is Target & ArrayLike<Target> {
  return typeof value === 'object' && typeof value?.length === 'number' && !value.addEventListener;
}

/** Whether to use the DOM's methods even if the target also has those of an emitter. */
function prefersDom(target: Target, name: PropertyKey): boolean {
  return (
    supports(target, DOM) &&
    // A `removeEventListener` that takes only a name, as Konva's does, removes the app's own listeners too.
    target.removeEventListener!.length !== 1 &&
    // A `ws` socket has `addEventListener`, but it silently ignores any event that has no `on…` property.
    (hasMethods(target, 'dispatchEvent') || `on${String(name)}` in target)
  );
}

// `hasMethods` would do the same, but makes `fromEvent` measurably slower.
function supports(target: Target | undefined, methods: Methods): boolean {
  return typeof target?.[methods[0]] === 'function' && typeof target[methods[1] ?? methods[0]] === 'function';
}
