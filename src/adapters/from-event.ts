import { checkBoolean, checkEventName, checkOptions, hasMethods, refuse } from '../errors/arguments.js';
import { EventStream } from '../stream/event-stream.js';
import type { EventNameOf, EventSourceLike, PayloadOf } from './event-types.js';

export interface FromEventOptions {
  /** On an `EventTarget`: listen in the capture phase. */
  capture?: boolean | undefined;
  /** On an `EventTarget`: promise not to call `preventDefault`. */
  passive?: boolean | undefined;
  /** On a Node emitter: run before the listeners that are there already. */
  prepend?: boolean | undefined;
}

type Methods = Record<string, (...args: unknown[]) => unknown>;

const DOM = ['addEventListener', 'removeEventListener'] as const;
const PAIRS = [['on', 'off'], ['addListener', 'removeListener'], ['on', 'removeListener'], DOM] as const;

/**
 * An event of an `EventTarget`, a Node emitter, or anything with `on` and `off`. It attaches for each subscription and
 * detaches on disposal. Several arguments arrive as an array.
 *
 * A `ws` socket has both interfaces. The four events that a browser's `WebSocket` has arrive as they do there; other
 * events, and all with `prepend`, arrive as from a Node emitter.
 *
 * @example
 * ```ts
 * import { fromEvent } from 'belfry';
 *
 * fromEvent(document, 'keydown').subscribe((event) => console.log(event.key));
 * fromEvent<CustomEvent<number>>(document, 'score').subscribe((event) => console.log(event.detail));
 * ```
 */
export function fromEvent<
  Target extends EventSourceLike,
  Name extends EventNameOf<Target>,
  const Options extends FromEventOptions = FromEventOptions,
>(target: Target, name: Name, options?: Options): EventStream<PayloadOf<Target, Name, Options>>;
/** For an event that the target's type doesn't list: give the payload as a type argument. */
export function fromEvent<T = never>(
  target: EventSourceLike,
  name: [NoInfer<T>] extends [never] ? never : string | symbol,
  options?: FromEventOptions,
): EventStream<NoInfer<T>>;
export function fromEvent(target: object, name: string | symbol, options: FromEventOptions = {}): EventStream<unknown> {
  const pair = PAIRS.find((methods) => hasMethods(target, ...methods));
  if (!pair) refuse('target', 'an EventTarget or an object with on and off', target);
  checkEventName(name, 'name');
  checkOptions(options, { capture: checkBoolean, passive: checkBoolean, prepend: checkBoolean });
  const { prepend, ...domOptions } = options;
  if (prepend && !hasMethods(target, 'prependListener')) refuse('target', 'a Node emitter for options.prepend', target);

  const isDom = pair === DOM || (!prepend && prefersDom(target, name));
  const [add, remove] = isDom ? DOM : pair;
  const extra = isDom ? [domOptions] : [];
  return new EventStream(
    (subscriber) => {
      const listener = (...args: unknown[]): void => subscriber.next(args.length > 1 ? args : args[0]);
      (target as Methods)[prepend ? 'prependListener' : add]!(name, listener, ...extra);
      return () => (target as Methods)[remove]!(name, listener, ...extra);
    },
    { owner: target, name },
  );
}

// The `addEventListener` of `ws` ignores, in silence, any name that has no `on…` property.
function prefersDom(target: object, name: string | symbol): boolean {
  return hasMethods(target, ...DOM) && (hasMethods(target, 'dispatchEvent') || `on${String(name)}` in target);
}
